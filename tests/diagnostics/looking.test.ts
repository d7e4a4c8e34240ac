import { expect, test, vi } from 'vitest';
import { diagnose, Model, plot, stencil } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';

// Some of these models have options that do nothing.
vi.spyOn(console, 'warn').mockImplementation(() => {});

/** The bytes of everything that one step hands to the next, read from the model's memory. */
function bytesOf({ engine }: Model): Record<string, string> {
  const carried = Array.from(engine.core.work.carried, ([name, { variable }]) => [
    name,
    Buffer.from(variable.read().buffer).toString('base64'),
  ]);
  return { ...Object.fromEntries(carried), clock: JSON.stringify(engine.clock) };
}

function lookAtEverything(model: Model, state = model.state): void {
  const { content, transport, volume, energy, ...fields } = diagnose;
  for (const derive of Object.values(fields)) plot(derive(state));
  for (const field of [state.eta, state.u, state.w, state.theta]) {
    plot(field);
    field.values.fill(NaN);
  }
  const totals = [content(state, 'heat'), transport(state, { i: 2, of: 'salt' }), volume(state), energy(state).total];
  expect(totals.every(Number.isFinite)).toBe(true);
  state.evaluate((m) => stencil.mul(m.theta, m.field('c', 2)));
  model.stability();
  for (const name of ['momentum', 'vorticity', 'energy', 'heat', 'salt', 'volume'])
    plot.budget(model.budget(name).table);
  plot(model.budget('heat', { steps: 2 }).maps.change);
}

test.each([1, 2, 3, 4, 5, 6])('looking changes no bit of the state, or of the run that follows (model %i)', (seed) => {
  const [watched, alone] = [new Model(randomOptions(seed)), new Model(randomOptions(seed))];
  const first = watched.state;
  for (const steps of [2, 5]) {
    const before = bytesOf(watched);
    lookAtEverything(watched, steps === 2 ? watched.state : first);
    expect(bytesOf(watched)).toEqual(before);
    for (let n = 0; n < steps; n++) for (const model of [watched, alone]) model.step();
    expect(bytesOf(watched)).toEqual(bytesOf(alone));
  }
});
