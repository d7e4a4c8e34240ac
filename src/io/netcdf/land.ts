import type { Grid } from '../../grid/grid.js';
import { sample, type Sampling } from '../../grid/sampling.js';
import type { Rows } from '../../stencil/position.js';
import { rowBlocks } from './blocks.js';

/** NetCDF's default fill value, which 32 bits hold exactly. */
export const FILL = 15 * 2 ** 119;

/** Gives a function that puts FILL on the land of some rows. It keeps only where each column's open levels lie. */
export function landMarker(grid: Grid, sampling: Sampling): (values: Float64Array, rows: Rows) => Float64Array {
  const { nx, ny } = grid;
  const [first, end] = [new Uint16Array(nx * ny), new Uint16Array(nx * ny)];
  const levels = sampling.surface ? 1 : grid.nr;
  for (const rows of rowBlocks(grid, sampling.surface)) {
    const wet = sample(1, grid, { ...sampling, rows });
    for (let k = 0, n = 0; k < levels; k++) {
      for (let column = nx * rows.first; column < nx * (rows.first + rows.count); column++, n++) {
        if (wet[n] === 0) continue;
        if (end[column] === 0) first[column] = k;
        end[column] = k + 1;
      }
    }
  }
  return (values, rows) => {
    for (let k = 0, n = 0; k < levels; k++) {
      for (let column = nx * rows.first; column < nx * (rows.first + rows.count); column++, n++) {
        if (k < first[column] || k >= end[column]) values[n] = FILL;
      }
    }
    return values;
  };
}
