import { expect, test, vi } from 'vitest';
import { cartesianGrid, diagnose, experiments, Model, noise, plot, type ModelOptions } from '../../src/index.js';

// Some of these models have options that do nothing.
vi.spyOn(console, 'warn').mockImplementation(() => {});

const grid = cartesianGrid({ nx: 8, ny: 6, dx: 1e4, dz: [50, 100, 150], depth: (x) => 200 + x / 800, periodic: 'x' });
const AREA = 8e4 * 6e4;
const DISPLAY = Symbol.for('Jupyter.display');

function stirred(options: Partial<ModelOptions> = {}): Model {
  const model = new Model({
    grid,
    dt: 200,
    rotation: { f0: 1e-4 },
    viscosity: { horizontal: 100 },
    theta: { horizontalDiffusivity: 50, verticalDiffusivity: 1e-3 },
    mixing: { implicit: true },
    forcing: { windStressX: 0.1, heatFlux: 100 },
    initial: { u: noise({ seed: 1, amplitude: 0.2 }), theta: (x, y, z) => 15 + z / 50 + y / 1e5 + Math.sin(x) },
    ...options,
  });
  for (let n = 0; n < 3; n++) model.step();
  return model;
}

const KINDS = [
  ['rigid-lid', false], ['linear', false], ['linear', true], ['nonlinear', false], ['nonlinear', true],
] as const; // prettier-ignore

test.each(KINDS)('forcing enters whole and fluxes only move things (%s, staggered: %s)', (kind, staggered) => {
  const model = stirred({ surface: { kind }, time: { staggered } });
  const { terms } = model.budget('heat');
  expect(terms.heatFlux / (100 * AREA)).toBeCloseTo(1, 13);
  for (const name of ['advection', 'diffusion', 'implicitDiffusion'])
    expect(Math.abs(terms[name]) / terms.heatFlux, name).toBeLessThan(1e-9);
  // Only a fixed top lets water through.
  expect(Math.abs(terms.throughSurface ?? 0) > 1e-9 * terms.heatFlux).toBe(kind === 'linear');
  expect(model.budget('momentum').x.terms.windStress / (0.1 * AREA)).toBeCloseTo(1, 13);
});

test('the advection into a region is the transport through its edge', () => {
  const model = stirred({ surface: { kind: 'nonlinear' } });
  const entering = diagnose.transport(model.state, { j: 3, of: 'heat' });
  expect(model.budget('heat', { region: { j: [3, 5] } }).terms.advection / entering).toBeCloseTo(1, 11);
});

test('a loose solver shows as a term of the volume budget, unless conservation is exact', () => {
  const solver = { method: 'cg', tolerance: 1e-2 } as const;
  const { maps } = stirred({ solver, surface: { exactConservation: false } }).budget('volume');
  expect(maps.terms.solverResidual.maxAbs()).toBeGreaterThan(1e-5 * maps.change.maxAbs());
  expect(Object.keys(stirred({ solver }).budget('volume').terms)).toEqual(['convergence']);
});

test('the volume budget closes under a prescribed flow', () => {
  const { maps } = stirred({ momentum: { stepping: false }, surface: { beta: 0.5, gamma: 0.5 } }).budget('volume');
  expect(maps.residual.maxAbs()).toBeLessThan(1e-14 * maps.change.maxAbs());
});

test('the terms of a non-hydrostatic w sum to its change, however loose the solver', () => {
  const time = { dtMomentum: 100, dtSurface: 200 };
  const model = stirred({ verticalBalance: 'non-hydrostatic', pressureSolver: { tolerance: 1e-2 }, time });
  const { terms, w, start } = model.predict().assembleEtaStar().solve().correct();
  const change = w.subtract(start.w).divide(100);
  const rest = Object.values(terms.w).reduce((left, term) => left.subtract(term), change);
  expect(rest.maxAbs()).toBeLessThan(1e-13 * change.maxAbs());
});

test('under Crank-Nicolson the work of the surface pressure is what the surface loses', () => {
  const options = { surface: { beta: 0.5, gamma: 0.5 }, momentum: { advection: false }, rotation: { f0: 0 } };
  const model = experiments.damBreak({ cells: 16, ...options });
  model.step();
  const { terms, changes, change } = model.budget('energy');
  expect((terms.surfacePressure + terms.explicitSurfacePressure) / changes.surface).toBeCloseTo(-1, 10);
  expect(changes.kinetic / change).toBeCloseTo(1, 12);
  expect(Math.abs(changes.total / change)).toBeLessThan(1e-10);
});

test.each([{ dz: [100, 200, 300] }, { dp: [2e4, 3e4, 4e4] }])(
  'the work of buoyancy is what the stratification loses, in %o',
  (levels) => {
    const model = new Model({
      grid: cartesianGrid({ nx: 8, ny: 1, dx: 1e5, ...levels }),
      dt: 0.1,
      surface: { kind: 'rigid-lid' },
      initial: { theta: (x) => 290 + x / 1e5, u: (x, _y, z) => Math.sin(x / 3e5) * Math.cos(z) },
    });
    for (let n = 0; n < 3; n++) model.step();
    const { terms, changes } = model.budget('energy');
    expect(terms.hydrostaticPressure / changes.internal).toBeCloseTo(-1, 2);
  },
);

