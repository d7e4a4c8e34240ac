// What users get wrong, and what they change behind a model's back.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import {
  cartesianGrid,
  experiments,
  InputError,
  InstabilityError,
  Model,
  openRun,
  sphericalGrid,
} from '../../src/index.js';
import { everything, stepByStages } from '../support/states.js';

const folder = mkdtempSync(join(tmpdir(), 'etastar-'));
afterAll(() => rmSync(folder, { recursive: true }));
const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
beforeEach(() => void warn.mockClear());

const grid = cartesianGrid({ nx: 4, ny: 3, dx: 1e4, nr: 2, depth: 100 });
const small = (options = {}) => new Model({ grid, dt: 100, ...options });

test('accept refuses a stage that has blown up, and the model can go on', () => {
  const model = small({ initial: { u: 0.1 } });
  const before = everything(model);
  const solved = model.predict().assembleEtaStar().solve();
  expect(() => model.accept(solved.correct({ u: 1e300 }))).toThrow(/unstable at step 1 .* u = .*holds step 0/s);
  expect(everything(model)).toEqual(before);
  model.accept(solved.correct());
  expect(model.iteration).toBe(1);
});

test('a package that fails on a blown-up state reports the blow-up, and leaves a sound state', async () => {
  const model = small({ packages: [{ name: 'square', compute: { theta: ({ theta }) => theta.multiply(theta) } }] });
  await expect(model.run({ steps: 50 })).rejects.toThrow(InstabilityError);
  expect(model.state.theta.maxAbs()).toBeLessThan(1e6);
});

test('a function of time fails only in the step that needs it, and no step uses a stale value', async () => {
  const table = (values) => [{ name: 'table', stencil: ({ ofTime }) => ({ theta: ofTime((t) => values[t / 100]) }) }];
  const model = small({ packages: table([1e-3, 2e-3, 3e-3]) });
  await model.run({ steps: 3 });
  const before = everything(model);
  for (const attempt of [() => model.step(), () => model.predict(), () => model.step()])
    expect(attempt).toThrow(/ofTime at 300 s must be a finite number; found undefined/);
  expect(everything(model)).toEqual(before);
});

test('a checkpoint and a branch get the forcing that the model has, whatever has become of its source', async () => {
  let calls = 0;
  const [wind, records] = [new Array(12).fill(0.1), [() => calls++, 5]];
  const model = small({
    forcing: { windStressX: wind, heatFlux: { records, interval: 300 }, saltFlux: () => 1e-6 * calls++ },
  });
  wind.fill(-1);
  records.push(100);
  model.parameters.density.referenceTheta.fill(0);
  const path = join(folder, 'forced.nc');
  await model.save(path);
  const others = [await Model.load(path), model.branch()];
  for (const each of [model, ...others]) await each.run({ steps: 3 });
  for (const other of others) expect(everything(other)).toEqual(everything(model));
  expect(others[0].parameters.density.referenceTheta[0]).toBe(20);
});

test('parameters cannot be assigned, since the model would not follow', () => {
  const { parameters, state } = small({ tracers: { dye: {} } });
  expect(() => (parameters.dt = 50)).toThrow(TypeError);
  expect(() => (state.parameters.tracers.dye.horizontalDiffusivity = 1)).toThrow(TypeError);
});

test('initial fields that are given to a branch or to a restarted directory replace those of the state', async () => {
  const model = small({ tracers: { dye: { initial: 1 } } });
  await model.run({ steps: 2 });
  model.writeRun(join(folder, 'run'), { steps: 1 });
  const changes = { initial: { theta: 3 }, tracers: { dye: { initial: 2 }, ink: { initial: 4 } } };
  for (const { state } of [model.branch(changes), await openRun(join(folder, 'run'), changes)])
    expect([
      state.iteration,
      ...[state.theta, state.tracers.dye, state.tracers.ink].map((field) => field.max()),
    ]).toEqual([2, 3, 2, 4]);
});

test('setting nothing keeps the history', () => {
  const model = small({ initial: { u: 0.1 } });
  model.step();
  const before = everything(model);
  model.set({ u: undefined });
  expect(everything(model)).toEqual(before);
});

