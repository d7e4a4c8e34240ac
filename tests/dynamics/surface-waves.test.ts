import { afterEach, describe, expect, test, vi } from 'vitest';
import { barotropicLimit, cartesianGrid, Model, noise, type ModelOptions, type State } from '../../src/index.js';
import { advance, faceWeights, GRID_KINDS, integral, largestDifference, stirred, sum } from '../terms/measures.js';

const [g, H, dx] = [9.81, 100, 1e4];
const linear = { momentum: { advection: false }, rotation: { kind: 'none' } } as const;
const basin = cartesianGrid({ nx: 8, ny: 8, dx, depth: H, periodic: 'xy' });

function energy({ u, v, eta, grid }: State): number {
  const areas = grid.rA.values;
  const weights = faceWeights(grid);
  return (
    (integral([u, u, weights.u], [v, v, weights.v]).net +
      g * sum(eta.values.map((height, n) => areas[n] * height ** 2))) /
    2
  );
}

/** The shortest wave, at a given c_max = 2 dt sqrt(g H) sqrt(1/dx^2 + 1/dy^2). */
function checkerboard(surface: ModelOptions['surface'], cMax: number): Model {
  const eta = (x: number, y: number): number => 1e-12 * Math.sin((Math.PI * x) / dx) * Math.sin((Math.PI * y) / dx);
  return new Model({ grid: basin, dt: (cMax * dx) / (2 * Math.sqrt(2 * g * H)), ...linear, surface, initial: { eta } });
}

const growth = (model: Model, steps: number): number => 1 / (energy(model.state) / energy(advance(model, steps).state));
const warnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {});
afterEach(() => vi.restoreAllMocks());

test.each(GRID_KINDS)(
  'Crank-Nicolson conserves wave energy, in cells of area dxC dyG, to round-off on a %s grid',
  (kind) => {
    const initial = { eta: noise({ seed: 1 }), u: noise({ seed: 2, amplitude: 0.1 }) };
    const model = stirred(1, { kind }, { ...linear, dt: 3000, surface: { beta: 0.5, gamma: 0.5 }, initial });
    expect(growth(model, 50)).toBeCloseTo(1, 11);
  },
);

test.each([100, 1000])(
  'with dt = %d s, the backward scheme divides wave energy by 1 + (omega dt)^2 in each step',
  (dt) => {
    const k = (2 * Math.PI) / (8 * dx);
    const omega = (2 * Math.sqrt(g * H) * Math.sin((k * dx) / 2)) / dx;
    const model = new Model({ grid: basin, dt, ...linear, initial: { eta: (x) => Math.cos(k * x) } });
    expect(growth(model, 5) * (1 + (omega * dt) ** 2) ** 5).toBeCloseTo(1, 9);
  },
);

describe.each([
  [1, 0, 2],
  [0, 1, 2],
  [0.9, 0.4, 5],
  [0.25, 0.75, 4],
])('(beta, gamma) = (%d, %d)', (beta, gamma, limit) => {
  test(`is stable just below c_max = ${limit}, with no warning`, () => {
    const warn = warnings();
    expect(barotropicLimit(beta, gamma)).toBeCloseTo(limit, 12);
    expect(growth(checkerboard({ beta, gamma }, 0.99 * limit), 600)).toBeLessThan(200);
    expect(warn).not.toHaveBeenCalled();
  });

  test('is unstable just above it, and building the model says so', () => {
    const warn = warnings();
    const model = checkerboard({ beta, gamma }, 1.01 * limit);
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(`(${beta}, ${gamma}) is unstable`));
    const start = energy(model.state);
    while (model.iteration < 600 && energy(model.state) < 1e4 * start) advance(model, 10);
    expect(energy(model.state) / start).toBeGreaterThan(1e4);
  });
});

test('beta + gamma < 1 is unstable even at a short step', () => {
  const warn = warnings();
  expect(barotropicLimit(0.4, 0.4)).toBe(0);
  expect(growth(checkerboard({ beta: 0.4, gamma: 0.4 }, 0.3), 200)).toBeGreaterThan(10);
  expect(warn).toHaveBeenCalledOnce();
});

test('beta and gamma of 1/2 or more are stable at any step', () => {
  expect(barotropicLimit(0.5, 0.7)).toBe(Infinity);
  expect(growth(checkerboard({ beta: 0.55, gamma: 0.7 }, 1000), 100)).toBeLessThan(1);
});

test('the free surface tends to the rigid lid as 1 / dt^2', () => {
  const initial = { u: noise({ seed: 1 }), v: noise({ seed: 2 }) };
  const [far, near] = [3e4, 3e5].map((dt) => {
    const [free, lid] = (['linear', 'rigid-lid'] as const).map(
      (kind) =>
        stirred(2, { kind: 'cartesian' }, { ...linear, dt, surface: { kind }, initial })
          .predict()
          .assembleEtaStar()
          .solve()
          .correct().u,
    );
    return largestDifference(free, lid);
  });
  expect(near).toBeLessThan(1e-4);
  expect(Math.log10(far / near)).toBeCloseTo(2, 2);
});
