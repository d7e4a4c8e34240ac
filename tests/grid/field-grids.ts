// Small grids with everything that can go wrong on them: uneven cells, partial cells, islands, walls and seams.
import { cartesianGrid, curvilinearGrid, sphericalGrid } from '../../src/grid/builders.js';
import { noise } from '../../src/grid/random.js';

const rough = noise({ seed: 7 });
const depth = (x, y) => (rough(x, y) > 0.75 ? 0 : 70 + 30 * rough(y, x));
const dz = [10, 20, 30, 40];
const uneven = { dx: [1, 2, 3, 2, 1, 2, 4].map((n) => n * 1e3), dy: [2, 1, 3, 1, 2, 2].map((n) => n * 1e3) };

/** A quarter of a ring, in which i runs clockwise from the north and j outward. */
export function ring({ nx = 12, ny = 5, ...more } = {}) {
  const [step, radius] = [Math.PI / 2 / nx, (j) => 1000 + (500 * j) / ny];
  const each = (f, extra = 0) =>
    Array.from({ length: (nx + extra) * (ny + extra) }, (_, n) => f(n % (nx + extra), Math.floor(n / (nx + extra))));
  const [middle, edge, dy] = [
    each((_, j) => radius(j + 0.5) * step),
    each((_, j) => radius(j) * step),
    each(() => 500 / ny),
  ];
  const area = (dx) => dx.map((length) => (length * 500) / ny);
  const descriptors = {
    ...{ dxF: middle, dxC: middle, dxG: edge, dxV: edge, dyF: dy, dyC: dy, dyG: dy, dyU: dy },
    ...{ rA: area(middle), rAw: area(middle), rAs: area(edge), rAz: area(edge) },
    xC: each((i, j) => radius(j + 0.5) * Math.sin((i + 0.5) * step)),
    yC: each((i, j) => radius(j + 0.5) * Math.cos((i + 0.5) * step)),
    xG: each((i, j) => radius(j) * Math.sin(i * step), 1),
    yG: each((i, j) => radius(j) * Math.cos(i * step), 1),
  };
  return curvilinearGrid({ nx, ny, descriptors, depth: 100, ...more });
}

export const roughGrids = {
  walled: cartesianGrid({ ...uneven, dz, depth }),
  periodic: cartesianGrid({ ...uneven, dz, depth, periodic: 'xy' }),
  globe: sphericalGrid({ nx: 12, ny: 6, dLon: 30, dz, depth }),
  ring: ring({ dz, depth }),
  atmosphere: sphericalGrid({
    nx: 12,
    ny: 6,
    dLon: 30,
    dp: 25e3,
    nr: 4,
    groundPressure: (x, y) => 8e4 + 2e4 * rough(x, y),
  }),
};

export function random(grid, position = 'c', more = {}) {
  return grid.field(noise({ seed: position.charCodeAt(0) }), { position, ...more });
}