test.each(['heat', 'energy', 'vorticity', 'volume'])('regions of the %s budget add up, and maps to totals', (name) => {
  const model = stirred({ surface: { kind: 'nonlinear' } });
  const whole = model.budget(name);
  const mask = grid.field((_, y) => Number(y < 3e4), { surface: true });
  const [south, north] = [mask, mask.map((inside) => 1 - inside)].map((region) => model.budget(name, { region }));
  const [byTest, bySelection] = [(_: number, y: number) => y < 2.9e4, { j: [0, 2] } as const].map((region) =>
    model.budget(name, { region }),
  );
  expect(byTest.terms).toEqual(bySelection.terms);
  expect(byTest.change).not.toBe(whole.change);
  for (const [term, total] of Object.entries(whole.terms)) {
    const slack = 1e-13 * whole.maps.terms[term].abs().integrate();
    expect(Math.abs(south.terms[term] + north.terms[term] - total)).toBeLessThanOrEqual(slack);
    expect(Math.abs(south.maps.terms[term].integrate() - south.terms[term])).toBeLessThanOrEqual(slack);
  }
});

test('a mean over steps is the mean of their budgets, and matches the change of the content', () => {
  const model = stirred({ surface: { kind: 'nonlinear' } });
  const [mean, start] = [model.budget('heat', { seconds: 800 }), model.state];
  let extrapolation = 0;
  for (let n = 0; n < 4; n++) {
    const stage = model.predict().assembleEtaStar().solve().correct();
    model.accept(stage);
    extrapolation += model.budget('heat', { stage }).maps.terms.adamsBashforth.values[9] / 4;
  }
  expect(mean.steps).toEqual([4, 7]);
  expect(mean.maps.terms.adamsBashforth.values[9] / extrapolation).toBeCloseTo(1, 13);
  const gain = diagnose.content(model.state, 'heat') - diagnose.content(start, 'heat');
  expect(mean.change / (gain / 800)).toBeCloseTo(1, 8);
  expect(Math.abs(mean.residual / mean.change)).toBeLessThan(1e-9);
});

test('the kernel of a term is compiled once, not in every step', () => {
  const model = stirred();
  const compute = vi.spyOn(model.engine.probe, 'compute');
  const [first, second] = [0, 1].map(() => {
    model.budget('momentum');
    return compute.mock.calls.splice(0).map(([{ expr }]) => expr);
  });
  expect(second.length).toBeGreaterThan(10);
  expect(second.every((expr, n) => expr === first[n])).toBe(true);
});

test('a change that no term explains shows in the residual', () => {
  const model = stirred();
  const solved = model.predict().assembleEtaStar().solve();
  const stage = solved.correct({ u: solved.correct().u.add(0.01) });
  const mass = model.parameters.density.reference * model.state.u.wet.integrate();
  expect(model.budget('momentum', { stage }).x.residual / ((mass * 0.01) / 200)).toBeCloseTo(1, 12);
});

test("a budget shows and plots itself, and a user's names stay text", () => {
  const name = '<img src=x> $a$';
  const model = stirred({ packages: [{ name, stencil: () => ({ u: 1e-6 }) }] });
  const budget = model.budget('momentum');
  const bundle = (budget as never as Record<symbol, () => Record<string, string>>)[DISPLAY]();
  expect(bundle['text/html']).toContain('&#60;img src=x&#62;');
  expect(bundle['text/html']).not.toContain('<img');
  expect(bundle['text/plain']).toContain(name);
  expect(budget.table.array('term')).toEqual([...Object.keys(budget.x.terms), 'change', 'residual']);
  expect(plot.budget(budget.table).data).toHaveLength(2);
});

test('a budget that cannot be made is refused with the cause', () => {
  const model = stirred();
  const stage = model.predict().assembleEtaStar().solve().correct();
  const refuses = (name: string, options: object, message: RegExp) =>
    expect(() => model.budget(name, options)).toThrow(message);
  refuses('theta', {}, /one of 'momentum', .*'heat'/);
  refuses('heat', { regoin: {} }, /Did you mean 'region'/);
  refuses('heat', { steps: 0 }, /at least one step/);
  refuses('heat', { stage, steps: 2 }, /not both/);
  refuses('heat', { stage: model.predict() }, /correct\(\) returns/);
  refuses('heat', { region: () => false }, /holds no fluid/);
  refuses('heat', { region: () => 'yes' }, /true or false/);
  refuses('heat', { region: model.state.theta }, /between 0 and 1/);
  refuses('heat', { region: model.state.theta.wet.select({ j: 1 }) }, /whole grid/);
  refuses('volume', { region: model.state.theta.wet }, /whole columns/);
  refuses('vorticity', { region: { k: 0 } }, /no z axis/);
  expect(() => stirred().budget('heat', { stage })).toThrow(/another model/);
});
