import { expect, test } from 'vitest';
import { cartesianGrid, curvilinearGrid, Model, noise, sphericalGrid } from '../../src/index.js';
import { descriptorsOf } from '../support/random-grid.js';
import { advance, sum } from './measures.js';

test('the cells of a whole sphere cover 4 pi a^2, however uneven they are', () => {
  const grid = sphericalGrid({ dLon: [100, 60, 80, 120], dLat: [10, 50, 45, 40, 35], radius: 2, depth: 1 });
  for (const area of [grid.rA, grid.rAw]) expect(sum(area.values)).toBeCloseTo(16 * Math.PI, 12);
  expect([...grid.dxG.values.subarray(0, 4)]).toEqual([0, 0, 0, 0]);
});

test('each of the four kinds of cell tiles a periodic plane', () => {
  const grid = cartesianGrid({ dx: [1, 2, 4], dy: [3, 5], depth: 1, periodic: 'xy' });
  for (const area of [grid.rA, grid.rAw, grid.rAs, grid.rAz]) expect(sum(area.values)).toBe(56);
  expect([...grid.dxC.values.subarray(0, 3)]).toEqual([2.5, 1.5, 3]);
});

test.each([
  [{ minCellFraction: 0.2 }, [100, 100, 120, 155, 200]],
  [{ minCellFraction: 0.2, minCellThickness: 60 }, [100, 100, 100, 160, 200]],
  [{ minCellFraction: 1 }, [100, 100, 100, 200, 200]],
])('with %o, a cell that is too thin goes to the nearer of nothing and the thinnest allowed', (rule, depths) => {
  const grid = cartesianGrid({ nx: 5, ny: 1, dx: 1, dz: [100, 100], depth: [100, 109, 111, 155, 250], ...rule });
  expect([...grid.depth.values]).toEqual(depths);
});

test('a face is as open as the narrower of its two cells, and a wall is closed', () => {
  const grid = cartesianGrid({ nx: 4, ny: 1, dx: 1, dz: [100], depth: [100, 25, 50, 0] });
  expect([...grid.hFacW.values]).toEqual([0, 0.25, 0.25, 0]);
});

test('interface-centred levels have each interface midway between two centres', () => {
  const { rC, rF } = cartesianGrid({ nx: 1, ny: 1, dx: 1, centreSpacing: [5, 20, 40, 30] }).levels;
  expect([[...rC], [...rF]]).toEqual([
    [-5, -25, -65],
    [0, -15, -45, -95],
  ]);
});

test.each(['flux', 'vector-invariant'] as const)(
  'a Cartesian grid given as curvilinear gives the same answer in %s form',
  (form) => {
    const levels = {
      dz: [50, 100, 150],
      depth: (x, y) => 200 + noise({ seed: 1, amplitude: 100 })(x, y),
      periodic: 'x',
    } as const;
    const plane = cartesianGrid({ dx: [9e3, 7e3, 8e3, 12e3, 1e4], dy: [8e3, 1e4, 11e3, 9e3], ...levels });
    const [expected, found] = [
      plane,
      curvilinearGrid({ nx: 5, ny: 4, descriptors: descriptorsOf(plane), ...levels }),
    ].map((grid) => {
      const model = new Model({
        grid,
        dt: 300,
        verticalBalance: 'quasi-hydrostatic',
        momentum: { form },
        rotation: { f0: 1e-4, beta: 1e-10, fPrime: 1e-4 },
        viscosity: { horizontal: 100, biharmonic: 1e9, sides: 'no-slip' },
        initial: { u: noise({ seed: 2, amplitude: 0.1 }), theta: noise({ seed: 3 }) },
      });
      return advance(model, 10).state;
    });
    for (const name of ['u', 'v', 'eta', 'theta'] as const)
      found[name].values.forEach((value, n) => expect(value).toBeCloseTo(expected[name].values[n], 13));
  },
);
