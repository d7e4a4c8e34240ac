import { expect, test } from 'vitest';
import { cartesianGrid, diagnose, experiments, Model, sphericalGrid, type State } from '../../src/index.js';
import { Dice, randomGrid } from '../support/random-grid.js';

const L = 1e4;

/** The flow of a streamfunction in Sv, in a layer 100 m deep. */
function flowOf(psi: (x: number, y: number) => number, options: object = {}): State {
  const grid = cartesianGrid({ nx: 12, ny: 10, dx: L, dz: [25, 75], ...options });
  const initial = {
    u: (x: number, y: number) => psi(x, y - L / 2) - psi(x, y + L / 2),
    v: (x: number, y: number) => psi(x + L / 2, y) - psi(x - L / 2, y),
  };
  return new Model({ grid, dt: 100, density: { reference: 1000 }, initial: { ...initial, theta: 10, salt: 35 } }).state;
}

const misfit = (state: State, psi: (x: number, y: number) => number): number =>
  diagnose
    .streamfunction(state)
    .map((value, x, y) => value - psi(x, y))
    .maxAbs();

const gyre = (x: number, y: number): number =>
  3 * Math.sin((Math.PI * x) / (12 * L)) * Math.sin((Math.PI * y) / (10 * L));

test('the streamfunction of a gyre is the one that made it, and an island takes its own value', () => {
  expect(misfit(flowOf(gyre), gyre)).toBeLessThan(1e-14);
  const onIsland = (x: number, y: number): boolean => x >= 3 * L && x <= 6 * L && y >= 4 * L && y <= 6 * L;
  const psi = (x: number, y: number): number => (onIsland(x, y) ? 1.5 : gyre(x, y));
  const state = flowOf(psi, { depth: (x: number, y: number) => (onIsland(x, y) ? 0 : 100) });
  expect(misfit(state, psi)).toBeLessThan(1e-14);
  expect(diagnose.streamfunction(state).select({ i: 4, j: 5 }).value).toBe(0);
});

test('the streamfunction holds the through-flow of a channel along either axis', () => {
  const eastward = (_: number, y: number): number => -y / L;
  const northward = (x: number): number => x / L;
  expect(misfit(flowOf(eastward, { periodic: 'x' }), eastward)).toBeLessThan(1e-13);
  expect(misfit(flowOf(northward, { periodic: 'y' }), northward)).toBeLessThan(1e-13);
  expect(diagnose.transport(flowOf(eastward, { periodic: 'x' }), { i: 0 })).toBeCloseTo(10, 13);
});

test('a section carries the difference of the streamfunction, with its heat and salt', () => {
  const state = flowOf(gyre);
  const line = { from: [2 * L, 1 * L], to: [7 * L, 4 * L] } as const;
  const expected = gyre(...line.from) - gyre(...line.to);
  expect(diagnose.transport(state, line)).toBeCloseTo(expected, 13);
  expect(diagnose.transport(state, { ...line, z: [-25, 0] })).toBeCloseTo(expected / 4, 13);
  expect(diagnose.transport(state, { ...line, of: 'heat' }) / (1e9 * 3994 * 10)).toBeCloseTo(expected, 13);
  expect(diagnose.transport(state, { ...line, of: 'salt' }) / 35e6).toBeCloseTo(expected, 13);
  expect(diagnose.transport(state, { y: 5 * L, x: [0, 6 * L] })).toBeCloseTo(3, 13);
  expect(diagnose.transport(state, { x: 6 * L, j: [5, 9], k: 1 })).toBeCloseTo(2.25, 13);
});

test.each(['cartesian', 'sector', 'curvilinear'] as const)(
  'sections agree with the streamfunction on a %s grid',
  (kind) => {
    const dice = new Dice(5);
    const grid = randomGrid(dice, {
      kind,
      fluid: 'ocean',
      levels: { dz: [50, 50], depth: (x, y) => 80 + 20 * Math.sin(x + y) },
    });
    const model = new Model({
      grid,
      dt: 100,
      surface: { kind: 'rigid-lid' },
      initial: { u: dice.field(1), v: dice.field(1) },
    });
    model.step();
    const psi = diagnose.streamfunction(model.state);
    const [{ x, y }, { values }] = [psi.coordinates, psi];
    for (let n = 1; n < values.length; n += 3) {
      const m = (7 * n + 5) % values.length;
      if (m === n) continue;
      const carried = diagnose.transport(model.state, { from: [x![n], y![n]], to: [x![m], y![m]] });
      expect(carried).toBeCloseTo(values[n] - values[m], 9);
    }
  },
);

