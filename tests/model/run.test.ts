import { afterEach, describe, expect, test, vi } from 'vitest';
import { cartesianGrid, experiments, InstabilityError, InterruptedError, Model, noise, plot } from '../../src/index.js';
import { progressBar } from '../../src/model/run/progress.js';
import { everything } from '../support/states.js';

const gyre = (options = {}) => experiments.gyre({ cells: 10, dt: 1000, ...options });
const HOST = Symbol.for('etastar.host');

function notebook(signal = new AbortController().signal) {
  const outputs = [];
  const display = (bundle) => {
    const frames = [bundle];
    outputs.push(frames);
    return { update: (next) => frames.push(next) };
  };
  globalThis[HOST] = { signal, display };
  return outputs;
}

afterEach(() => {
  delete globalThis[HOST];
  vi.restoreAllMocks();
});

test('a length in time goes to the nearest whole step', async () => {
  const model = gyre();
  expect((await model.run({ hours: 1 })).steps).toBe(4);
  expect((await model.run({ days: 0.1 })).steps).toBe(9);
  await model.run({ until: 20_400 });
  expect([model.iteration, model.time]).toEqual([20, 20_000]);
  await expect(model.run({ until: 5 })).rejects.toThrow(/not before the present/);
  await expect(model.run({ steps: 1, days: 1 })).rejects.toThrow(/steps and days/);
  await expect(model.run({ step: 1 })).rejects.toThrow(/Did you mean 'steps'/);
});

test('what is due between two steps happens at the nearer, however the run is split', async () => {
  const seen = [[], []];
  const callbacks = (n) => [{ every: { seconds: 2400 }, call: (state) => seen[n].push(state.iteration) }];
  await gyre().run({ steps: 12, callbacks: callbacks(0) });
  const split = gyre();
  for (const steps of [3, 1, 8]) await split.run({ steps, callbacks: callbacks(1) });
  expect(seen).toEqual([0, 1].map(() => [2, 5, 7, 10, 12]));
});

test('series, snapshots and means hold what stepping by hand gives', async () => {
  const [model, byHand] = [gyre(), gyre()];
  const etas = [byHand.state.eta];
  for (let n = 0; n < 7; n++) etas.push((byHand.step(), byHand.state.eta));
  const eta = (state) => state.eta;
  const record = { every: { steps: 3 }, peak: (state) => state.eta.max() };
  const { series, snapshots, means } = await model.run({
    steps: 7,
    every: { steps: 5 },
    record,
    snapshots: { eta },
    means: { eta },
  });
  expect(series.objects()).toEqual([0, 3, 6, 7].map((n) => ({ time: 1000 * n, iteration: n, peak: etas[n].max() })));
  expect(snapshots.eta.map(({ time, values }) => [time, values])).toEqual(
    [0, 5, 7].map((n) => [1000 * n, etas[n].values]),
  );
  expect(means.eta.values).toEqual(
    etas
      .slice(1)
      .reduce((a, b) => a.add(b))
      .divide(7).values,
  );
  expect(everything(model)).toEqual(everything(byHand));
});

test('stopWhen ends a run early, and the iterator pauses on its schedule and can be left', async () => {
  const model = gyre();
  const result = await model.run({ steps: 100, stopWhen: ({ iteration }) => iteration >= 6 });
  expect([result.stopped, result.steps]).toEqual([true, 6]);
  const seen = [];
  for await (const state of model.iterate({ steps: 100, every: { steps: 4 } })) if (seen.push(state) === 3) break;
  expect([...seen.map(({ iteration }) => iteration), model.iteration]).toEqual([8, 12, 16, 16]);
});

test('an interrupt stops between steps, keeps what was recorded, and the run can go on as if unbroken', async () => {
  const [model, unbroken, controller] = [gyre(), gyre(), new AbortController()];
  notebook(controller.signal);
  const callbacks = [{ every: { steps: 9 }, call: () => controller.abort() }];
  await expect(model.run({ steps: 20, record: { top: (state) => state.eta.max() }, callbacks })).rejects.toThrow(
    InterruptedError,
  );
  expect([model.iteration, model.lastRun.series.numRows()]).toEqual([9, 10]);
  notebook();
  await model.run({ steps: 11 });
  await unbroken.run({ steps: 20 });
  expect(everything(model)).toEqual(everything(unbroken));
});

