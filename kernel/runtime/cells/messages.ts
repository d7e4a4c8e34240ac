/** What passes between the kernel's main thread and the thread that runs cells. */

export const PLOTLY_MIME = 'application/vnd.plotly.v1+json';

/** Slots of the Int32Array that both threads share, because a busy thread reads no messages. */
export const Slot = {
  /** 0, or the `Urgency` of the interrupt. Compiled loops read this slot by its number. */
  interrupt: 0,
  /** How many messages the main thread has yet to handle. */
  backlog: 1,
  /** Set by the cells' thread when its event loop has seen the interrupt. */
  responsive: 2,
} as const;

export const Urgency = { ask: 1, insist: 2 } as const;

export interface CompiledCell {
  file: string;
  /** The body of an async function of `__scope`, `__cell` and `__interrupts`. */
  body: string;
  /** The user's own source files that the cell imports, as CommonJS. */
  modules: { path: string; body: string }[];
}

export interface Failure {
  name: string;
  message: string;
  stack: string;
}

/** Bundles travel as JSON text. */
export type CellOutput =
  | { type: 'stream'; name: 'stdout' | 'stderr'; text: string }
  | { type: 'display'; id: number; bundle: string; transient: boolean; update: boolean }
  | { type: 'result'; bundle: string };

export type FromCells = CellOutput | { type: 'done'; failure?: Failure } | { type: 'chdir'; folder: string };
export type ToCells = { type: 'run'; cell: CompiledCell } | { type: 'interrupt' };
