// Fields go to and from files in blocks of whole rows, so that a large one is never held whole.
import { InputError } from '../../errors.js';
import type { Grid } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import type { Rows } from '../../stencil/position.js';
import type { Slab } from './source.js';

/** In values: 4 MB and 0.5 MB of doubles. */
const BLOCK = 1 << 19;
const CHUNK = 1 << 16;

/** The size of the fewest equal pieces of `total` that hold at most `most` each, and at least 1. */
function share(total: number, most: number): number {
  return Math.ceil(total / Math.ceil(total / Math.max(1, Math.floor(most))));
}

function blockHeight({ nx, ny, nr }: Grid, surface: boolean): number {
  return share(ny, BLOCK / (nx * (surface ? 1 : nr)));
}

export function rowBlocks(grid: Grid, surface: boolean): Rows[] {
  const height = blockHeight(grid, surface);
  return Array.from({ length: Math.ceil(grid.ny / height) }, (_, n) => ({
    first: n * height,
    count: Math.min(height, grid.ny - n * height),
  }));
}

/** A block is made of whole chunks, so no chunk is written twice. */
export function chunkShape(grid: Grid, surface: boolean): number[] {
  const height = blockHeight(grid, surface);
  return surface ? [height, grid.nx] : [share(grid.nr, CHUNK / (height * grid.nx)), height, grid.nx];
}

/** Some rows of a field, or of one of its records. */
export function slabOf(grid: Grid, surface: boolean, rows: Rows, record?: number): Slab {
  const spans = [
    ...(record === undefined ? [] : [[record, 1]]),
    ...(surface ? [] : [[0, grid.nr]]),
    [rows.first, rows.count],
    [0, grid.nx],
  ];
  return { start: spans.map(([start]) => start), count: spans.map(([, count]) => count) };
}

export function readBlock(data: RowReader, grid: Grid, surface: boolean, rows: Rows): Float64Array {
  const values = data.readRows(rows);
  const expected = grid.nx * rows.count * (surface ? 1 : grid.nr);
  if (values.length === expected) return values;
  throw new InputError(
    `${data.origin} gave ${values.length} values for ${rows.count} rows; the grid needs ${expected}.`,
  );
}
