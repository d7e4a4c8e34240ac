import type { Variable } from './variable.js';

/** Where a kernel finds the values of a source. Addresses are in bytes, of the tile's first own cell. */
export type Storage =
  | { readonly shape: 'uniform'; readonly value: number }
  /** One value for each level, known when the kernel is compiled. */
  | { readonly shape: 'levels'; readonly address: number; readonly values: Float64Array }
  | { readonly shape: 'scalar' | 'rows' | 'plane' | 'volume'; readonly address: number }
  /** All levels of the present row, in a thread's own scratch space. */
  | { readonly shape: 'slab'; readonly address: number };

/** What an expression loads from. */
export interface Source {
  /** LaTeX. */
  readonly symbol: string;
  /** Asked for only when a kernel is compiled, so that a source that is never used costs nothing. */
  storage(): Storage;
  /** Set where the values can change, so that halos must be kept fresh. */
  readonly variable?: Variable;
  /** Set where 1 / value can be tabulated once. */
  reciprocal?(): Source;
}

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