test('a live plot is one output, which ends on the last state', async () => {
  const outputs = notebook();
  await gyre().run({
    steps: 6,
    progress: false,
    live: (state) => plot(state.eta, { title: `step ${state.iteration}` }),
  });
  expect(outputs).toHaveLength(1);
  expect(JSON.stringify(outputs[0][0])).toContain('step 0');
  expect(JSON.stringify(outputs[0].at(-1))).toContain('step 6');
});

test('the progress bar shows model time, CFL number, speed and time left', async () => {
  const outputs = notebook();
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  await gyre().run({ steps: 40, callbacks: [{ call: () => (now += 100) }] });
  expect(outputs[0].map((frame) => frame['text/plain'])).toContainEqual(
    expect.stringMatching(/^21 of 40 steps, 5.83 h, CFL [\d.e-]+, 10 steps\/s, 2 s left$/),
  );
  expect(outputs[0].at(-1)['text/plain']).toMatch(/^40 of 40 steps.*took 4 s$/);
  progressBar(1, 'steps').finish(1, () => '');
  expect(outputs).toHaveLength(1);
});

describe('a run that blows up', () => {
  const grid = cartesianGrid({ nx: 12, ny: 10, dx: 1e4, depth: 100 });
  const viscous = (dt) =>
    new Model({ grid, dt, viscosity: { horizontal: 2e4 }, initial: { u: noise({ seed: 1, amplitude: 1e-6 }) } });

  test('names the step, field, cell and stability number, and keeps the step before', async () => {
    const model = viscous(800);
    const error = await model.run({ steps: 1000 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InstabilityError);
    expect(error.message).toMatch(/unstable at step \d+ .*: [uv] = \S+ m\/s at i=\d+, j=\d+, k=0 \(\d+ km, \d+ km\)/);
    expect(error.message).toMatch(
      /viscous number 4 A_h dt .* reaches 1.28; the limit is 0.91. Use dt <= 560 s or less viscosity/,
    );
    expect(model.iteration).toBe(error.details.iteration - 1);
    const twin = viscous(800);
    await twin.run({ steps: model.iteration });
    expect(everything(model)).toEqual(everything(twin));
    expect(() => model.step()).toThrow(`unstable at step ${error.details.iteration} `);
  });

  test('suggests a time step that holds', async () => {
    const { details } = await viscous(800)
      .run({ steps: 1000 })
      .catch((thrown) => thrown);
    const model = viscous(details.suggestedDt);
    await model.run({ steps: 1000 });
    expect(model.state.u.maxAbs()).toBeLessThan(1e-5);
  });

  test('blames no limit that was kept', async () => {
    const model = new Model({ grid, dt: 100, packages: [{ name: 'runaway', stencil: ({ theta }) => ({ theta }) }] });
    await expect(model.run({ steps: 50 })).rejects.toThrow(/theta = .*\nNo stability number was beyond its limit/);
  });
});

test('bad options are refused by name, with the nearest valid one', () => {
  const grid = cartesianGrid({ nx: 4, ny: 4, dx: 1e4, depth: 100 });
  const refusal = (options) => () => new Model({ grid, dt: 100, ...options });
  expect(refusal({ viscocity: {} })).toThrow(/no 'viscocity'. Did you mean 'viscosity'/);
  expect(refusal({ viscosity: { horizontal: -1 } })).toThrow(/viscosity.horizontal must be 0 or more; found -1/);
  expect(refusal({ dt: undefined })).toThrow(/needs dt/);
  expect(refusal({ initial: { u: [1, 2, 3] } })).toThrow(/u needs 16 values/);
  expect(refusal({ initial: { theta: (x) => (x > 3e4 ? NaN : 1) } })).toThrow(
    /theta is NaN in the wet cell i=3, j=0, k=0/,
  );
  expect(refusal({ initial: { u: grid.field(1) } })).toThrow(/interpolate\('u'\)/);
  expect(refusal({ grid: undefined })).toThrow(/needs a grid/);
  expect(() => cartesianGrid({ nx: 4, ny: 4, dx: 1e4, dz: 10, depth: -100 })).toThrow(
    /depth is positive below sea level/,
  );
});

test('a grid too large for memory is refused before it is filled, with what it would need', () => {
  const grid = cartesianGrid({ nx: 400, ny: 400, nr: 2000, dx: 1e3, depth: 2000 });
  const before = process.memoryUsage.rss();
  expect(() => new Model({ grid, dt: 1 })).toThrow(
    /needs about \d\d(\.\d)? GB of memory, but one process can address 4.29 GB/,
  );
  expect(process.memoryUsage.rss() - before).toBeLessThan(1e9);
});
