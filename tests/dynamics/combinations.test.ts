import { expect, test } from 'vitest';
import { Model, type Corrected, type Field, type State } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';
import { sum } from '../terms/measures.js';

function fieldsOf({ u, v, w, eta, theta, salt, tracers }: State): Record<string, Field> {
  return { u, v, w, eta, theta, salt, ...tracers };
}

function stepByStages(model: Model): Corrected {
  const corrected = model.predict().assembleEtaStar().solve().correct();
  model.accept(corrected);
  return corrected;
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
  // w follows from continuity, and eta from its terms only where it is recomputed from them.
  const exact = surface.exactConservation && surface.kind !== 'rigid-lid';
  for (const name of Object.keys(after).filter((name) => name !== 'w' && (name !== 'eta' || exact))) {
    const dt = { u: time.dtMomentum, v: time.dtMomentum, eta: time.dtSurface }[name] ?? time.dtTracer;
    const [rates, old] = [Object.values(terms[name] ?? {}).map((term) => term.values), before[name].values];
    const gaps = after[name].values.map((value, n) => rates.reduce((gap, rate) => gap - dt * rate[n], value - old[n]));
    expect(Math.max(...gaps.map(Math.abs)), name).toBeLessThan(1e-13 * after[name].maxAbs());
  }
}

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
