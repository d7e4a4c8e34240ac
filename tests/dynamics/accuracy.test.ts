import { describe, expect, test } from 'vitest';
import { cartesianGrid, Model, sphericalGrid } from '../../src/index.js';
import { advance, GRID_KINDS, largestDifference, stirred } from '../terms/measures.js';

test.each(GRID_KINDS)('a stratified ocean at rest over full-cell topography stays at rest on a %s grid', (kind) => {
  const model = stirred(
    3,
    { kind, levels: { minCellFraction: 1 } },
    {
      density: { equation: 'jmd95' },
      theta: { horizontalDiffusivity: 1e3 },
      initial: { theta: (x, y, z) => 20 * Math.exp(z / 200), salt: (x, y, z) => 34 - z / 500 },
    },
  );
  const { u, v, eta } = advance(model, 20).state;
  expect(model.grid.topography.flat).toBe(false);
  expect([u.maxAbs(), v.maxAbs(), eta.maxAbs()]).toEqual([0, 0, 0]);
});

test('an atmosphere at its reference temperature stays at rest over mountains', () => {
  const { u, v, eta } = advance(stirred(3, { kind: 'globe', fluid: 'atmosphere' }, { initial: {} }), 20).state;
  expect([u.maxAbs(), v.maxAbs(), eta.maxAbs()]).toEqual([0, 0, 0]);
});

describe.each(['flux', 'vector-invariant'] as const)('in %s form', (form) => {
  const [L, H] = [1e5, 500];
  const k = (2 * Math.PI) / L;

  /** A smooth non-linear flow. Cells are split in three, so that the coarse centres remain centres. */
  function solution([nx, ny, nr]: number[], split: number[]): number[][] {
    const [sx, sy, sr] = split;
    const grid = cartesianGrid({
      nx: nx * sx,
      ny: ny * sy,
      nr: nr * sr,
      dx: L / nx / sx,
      dy: L / ny / sy,
      depth: H,
      periodic: 'xy',
    });
    const model = new Model({
      grid,
      dt: 200,
      momentum: { form },
      rotation: { f0: 1e-4 },
      viscosity: { horizontal: 200 },
      theta: { horizontalDiffusivity: 100 },
      initial: {
        u: (x, y, z) => 0.5 * Math.sin(k * x + 1) * Math.cos(k * y) * Math.cos((Math.PI * z) / H),
        v: (x) => 0.3 * Math.cos(k * x),
        theta: (x, y, z) => (3 + Math.sin(k * x + k * y)) * Math.cos((Math.PI * z) / H),
      },
    });
    const { theta, eta } = advance(model, 10).state;
    const shared = (_: number, n: number): boolean =>
      [n % grid.nx, Math.floor(n / grid.nx) % grid.ny, Math.floor(n / grid.nx / grid.ny)].every(
        (index, axis) => index % split[axis] === (split[axis] - 1) / 2,
      );
    return [[...theta.values].filter(shared), ...(sr === 1 ? [[...eta.values].filter(shared)] : [])];
  }

  test.each([
    ['horizontal', [12, 12, 2], (s: number) => [s, s, 1]],
    ['vertical', [8, 1, 8], (s: number) => [1, 1, s]],
  ])('the solution converges at second order in the %s', (name, size, split) => {
    const [coarse, middle, fine] = [1, 3, 9].map((s) => solution(size, split(s)));
    const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((value, n) => value - b[n]));
    for (let n = 0; n < (name === 'vertical' ? 1 : 2); n++) {
      const order = Math.log(distance(coarse[n], middle[n]) / distance(middle[n], fine[n])) / Math.log(3);
      expect(Math.abs(order - 2)).toBeLessThan(0.1);
    }
  });

  test('solid-body rotation on the whole sphere stays steady, with an error of second order', () => {
    const [speed, radius, omega] = [40, 6370e3, 7.292e-5];
    const radians = Math.PI / 180;
    const [coarse, fine] = [36, 72].map((ny) => {
      const grid = sphericalGrid({ nx: 6, ny, dLon: 60, dLat: 180 / ny, radius, depth: 4000 });
      const initial = {
        u: (lon, lat) => speed * Math.cos(lat * radians),
        eta: (lon, lat) => (-(radius * omega * speed + speed ** 2 / 2) * Math.sin(lat * radians) ** 2) / 9.81,
      };
      const model = new Model({ grid, dt: 900, rotation: { omega }, momentum: { form }, initial });
      const start = model.state.u;
      return largestDifference(advance(model, 96).state.u, start) / speed;
    });
    expect(fine).toBeLessThan(1e-3);
    expect(Math.abs(Math.log2(coarse / fine) - 2)).toBeLessThan(0.1);
  });
});