test('a section may cross the seam of a globe, and the way back is the same way', () => {
  const grid = sphericalGrid({ nx: 36, ny: 18, dLon: 10, dLat: 10, depth: 100 });
  const dice = new Dice(1);
  const { state } = new Model({ grid, dt: 100, initial: { u: dice.field(1), v: dice.field(1) } });
  const parts = diagnose.transport(state, { y: 20, x: [330, 360] }) + diagnose.transport(state, { y: 20, x: [0, 20] });
  expect(diagnose.transport(state, { from: [20, 20], to: [-30, 20] })).toBeCloseTo(parts, 11);
  expect(diagnose.transport(state, { from: [360, 20], to: [0, 20] })).toBeCloseTo(
    diagnose.transport(state, { y: 20 }),
    11,
  );
  const there = diagnose.transport(state, { from: [-20, -20], to: [20, 20] });
  expect(diagnose.transport(state, { from: [20, 20], to: [-20, -20] })).toBeCloseTo(-there, 11);
});

test('northward flow above southward flow overturns positively, in water and in air', () => {
  const plane = { nx: 4, ny: 5, dx: 1e5 };
  const sea = new Model({ grid: cartesianGrid({ ...plane, dz: [100, 400] }), dt: 1, initial: { v: [0.04, -0.01] } });
  const cell = diagnose.overturning(sea.state);
  expect([cell.axes, cell.unit]).toEqual([['y', 'z'], 'Sv']);
  expect(cell.select({ j: 2, k: 0 }).value).toBeCloseTo(0, 14);
  expect(cell.select({ j: 2, k: 1 }).value).toBeCloseTo(1.6, 14);
  expect(diagnose.overturning(sea.state, { region: { i: [0, 0] } }).max()).toBeCloseTo(0.4, 14);
  const sky = new Model({ grid: cartesianGrid({ ...plane, dp: [5e4, 5e4] }), dt: 1, initial: { v: [-1, 1] } });
  expect(diagnose.overturning(sky.state).select({ j: 2, k: 1 }).value / ((4e5 * 5e4) / 9.81)).toBeCloseTo(1, 14);
});

test('the interior of a gyre carries the Sverdrup transport, and its vorticity budget says why', async () => {
  const [width, beta, wind] = [4000e3, 2e-11, 0.1];
  const model = experiments.gyre({ cells: 40, width, wind, dt: 3600, momentum: { advection: false } });
  await model.run({ days: 60, progress: false });
  const curl = (-wind * Math.PI) / width / model.parameters.density.reference;
  const carried = diagnose.transport(model.state, { y: width / 2, x: [2200e3, 3200e3] });
  expect(carried / ((curl / beta) * 1000e3 * 1e-6)).toBeCloseTo(1, 1);
  expect(diagnose.streamfunction(model.state).max()).toBeGreaterThan(10);
  const { terms } = model.budget('vorticity').maps;
  const at = { x: 2700e3, y: width / 2 };
  expect(terms.windStress.select(at).value / curl).toBeCloseTo(1, 3);
  expect(terms.coriolis.select(at).value / curl).toBeCloseTo(-1, 1);
});

test('a section that is not a line on the grid is refused with the cause', () => {
  const state = flowOf(gyre);
  const refuses = (section: object, message: RegExp) =>
    expect(() => diagnose.transport(state, section)).toThrow(message);
  refuses({}, /one value of x or i/);
  refuses({ x: L, y: L }, /one value of x or i/);
  refuses({ from: [0, 0] }, /to must be a point/);
  refuses({ from: [0, 0], to: [1, 1] }, /same corner/);
  refuses({ from: [0, 0], to: [1e9, 0] }, /grid runs from 0 to 120000/);
  refuses({ x: L, z: [10, 50] }, /negative below sea level/);
  refuses({ x: L, of: 'dye' }, /'volume', 'heat', 'salt'/);
});
