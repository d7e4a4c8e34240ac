/** A MIME bundle: one value in the forms that a front end can choose from. */
export type Bundle = Record<string, unknown>;

/** What the notebook kernel offers the library. Outside a notebook there is none. */
export interface Host {
  /** Aborts when the user interrupts the running cell. */
  readonly signal: AbortSignal;
  display(bundle: Bundle, options?: { transient?: boolean }): { update(bundle: Bundle): void };
}

export function notebookHost(): Host | undefined {
  return (globalThis as Record<symbol, Host | undefined>)[Symbol.for('etastar.host')];
}
