import { inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import temml from 'temml';
import { cartesianGrid, experiments, Model, noise, StageError, stencil } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';
import { everything, stepByStages } from '../support/states.js';

const gyre = (options = {}) => experiments.gyre({ cells: 12, levels: 3, ...options });
const show = (value) => value[Symbol.for('Jupyter.display')]();

async function spunUp(options = {}) {
  const model = gyre(options);
  await model.run({ steps: 5 });
  return model;
}

test('stages, step and run agree bit for bit, on a grid with threads and plain cells', async () => {
  const [byStages, byStep, byRun] = [1, 2, 3].map((threads) => gyre({ cells: 50, levels: 9, threads }));
  for (let n = 0; n < 4; n++) {
    stepByStages(byStages);
    byStep.step();
  }
  await byRun.run({ steps: 4 });
  expect(everything(byStages)).toEqual(everything(byRun));
  expect(everything(byStep)).toEqual(everything(byRun));
  expect(byRun.state.u.maxAbs()).toBeGreaterThan(1e-4);
});

test('only accept changes the model, and any stage gives the same again', async () => {
  const model = await spunUp();
  const before = everything(model);
  const predicted = model.predict();
  const assembled = predicted.assembleEtaStar();
  const rough = assembled.solve({ solver: 'jacobi', maxIterations: 5 });
  const solved = assembled.solve();
  const corrected = solved.correct();
  expect(rough.correct().divergence.maxAbs()).toBeGreaterThan(1e6 * corrected.divergence.maxAbs());
  expect([rough.iterations, rough.residuals.length, rough.converged]).toEqual([5, 6, false]);
  expect(model.predict().uStar.values).toEqual(predicted.uStar.values);
  expect(predicted.assembleEtaStar().etaStar.values).toEqual(assembled.etaStar.values);
  expect(assembled.solve().eta.values).toEqual(solved.eta.values);
  expect(solved.correct().state.theta.values).toEqual(corrected.state.theta.values);
  expect(everything(model)).toEqual(before);
});

test('an old stage and an old state keep their values, and can go on, after the model has', async () => {
  const [model, twin] = [await spunUp(), await spunUp()];
  const [state, predicted] = [model.state, model.predict()];
  await model.run({ steps: 7 });
  const later = everything(model);
  expect(state.evaluate(({ u }) => stencil.avgX(u)).values).toEqual(twin.state.u.interpolate('c').values);
  expect(predicted.terms.u.coriolis.values).toEqual(twin.predict().terms.u.coriolis.values);
  twin.step();
  expect(predicted.assembleEtaStar().solve().correct().w.values).toEqual(twin.state.w.values);
  expect(everything(model)).toEqual(later);
});

test('accept refuses a stage of another step, another model or another state, and says which', async () => {
  const model = await spunUp();
  const corrected = stepByStages(model);
  expect(() => model.accept(corrected)).toThrow(/step 6, but the model's next step is 7/);
  expect(() => gyre().accept(corrected)).toThrow(/step 6 of another model/);
  expect(() => model.accept(model.predict())).toThrow(/Predicted stage of step 7/);
  const next = model.predict().assembleEtaStar().solve().correct();
  model.set({ theta: 10 });
  expect(() => model.accept(next)).toThrow(StageError);
});

test('eta* is the sum of its parts, and the operator takes the new surface to the area times eta*', async () => {
  const model = await spunUp({
    surface: { beta: 0.6, gamma: 0.7 },
    forcing: { freshWater: 1e-6 },
    freshWater: { as: 'volume' },
  });
  const assembled = model.predict().assembleEtaStar();
  expect(Object.keys(assembled.parts)).toEqual(['oldSurface', 'convergence', 'explicitShare', 'sources']);
  const sum = Object.values(assembled.parts).reduce((a, b) => a.add(b));
  expect(sum.subtract(assembled.etaStar).maxAbs()).toBeLessThan(1e-14 * assembled.etaStar.maxAbs());
  const { operator, eta } = assembled.solve();
  const source = assembled.etaStar.multiply(model.grid.rA);
  expect(operator.apply(eta).subtract(source.values).maxAbs()).toBeLessThan(1e-12 * source.maxAbs());
});

test("a caller's own eta*, solution and correction take the place of the model's", async () => {
  const model = await spunUp({ surface: { exactConservation: false } });
  const predicted = model.predict();
  const usual = predicted.assembleEtaStar().solve();
  const doubled = predicted.assembleEtaStar({ etaStar: predicted.assembleEtaStar().etaStar.multiply(2) }).solve();
  expect(doubled.eta.subtract(usual.eta.multiply(2)).maxAbs()).toBeLessThan(1e-12 * usual.eta.maxAbs());
  const wrong = predicted.assembleEtaStar().solve({ eta: doubled.eta });
  expect([wrong.solver, wrong.converged, wrong.eta.values]).toEqual(['own', false, doubled.eta.values]);
  model.accept(usual.correct({ u: 0, v: 0 }));
  expect([model.state.u.maxAbs(), model.state.w.maxAbs(), model.state.eta.values]).toEqual([0, 0, usual.eta.values]);
});

test('the 3-D pressure is a stage of its own, which correct takes by itself if it is skipped', () => {
  const grid = cartesianGrid({ nx: 8, ny: 6, nr: 5, dx: 10, depth: 50 });
  const model = new Model({
    grid,
    dt: 1,
    verticalBalance: 'non-hydrostatic',
    initial: { u: noise({ seed: 1, amplitude: 0.1 }) },
  });
  model.step();
  const solved = model.predict().assembleEtaStar().solve();
  expect(solved.solvePressure().phiNH.maxAbs()).toBeGreaterThan(0);
  expect(solved.solvePressure().correct().u.values).toEqual(solved.correct().u.values);
  expect(solved.solvePressure({ solver: 'jacobi', maxIterations: 2 }).correct().u.values).not.toEqual(
    solved.correct().u.values,
  );
  expect(() => gyre().predict().assembleEtaStar().solve().solvePressure()).toThrow(/non-hydrostatic/);
});

test('a solver that stops short warns once, with the divergence left, and the run goes on', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const model = gyre({ solver: { method: 'cg', maxIterations: 2 }, surface: { exactConservation: false } });
  const left = model.predict().assembleEtaStar().solve().correct().divergence.maxAbs();
  await model.run({ steps: 5 });
  expect(warn).toHaveBeenCalledTimes(1);
  expect(Number(/up to (\S+) m\/s/.exec(warn.mock.calls[0][0])[1]) / left).toBeCloseTo(1, 1);
  expect(model.iteration).toBe(5);
  warn.mockRestore();
});

describe('as the last value of a cell', () => {
  test('a stage shows the equation for its options, and the number that matters', () => {
    const text = (options) => show(gyre(options).predict().assembleEtaStar().solve())['text/markdown'];
    expect(text({})).toContain('\\eta^{n+1} - \\Delta t^2');
    expect(text({ surface: { beta: 0.5, gamma: 0.5 } })).toContain('\\beta \\gamma');
    expect(text({ surface: { kind: 'rigid-lid' } })).not.toContain('\\eta^{n+1} -');
    expect(show(stepByStages(gyre()))['text/markdown']).toMatch(/fell from \*\*.+ m\/s\*\* to \*\*.+ m\/s\*\*/);
  });

  test('every equation and every formula of a term is valid LaTeX', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    for (let seed = 0; seed < 25; seed++) {
      const { phases, formulas } = stepByStages(new Model(randomOptions(seed)));
      const terms = Object.values(formulas).flatMap(Object.values).map(stencil.latex);
      for (const text of [...Object.values(phases).flatMap(({ equations }) => equations), ...terms]) {
        expect(() => temml.renderToString(text, { displayMode: true, throwOnError: true }), text).not.toThrow();
      }
    }
    warn.mockRestore();
  });

  test("a package's name stays text", () => {
    const model = gyre({ packages: [{ name: '`<img src=x>` $x$', stencil: () => ({ u: 1e-9 }) }] });
    expect(show(model.predict())['text/markdown']).toContain('`__img src=x__ _x_`');
  });
});

test('printed terms show their fields', async () => {
  const { terms } = (await spunUp()).predict();
  expect(inspect(terms.u)).toContain(inspect(terms.u.coriolis).split('\n')[0]);
  expect(inspect(terms)).not.toContain('Getter');
});
