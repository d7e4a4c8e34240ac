import { expect, test, vi } from 'vitest';
import { cartesianGrid, diagnose, InputError, Model, sphericalGrid } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';

// Some of these models have options that do nothing.
vi.spyOn(console, 'warn').mockImplementation(() => {});

const box = cartesianGrid({ nx: 8, ny: 6, dx: 1e4, dy: 2e4, dz: [100, 200, 300] });
const BOX_AREA = 8e4 * 12e4;
const air = cartesianGrid({ nx: 2, ny: 2, dx: 1e5, dp: Array(40).fill(2000), periodic: 'xy' });

test('solid-body rotation has twice its rate as vorticity, and no divergence', () => {
  const initial = { u: (_: number, y: number) => -1e-5 * y, v: (x: number) => 1e-5 * x };
  const { state } = new Model({ grid: box, dt: 100, rotation: { f0: 1e-4, beta: 1e-11 }, initial });
  const inner = diagnose.vorticity(state).select({ i: [1, 7], j: [1, 5] });
  expect(inner.subtract(2e-5).maxAbs()).toBeLessThan(1e-19);
  expect(diagnose.vorticity(state).select({ i: 0 }).maxAbs()).toBe(0);
  expect(diagnose.absoluteVorticity(state).select({ i: 3, j: 2, k: 1 }).value).toBeCloseTo(1.2e-4 + 4e-7, 18);
  expect(
    diagnose
      .divergence(state)
      .select({ i: [1, 6], j: [1, 4] })
      .maxAbs(),
  ).toBeLessThan(1e-19);
});

