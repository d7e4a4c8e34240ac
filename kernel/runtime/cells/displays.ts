import { serialize, toBundle, type Bundle } from './bundle.js';
import { send } from './port.js';

export interface DisplayOptions {
  /** The output depends on timing, as a progress bar does, so `etastar execute --check` passes over it. */
  transient?: boolean;
}

let displays = 0;
const pending = new Set<Promise<unknown>>();

export function displayBundle(first: Bundle, options?: DisplayOptions): { update(bundle: Bundle): void } {
  const id = displays++;
  const show = (bundle: Bundle, update: boolean): void =>
    send({ type: 'display', id, bundle: serialize(bundle), transient: options?.transient === true, update });
  show(first, false);
  return { update: (bundle) => show(bundle, true) };
}

/** The `display` that cells call. */
export function displayValue(first: unknown, options?: DisplayOptions): { update(value: unknown): void } {
  let handle: ReturnType<typeof displayBundle> | undefined;
  let latest: unknown;
  const show = (bundle: Bundle): void => {
    if (handle) handle.update(bundle);
    else handle = displayBundle(bundle, options);
  };
  const update = (value: unknown): void => {
    const bundle = (latest = typeof value === 'string' ? { 'text/plain': value } : toBundle(value));
    if (!(bundle instanceof Promise)) return show(bundle);
    // An empty output keeps the value's place among the others.
    if (!handle) show({ 'text/plain': '' });
    const shown = bundle.then((ready) => latest === bundle && show(ready));
    // If it fails, the cell does: see displaysShown.
    shown.catch(() => undefined);
    pending.add(shown);
  };
  update(first);
  // Marked, so that `display(x)` on a last line shows only x.
  return Object.defineProperty({ update }, Symbol.for('etastar.silent'), { value: true });
}

export function isDisplayHandle(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Symbol.for('etastar.silent') in value;
}

/** Settles when every value that renders asynchronously has been shown. */
export function displaysShown(): Promise<unknown> {
  const all = Promise.all(pending);
  pending.clear();
  return all;
}
