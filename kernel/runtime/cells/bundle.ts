/** Any value as a MIME bundle. */
import { inspect } from 'node:util';
import { isTable, tableBundle } from './table.js';

export type Bundle = Record<string, unknown>;

const DISPLAY = Symbol.for('Jupyter.display');

export function toBundle(value: unknown): Bundle | Promise<Bundle> {
  const method = (value as Record<symbol, unknown> | null | undefined)?.[DISPLAY];
  if (typeof method !== 'function') return isTable(value) ? tableBundle(value) : { 'text/plain': inspect(value) };
  const complete = (bundle: unknown): Bundle => {
    if (typeof bundle !== 'object' || bundle === null) {
      throw new TypeError(`A Jupyter.display method must return an object of MIME types, not ${inspect(bundle)}.`);
    }
    return 'text/plain' in bundle ? bundle : { ...bundle, 'text/plain': inspect(value, { depth: 0 }) };
  };
  const bundle: unknown = method.call(value);
  return bundle instanceof Promise ? bundle.then(complete) : complete(bundle);
}

/** JSON as Jupyter wants it: bytes in base64, and typed arrays within a figure as plain arrays. */
export function serialize(bundle: Bundle): string {
  const entries = Object.entries(bundle).map(([type, data]) => [
    type,
    data instanceof Uint8Array ? Buffer.from(data).toString('base64') : data,
  ]);
  return JSON.stringify(Object.fromEntries(entries), (_, value: unknown) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
}