test('on a sphere, a rigid rotation has the vorticity 2 omega sin(latitude)', () => {
  const grid = sphericalGrid({ nx: 4, ny: 90, dLon: 90, dLat: 2, depth: 100, radius: 6e6 });
  const { state } = new Model({ grid, dt: 100, initial: { u: (_, lat) => 6 * Math.cos((lat * Math.PI) / 180) } });
  expect(diagnose.vorticity(state).select({ i: 1, y: 30, k: 0 }).value / 1e-6).toBeCloseTo(1, 3);
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('the divergence in the present cells is what w balances (model %i)', (seed) => {
  const model = new Model(randomOptions(seed));
  for (let n = 0; n < 3; n++) model.step();
  const { state, grid, parameters } = model;
  const stretch = state.evaluate((m) => m.grid.hFacC).divide(grid.hFacC);
  const outflow = diagnose.divergence(state).multiply(stretch);
  const left = outflow.add(state.w.derivative('z')).maxAbs() / state.u.derivative('x').maxAbs();
  expect(left).toBeLessThan(parameters.surface.kind === 'rigid-lid' ? 1e-9 : 1e-13);
});

test('a linear profile has N² = g alpha dT/dz, on uneven levels', () => {
  const { state } = new Model({ grid: box, dt: 100, initial: { theta: (_x, _y, z) => 20 + z / 100 } });
  const [top, ...inner] = diagnose.buoyancyFrequencySquared(state).select({ i: 2, j: 2 }).values;
  expect(Math.abs(top)).toBe(0);
  for (const value of inner) expect(value).toBeCloseTo(9.81 * 2e-4 * 0.01, 18);
  expect(diagnose.density(state).select({ i: 0, j: 0, k: 0 }).value).toBeCloseTo(999.8 * (1 + 2e-4 * 0.5), 11);
});

test('compression alone raises the density, but does not stratify', () => {
  // Jackett and McDougall's check value is for 35.5 g/kg and 3 °C at 3000 dbar.
  const grid = cartesianGrid({ nx: 1, ny: 1, dx: 1e4, dz: [2000, 2000] });
  const density = { equation: 'jmd95', reference: 1000 } as const;
  const { state } = new Model({ grid, dt: 1, gravity: 10, density, initial: { theta: 3, salt: 35.5 } });
  expect(diagnose.density(state).values[1]).toBeCloseTo(1041.83267, 4);
  expect(diagnose.buoyancyFrequencySquared(state).maxAbs()).toBe(0);
});

test('isothermal air has the density p / (R T), and N² = g² / (c_p T)', () => {
  const { state } = new Model({ grid: air, dt: 100, initial: { theta: (_x, _y, p) => 250 * (1e5 / p) ** (2 / 7) } });
  const at = { i: 0, j: 0, k: 10 };
  expect(diagnose.density(state).select(at).value).toBeCloseTo(air.levels.rC[10] / (1004 * (2 / 7) * 250), 12);
  expect(diagnose.buoyancyFrequencySquared(state).select(at).value / (9.81 ** 2 / (1004 * 250))).toBeCloseTo(1, 3);
  expect(diagnose.volume(state) / ((4e10 * 8e4) / 9.81)).toBeCloseTo(1, 14);
  // The integral of c_p (T - T_ref) dm, with T_ref = 300 K (p / p_0)^kappa.
  const enthalpy = air.levels.rC.reduce((sum, p) => sum + 1004 * (250 - 300 * (p / 1e5) ** (2 / 7)) * 2000, 0);
  expect(diagnose.energy(state).internal / ((4e10 * enthalpy) / 9.81)).toBeCloseTo(1, 12);
});

test('the energies of a uniform current under a raised surface are those of the textbook', () => {
  const grid = cartesianGrid({ nx: 8, ny: 6, dx: 1e4, dy: 2e4, dz: [100, 200, 300], periodic: 'x' });
  const options = { grid, dt: 100, density: { reference: 1000 }, initial: { u: 0.5, eta: 2, theta: 10 } };
  const { state } = new Model(options);
  const { kinetic, surface, internal, total } = diagnose.energy(state);
  expect(kinetic / (1000 * BOX_AREA * 600 * 0.125)).toBeCloseTo(1, 14);
  expect(surface / (1000 * 9.81 * BOX_AREA * 2)).toBeCloseTo(1, 14);
  expect(internal / ((-2 * 9.81 * BOX_AREA * 600 ** 2) / 2)).toBeCloseTo(1, 12);
  expect(total).toBe(kinetic + surface + internal);
  expect((1000 * diagnose.kineticEnergy(state).integrate()) / kinetic).toBeCloseTo(1, 13);
  expect((1000 * diagnose.potentialEnergy(state).integrate()) / internal).toBeCloseTo(1, 13);
  expect(diagnose.surfaceEnergy(state).integrate() / surface).toBeCloseTo(1, 13);

  const stretched = diagnose.energy(new Model({ ...options, surface: { kind: 'nonlinear' } }).state);
  expect(stretched.kinetic / kinetic).toBeCloseTo(602 / 600, 14);
  expect(stretched.internal / internal).toBeCloseTo(1 - 2 ** 2 / 600 ** 2, 13);
  expect(diagnose.energy(new Model({ ...options, surface: { kind: 'rigid-lid' } }).state).surface).toBe(0);
});

test('volume and contents count the cells of a region', () => {
  const initial = { eta: 1, theta: 10, salt: 35 };
  const tracers = { heat: { initial: 2 } };
  const { state } = new Model({ grid: box, dt: 100, density: { reference: 1000 }, initial, tracers });
  expect(diagnose.volume(state)).toBe(BOX_AREA * 601);
  expect(diagnose.volume(state, { region: (x) => x < 2e4 })).toBe((BOX_AREA * 601) / 4);
  expect(diagnose.content(state, 'heat')).toBe(1000 * 3994 * 10 * BOX_AREA * 600);
  expect(diagnose.content(state, 'salt', { region: { z: [-300, 0] } })).toBe(35 * BOX_AREA * 300);
  expect(diagnose.content(state, 'tracers.heat')).toBe(2 * BOX_AREA * 600);
});

test.each([false, true])('rain adds volume but no salt to a non-linear surface (staggered: %s)', (staggered) => {
  const model = new Model({
    grid: box,
    dt: 100,
    time: { staggered },
    surface: { kind: 'nonlinear' },
    freshWater: { as: 'volume' },
    forcing: { freshWater: (x) => 1e-4 * (x / 4e4) },
    salt: { advection: 'upwind' },
    initial: { salt: (x, y) => 30 + x / 1e4 + y / 1e5 },
  });
  const start = model.state;
  for (let n = 0; n < 10; n++) model.step();
  expect((diagnose.volume(model.state) - diagnose.volume(start)) / (0.1 * BOX_AREA)).toBeCloseTo(1, 10);
  expect(diagnose.content(model.state, 'salt') / diagnose.content(start, 'salt')).toBeCloseTo(1, 14);
});

test('a diagnostic asks for a state', () => {
  const model = new Model({ grid: box, dt: 100 });
  for (const f of Object.values(diagnose))
    expect(() => (f as (...given: unknown[]) => unknown)(model, {})).toThrow(InputError);
  expect(() => diagnose.energy(model as never)).toThrow(/model\.state/);
});
