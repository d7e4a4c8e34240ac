import type { Grid } from '../grid/grid.js';
import { RADIANS_PER_DEGREE } from '../grid/horizontal.js';
import type { CellKind } from '../grid/topography.js';
import type { Variable } from '../stencil/variable.js';
import { Fourier } from './fourier.js';

export interface ZonalFilterOptions {
  readonly latitude: number;
  readonly cosinePower: number;
  readonly sinePower: number;
  readonly shortestWave: 'damped' | 'removed' | 'removed-everywhere';
}

/** What is left of each wave m at a latitude: min(1, (cos(phi) / cos(phi_0))^a / sin(pi m / nx)^b). */
function gains(nx: number, latitude: number, options: ZonalFilterOptions): Float64Array {
  const narrowing = Math.cos(latitude * RADIANS_PER_DEGREE) / Math.cos(options.latitude * RADIANS_PER_DEGREE);
  return Float64Array.from({ length: nx }, (_, n) => {
    const wave = Math.min(n, nx - n);
    if (wave === 0) return 1;
    if (wave === Math.floor(nx / 2) && options.shortestWave !== 'damped') return 0;
    return Math.min(1, narrowing ** options.cosinePower / Math.sin((Math.PI * wave) / nx) ** options.sinePower);
  });
}

/** Copies a row into every second place of `row`, with straight lines across land so that coasts make no short waves. */
function bridgeLand(data: Float64Array, start: number, open: Float64Array, row: Float64Array, part: number): void {
  const nx = open.length;
  let last = open.findLastIndex((fraction) => fraction > 0) - nx;
  for (let i = 0; i < nx; i++) {
    if (open[i] === 0) continue;
    const [from, to] = [data[start + ((last + nx) % nx)], data[start + i]];
    for (let n = last + 1; n < i; n++) row[2 * ((n + nx) % nx) + part] = from + ((to - from) * (n - last)) / (i - last);
    row[2 * i + part] = to;
    last = i;
  }
}

/** Damps the zonal waves that the narrow cells near a pole cannot carry. A tile holds whole rows, so it needs no other. */
export function zonalFilter(grid: Grid, variable: Variable, options: ZonalFilterOptions): () => void {
  const { nx, nr } = grid;
  const { first, count } = variable.tile.rows;
  const { y } = grid.coordinates(variable.position);
  const rows = Array.from({ length: count }, (_, j) => ({ j, latitude: y(0, first + j) }))
    .filter(({ latitude }) => Math.abs(latitude) >= options.latitude || options.shortestWave === 'removed-everywhere')
    .map(({ j, latitude }) => {
      const fractions = grid.topography.openFractions(variable.position as CellKind, { first: first + j, count: 1 });
      const open = Array.from({ length: nr }, (_, k) => fractions.subarray(nx * k, nx * (k + 1)));
      return { j, open, gain: gains(nx, latitude, options) };
    });
  const fourier = new Fourier(nx);
  const [row, waves] = [new Float64Array(2 * nx), new Float64Array(2 * nx)];
  return () => {
    const { data } = variable;
    for (const { j, open, gain } of rows) {
      // The gains are real and even, so two levels share one transform, as its real and imaginary parts.
      for (let k = 0; k < nr; k += 2) {
        const parts = Math.min(2, nr - k);
        row.fill(0);
        for (let part = 0; part < parts; part++)
          bridgeLand(data, variable.index(0, j, k + part), open[k + part], row, part);
        fourier.transform(row, waves, -1);
        for (let n = 0; n < 2 * nx; n++) waves[n] *= gain[n >> 1] / nx;
        fourier.transform(waves, row, 1);
        for (let part = 0; part < parts; part++) {
          const start = variable.index(0, j, k + part);
          for (let i = 0; i < nx; i++) data[start + i] = open[k + part][i] > 0 ? row[2 * i + part] : 0;
          variable.fillEnds(j, k + part);
        }
      }
    }
    variable.touch();
  };
}
