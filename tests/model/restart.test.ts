import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { experiments, Model, openOutput, openRun, stencil } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';
import { everything } from '../support/states.js';

const folder = mkdtempSync(join(tmpdir(), 'etastar-'));
afterAll(() => rmSync(folder, { recursive: true }));
vi.spyOn(console, 'warn').mockImplementation(() => {});
const seeds = (from, count) => Array.from({ length: count }, (_, n) => from + n);

test.each(seeds(0, 30))('a checkpoint and a branch go on bit for bit in random formulation %i', async (seed) => {
  const [model, path] = [new Model(randomOptions(seed)), join(folder, `${seed}.nc`)];
  await model.run({ steps: seed % 4 });
  await model.save(path);
  const others = [await Model.load(path), model.branch()];
  for (const each of [model, ...others]) await each.run({ steps: 3 });
  for (const other of others) expect(everything(other)).toEqual(everything(model));
});

test.each(seeds(100, 20))('a run directory gives the same run in random formulation %i', async (seed) => {
  const [model, path] = [new Model(randomOptions(seed)), join(folder, `run-${seed}`)];
  await model.run({ steps: seed % 3 });
  model.writeRun(path, { steps: 3 });
  const again = await openRun(path);
  await again.run();
  await model.run({ steps: 3 });
  expect(everything(again)).toEqual(everything(model));
});

test('a restart on another number of threads has the same bits', async () => {
  const [model, path] = [experiments.gyre({ cells: 48, levels: 10, threads: 1 }), join(folder, 'threads.nc')];
  await model.run({ steps: 3, checkpoint: { path } });
  const again = await Model.load(path, { threads: 3 });
  for (const each of [model, again]) await each.run({ steps: 200 });
  expect(everything(again)).toEqual(everything(model));
  expect(again.provenance().state).toEqual(model.provenance().state);
});

test('save holds the step at which it was called, even if the model goes on meanwhile', async () => {
  const [model, path] = [experiments.gyre({ cells: 6 }), join(folder, 'early.nc')];
  model.step();
  const [then, saving] = [everything(model), model.save(path)];
  model.step();
  await saving;
  expect(everything(await Model.load(path))).toEqual(then);
});

test('loading names the packages that must be passed again', async () => {
  const packages = [{ name: 'friction', stencil: ({ u }) => ({ u: stencil.mul(-1e-5, u) }) }];
  const [model, path] = [experiments.gyre({ cells: 6, packages }), join(folder, 'packages.nc')];
  await model.save(path);
  await expect(Model.load(path)).rejects.toThrow(/Pass 'friction' again/);
  const again = await Model.load(path, { packages });
  for (const each of [model, again]) await each.run({ steps: 3 });
  expect(everything(again)).toEqual(everything(model));
});

test('a checkpoint of format version 1 opens whole, and goes on as it did', async () => {
  const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url).pathname;
  const known = JSON.parse(readFileSync(fixture('version-1.json'), 'utf8'));
  const model = await Model.load(fixture('version-1.nc'));
  expect([model.iteration, model.provenance().state.sha256]).toEqual([known.iteration, known.sha256]);
  await model.run({ steps: 10 });
  const { u, eta, theta, salt, phiNH, tracers } = model.state;
  for (const [name, field] of Object.entries({ u, eta, theta, salt, phiNH, ...tracers })) {
    expect(field.rms() / known.rmsTenStepsLater[name]).toBeCloseTo(1, 10);
  }
});

test('a branch keeps the time, lets dependent defaults follow, and leaves its parent alone', async () => {
  const model = experiments.gyre({ cells: 8, dt: 1000, time: { dtTracer: 3000 } });
  await model.run({ steps: 5 });
  const before = everything(model);
  const finer = model.branch({ dt: 500, viscosity: { sides: 'free-slip' } });
  expect(finer.parameters.time).toMatchObject({ dtMomentum: 500, dtSurface: 500, dtTracer: 3000 });
  expect(finer.parameters.viscosity).toEqual({ ...model.parameters.viscosity, sides: 'free-slip' });
  expect([finer.time, finer.state.u.values]).toEqual([5000, model.state.u.values]);
  await finer.run({ steps: 2 });
  expect([finer.time, everything(model)]).toEqual([6000, before]);
});

test('set makes a model equal to one that began from those fields, and a bad field changes nothing', async () => {
  const fields = { u: (x, y) => 1e-7 * y, v: 0.01, eta: (x) => 1e-7 * x };
  const options = { cells: 8, surface: { kind: 'nonlinear', gamma: 0.6 } };
  const [used, fresh] = [experiments.gyre(options), experiments.gyre({ ...options, initial: fields })];
  await used.run({ steps: 3 });
  const before = everything(used);
  expect(() => used.set({ u: 0, v: NaN })).toThrow(/v is NaN/);
  expect(everything(used)).toEqual(before);
  used.set(fields);
  for (const each of [used, fresh]) await each.run({ steps: 3 });
  expect(used.state.eta.values).toEqual(fresh.state.eta.values);
});

test('output streams to a file that reads back, is continued on request, and is never replaced unasked', async () => {
  const [model, path] = [experiments.gyre({ cells: 8 }), join(folder, 'output.nc')];
  const output = { path, every: { steps: 2 }, fields: ['eta', 'u'] };
  await model.run({ steps: 3, output });
  await expect(model.run({ steps: 3, output })).rejects.toThrow(/exists/);
  await model.run({ steps: 3, output: { ...output, existing: 'append' } });
  const stored = await openOutput(path);
  expect([stored.iterations, stored.field('u').values]).toEqual([[0, 2, 3, 4, 6], model.state.u.values]);
  await expect(model.run({ steps: 1, output: { path: `${path}2`, fields: ['tempreature'] } })).rejects.toThrow(
    /must be one of/,
  );
  expect(existsSync(`${path}2`)).toBe(false);
});
