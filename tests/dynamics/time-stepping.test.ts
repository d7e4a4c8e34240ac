import { describe, expect, test } from 'vitest';
import { cartesianGrid, Model, type ModelOptions } from '../../src/index.js';
import { advance, integral } from '../terms/measures.js';

test.each([
  [0, 2],
  [0.1, 1],
])('with epsAB = %d, Adams-Bashforth follows an inertial oscillation to order %d', (epsAB, order) => {
  const [f0, duration] = [1e-4, 4e4];
  const grid = cartesianGrid({ nx: 2, ny: 2, dx: 1e4, depth: 100, periodic: 'xy' });
  const [coarse, fine] = [400, 800].map((steps) => {
    const model = new Model({ grid, dt: duration / steps, time: { epsAB }, rotation: { f0 }, initial: { u: 1 } });
    const { u, v } = advance(model, steps).state;
    return Math.hypot(u.values[0] - Math.cos(f0 * duration), v.values[0] + Math.sin(f0 * duration));
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
});

const [N, H] = [0.01, 100];
const m = Math.PI / H;

/** A weak standing wave of the first vertical mode in a vertical slice, and a measure of its amplitude. */
function internalWave(k: number, nx: number, options: Omit<ModelOptions, 'grid'>) {
  const grid = cartesianGrid({ nx, ny: 1, dx: (2 * Math.PI) / k / nx, nr: 20, depth: H, periodic: 'x' });
  const background = (x: number, y: number, z: number): number => (N ** 2 * z) / (9.81 * 2e-4);
  const shape = (x: number, y: number, z: number): number => 1e-8 * Math.sin(k * x) * Math.sin(m * z);
  const initial = { theta: (x, y, z) => background(x, y, z) + shape(x, y, z) };
  const density = { referenceTheta: grid.levels.rC.map((z) => background(0, 0, z)) };
  const model = new Model({ grid, surface: { kind: 'rigid-lid' }, density, initial, ...options });
  const [mode, resting] = [grid.field(shape), grid.field(background)];
  const size = integral([mode, mode]).net;
  return { model, amplitude: () => integral([model.state.theta.subtract(resting), mode]).net / size };
}

describe.each([0.5, 1, 3])('an internal wave with k / m = %d', (aspect) => {
  test.each([
    ['non-hydrostatic', 'N k / sqrt(k^2 + m^2)', (N * aspect) / Math.hypot(aspect, 1)],
    ['hydrostatic', 'N k / m', N * aspect],
  ] as const)('has the %s frequency %s', (verticalBalance, _, omega) => {
    const dt = 0.04 / omega;
    const { model, amplitude } = internalWave(aspect * m, 32, { dt, verticalBalance, time: { epsAB: 0 } });
    const phase = Math.acos((advance(model, 40), amplitude()));
    expect(phase / model.time / omega).toBeCloseTo(1, 2);
  });
});

describe('the shortest internal wave', () => {
  /** The largest amplitude in the last ten of some steps, at a given omega dt, and the model's own verdict. */
  function outcome(omegaDt: number, options: Partial<ModelOptions>) {
    const dx = 1e4;
    const { model, amplitude } = internalWave(Math.PI / dx, 2, { dt: (omegaDt * dx * m) / (2 * N), ...options });
    const { value, limit } = model.guard.stability().find(({ name }) => name === 'internal wave')!;
    advance(model, 12);
    const sizes = Array.from({ length: 10 }, () => (model.step(), Math.abs(amplitude())));
    return { grows: Math.max(...sizes) > 10, flagged: value > limit };
  }
  const time = { staggered: true };
  const [stable, unstable] = [
    { grows: false, flagged: false },
    { grows: true, flagged: true },
  ];

  test('is stable with staggered stepping at a step where synchronous stepping is not', () => {
    expect(outcome(1, { time })).toEqual(stable);
    expect(outcome(1, {})).toEqual(unstable);
  });

  test('is stable up to omega dt = 2 when staggered with tracers that step forward', () => {
    const theta = { advection: 'lax-wendroff' } as const;
    expect(outcome(1.85, { time, theta, salt: theta })).toEqual(stable);
    expect(outcome(2.15, { time, theta, salt: theta })).toEqual(unstable);
  });

  test('is stable only up to sqrt(2 / (1 + epsAB)) when staggered with tracers under Adams-Bashforth', () => {
    expect(outcome(1.3, { time })).toEqual(stable);
    expect(outcome(1.48, { time })).toEqual(unstable);
  });
});
