import { expect, test, vi } from 'vitest';
import { experiments, Model, noise, type Corrected, type Field, type State } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';
import { stepByStages } from '../support/states.js';
import { sum } from '../terms/measures.js';

vi.spyOn(console, 'warn').mockImplementation(() => {});

function fieldsOf({ u, v, w, eta, theta, salt, tracers }: State): Record<string, Field> {
  return { u, v, w, eta, theta, salt, ...tracers };
}

function expectVolumeBudget(earlier: Corrected, last: Corrected): void {
  const { grid, parameters } = last.state;
  const { surface, freshWater, time } = parameters;
  const areas = grid.rA.values;
  const total = (field?: Field): number => (field ? sum(field.values.map((value, n) => value * areas[n])) : 0);
  const [before, now] = [earlier, last].map(({ phases }) => total(phases.forcing!.fields.freshWater));
  const added = freshWater.as === 'volume' ? time.dtSurface * (surface.gamma * now + (1 - surface.gamma) * before) : 0;
  expect(Math.abs(total(last.eta) - total(last.start.eta) - added)).toBeLessThan(1e-10 * total(last.eta.abs()));
}

function expectTermsSumToChange({ start, state, terms }: Corrected): void {
  const { time, surface } = state.parameters;
  const [before, after] = [fieldsOf(start), fieldsOf(state)];
  // w follows from continuity, and under a rigid lid eta is a pressure.
  const unstepped = surface.kind === 'rigid-lid' ? ['w', 'eta'] : ['w'];
  for (const name of Object.keys(after).filter((name) => !unstepped.includes(name))) {
    const dt = { u: time.dtMomentum, v: time.dtMomentum, eta: time.dtSurface }[name] ?? time.dtTracer;
    const [rates, old] = [Object.values(terms[name] ?? {}).map((term) => term.values), before[name].values];
    const gaps = after[name].values.map((value, n) => rates.reduce((gap, rate) => gap - dt * rate[n], value - old[n]));
    expect(Math.max(...gaps.map(Math.abs)), name).toBeLessThan(1e-13 * after[name].maxAbs());
  }
}

test.each([
  ['a solver that stops short', { solver: { method: 'cg', maxIterations: 1 } }],
  ['a filter after the correction', { shapiroFilter: { flowOrder: 1, flow: 'corrected' } }],
  ['a non-hydrostatic pressure', { verticalBalance: 'non-hydrostatic' }],
  ['a prescribed flow', { momentum: { stepping: false }, surface: { gamma: 0.5 } }],
])("eta's terms sum to its change with %s", (_, options) => {
  const initial = { u: noise({ seed: 1, amplitude: 0.1 }), v: 0.01 };
  const model = experiments.gyre({
    cells: 6,
    levels: 2,
    initial,
    surface: { exactConservation: false },
    ...(options as object),
  });
  stepByStages(model);
  expectTermsSumToChange(stepByStages(model));
});

test.each(Array.from({ length: 30 }, (_, seed) => seed))(
  'random combination %d stays finite, removes divergence, closes its budgets, and equals run bit for bit',
  async (seed) => {
    const [staged, whole] = [0, 1].map(() => new Model(randomOptions(seed)));
    const [, , earlier, last] = [0, 1, 2, 3].map(() => stepByStages(staged));
    await whole.run({ steps: 4, progress: false });
    for (const [name, field] of Object.entries(fieldsOf(whole.state))) {
      expect(field.values.every(Number.isFinite), name).toBe(true);
      expect(fieldsOf(staged.state)[name].values, name).toEqual(field.values);
    }
    const { surface, time } = staged.parameters;
    const scale =
      last.divergenceBefore.maxAbs() + (surface.kind === 'rigid-lid' ? 0 : last.eta.maxAbs() / time.dtSurface);
    expect(last.divergence.maxAbs()).toBeLessThan(1e-10 * scale);
    if (surface.kind !== 'rigid-lid') expectVolumeBudget(earlier, last);
    expectTermsSumToChange(last);
  },
);