// prettier-ignore
test.each([
  [{ forcing: { surfaceTheta: 10 } }, /forcing.surfaceTheta has no effect: it needs forcing.thetaRelaxationTime/],
  [{ forcing: { heatFlux: 10 }, theta: { stepping: false } }, /forcing.heatFlux has no effect/],
  [{ forcing: { freshWater: 1e-7 }, salt: { stepping: false } }, /forcing.freshWater has no effect/],
  [{ viscosity: { cosinePower: 1 } }, /cosinePower has no effect/],
  [{ momentum: { absoluteVorticity: true } }, /absoluteVorticity has no effect/],
  [{ grid: sphericalGrid({ nx: 4, ny: 3, dLon: 10, depth: 100 }), rotation: { f0: 1e-4 } }, /rotation.f0 has no effect/],
])('an option that does nothing gets a warning: %#', (options, reason) => {
  small(options);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(reason)]]);
});

test('options at their defaults, and those that a branch inherits, get no warning', () => {
  const model = experiments.gyre({ cells: 4, levels: 2 });
  new Model({ grid: model.grid, ...model.parameters });
  model.branch({ rotation: { kind: 'none' } });
  expect(warn).not.toHaveBeenCalled();
});

test('stopWhen may be asynchronous', async () => {
  const result = await small().run({ steps: 10, stopWhen: async ({ iteration }) => iteration === 4 });
  expect([result.steps, result.stopped]).toEqual([4, true]);
});

test('of two runs at once, one is refused, rather than counting the steps of the other', async () => {
  const model = small();
  const outcomes = await Promise.allSettled([model.run({ steps: 3 }), model.run({ steps: 3 })]);
  expect(outcomes.map(({ reason }) => reason?.message)).toContainEqual(expect.stringMatching(/Await each run/));
});

test.each([
  [{ checkpoint: {} }, /checkpoint.path must name a file/],
  [{ callbacks: () => {} }, /callbacks must be a list/],
  [{ stopWhen: true }, /stopWhen must be a function/],
  [{ signal: new AbortController() }, /must be an AbortSignal/],
  [{ progress: 'no' }, /progress must be one of/],
  [{ every: 5 }, /every must be an object/],
  [{ output: { path: join(folder, 'never.nc'), fields: 'eta' } }, /output.fields must be a list/],
])('a bad option of run is refused before the first step: %#', async (options, reason) => {
  const model = small();
  const error = await model.run({ steps: 3, ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect([error.message, model.iteration]).toEqual([expect.stringMatching(reason), 0]);
});

test.each([
  [() => experiments.gyre({ cell: 10 }), /Did you mean 'cells'/],
  [() => experiments.gyre({ levels: 0 }), /levels must be a whole number/],
  [() => experiments.damBreak({ height: '1' }), /height must be a finite number/],
  [() => small().branch({ grid }), /keeps its parent's grid/],
  [() => small({ initial: { theta: [10, null] } }), /theta is NaN in the wet cell/],
  [() => small({ forcing: { heatFlux: { records: [1], interval: 1, offset: 2 } } }), /has no 'offset'/],
])('a bad option of a model is refused by name: %#', (build, reason) => {
  expect(build).toThrow(reason);
});

test.each([
  ['one cell', { nx: 1, ny: 1, depth: 100 }],
  ['one column', { nx: 1, ny: 1, nr: 3, depth: 100, periodic: 'xy' }],
  ['one wet cell', { nx: 3, ny: 1, nr: 2, depth: [0, 100, 0] }],
  ['lakes', { nx: 1, ny: 6, nr: 2, depth: [100, 50, 0, 30, 0, 80] }],
])('every surface and solver steps a grid of %s', (_, shape) => {
  const common = {
    grid: cartesianGrid({ dx: 1e4, ...shape }),
    initial: { v: 0.1 },
    verticalBalance: 'non-hydrostatic',
  };
  for (const kind of ['linear', 'rigid-lid', 'nonlinear']) {
    for (const method of ['auto', 'cg', 'direct', 'multigrid']) {
      const model = small({ ...common, surface: { kind }, solver: { method } });
      model.step();
      expect(stepByStages(model).divergence.maxAbs(), `${kind}, ${method}`).toBeLessThan(1e-12);
    }
  }
  expect(warn).not.toHaveBeenCalled();
});
