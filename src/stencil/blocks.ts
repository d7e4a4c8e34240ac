import type { Rows } from './position.js';

/** Small enough to stay in the cache. */
const BLOCK_VALUES = 1 << 17;

/** The memory of the last pass, for the next. */
let idle: Float64Array | undefined;

/**
 * Goes through rows a block at a time, and offers the same memory for each. On a large grid, touching fresh memory
 * for a whole field would cost more than the work on it.
 */
export function inBlocks(rows: Rows, valuesPerRow: number, visit: (block: Rows, spare: Float64Array) => void): void {
  const size = Math.min(rows.count, Math.max(1, Math.floor(BLOCK_VALUES / valuesPerRow)));
  const spare = idle && idle.length >= size * valuesPerRow ? idle : new Float64Array(size * valuesPerRow);
  idle = undefined;
  for (let done = 0; done < rows.count; done += size) {
    const count = Math.min(size, rows.count - done);
    visit({ first: rows.first + done, count }, spare.subarray(0, count * valuesPerRow));
  }
  if (spare.length <= BLOCK_VALUES) idle = spare;
}
