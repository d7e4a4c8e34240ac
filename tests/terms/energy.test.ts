import { describe, expect, test } from 'vitest';
import { cartesianGrid, Model, noise } from '../../src/index.js';
import { advance, GRID_KINDS, imbalance, integral, nonDivergent, pressureWork, stirred, work } from './measures.js';

const ROUND_OFF = 1e-13;
/** Where a property rests on a solver having removed the divergence. */
const SOLVED = 1e-10;
const cases = GRID_KINDS.map((kind, seed) => ({ kind, seed }));

describe.each(cases)('a random flow over random topography on a $kind grid', ({ kind, seed }) => {
  test.each(['flux', 'vector-invariant'] as const)('the conserving Coriolis term does no work in %s form', (form) => {
    expect(imbalance(work(stirred(seed, { kind }, { momentum: { form } }), 'coriolis'))).toBeLessThan(ROUND_OFF);
  });

  test('without divergence, advection conserves kinetic energy and tracer variance', () => {
    const model = nonDivergent(seed, { kind });
    const { advection } = model.predict().terms.theta;
    expect(imbalance(work(model, 'advection'))).toBeLessThan(SOLVED);
    expect(imbalance(integral([advection]))).toBeLessThan(SOLVED);
    expect(imbalance(integral([advection, model.state.theta.subtract(20)]))).toBeLessThan(SOLVED);
  });

  test('without divergence, pressure work on cells of area dxC dyG is the potential energy lost, for a linear density', () => {
    const model = nonDivergent(seed, { kind }, { density: { halineContraction: 0 } });
    const { gravity, density } = model.parameters;
    const energyPerDegree = model.grid.field((x, y, z) => -gravity * density.thermalExpansion * z);
    const potential = integral([model.predict().terms.theta.advection, energyPerDegree]);
    expect(pressureWork(model) / potential.net).toBeCloseTo(-1, 8);
  });

  test('under a rigid lid, the conserving cosine Coriolis terms do no work, and advection of w none', () => {
    const model = nonDivergent(seed, { kind }, { verticalBalance: 'non-hydrostatic' });
    expect(imbalance(work(model, 'cosineCoriolis'))).toBeLessThan(ROUND_OFF);
    expect(imbalance(integral([model.state.w, model.predict().terms.w.advection]))).toBeLessThan(SOLVED);
  });
});

describe.each(['sector', 'globe'] as const)('on a %s', (kind) => {
  test('under a rigid lid, the conserving metric terms do no work, the deep ones included', () => {
    const model = nonDivergent(
      7,
      { kind },
      { verticalBalance: 'non-hydrostatic', momentum: { deepMetricTerms: true } },
    );
    expect(imbalance(work(model, 'metric'))).toBeLessThan(ROUND_OFF);
    expect(imbalance(work(model, 'deepMetric'))).toBeLessThan(ROUND_OFF);
  });

  test('the historical Coriolis and metric terms do work', () => {
    const model = stirred(7, { kind }, { rotation: { scheme: 'historical' }, momentum: { metricTerms: 'historical' } });
    expect(imbalance(work(model, 'coriolis'))).toBeGreaterThan(1e-4);
    expect(imbalance(work(model, 'metric'))).toBeGreaterThan(1e-4);
  });
});

test('in an atmosphere over mountains, the work of pressure is exactly the enthalpy lost', () => {
  const initial = { u: noise({ seed: 1 }), v: noise({ seed: 2 }), theta: (x, y, p) => 300 + Math.sin(x + 3 * y + p) };
  const model = nonDivergent(3, { kind: 'globe', fluid: 'atmosphere' }, { initial });
  const exner = model.grid.field((x, y, p) => 1004 * (p / 1e5) ** (2 / 7));
  const enthalpy = integral([model.predict().terms.theta.advection, exner]);
  expect(pressureWork(model) / enthalpy.net).toBeCloseTo(-1, 7);
});

test('on even levels and full cells, quasi-hydrostatic pressure returns the work of the cosine and deep terms', () => {
  const levels = {
    dz: 100,
    nr: 4,
    depth: (x, y) => 300 + noise({ seed: 1, amplitude: 100 })(x, y),
    minCellFraction: 1,
  };
  const model = nonDivergent(
    5,
    { kind: 'sector', levels },
    {
      verticalBalance: 'quasi-hydrostatic',
      momentum: { deepMetricTerms: true },
      density: { thermalExpansion: 0, halineContraction: 0 },
    },
  );
  expect(pressureWork(model) / work(model, 'cosineCoriolis', 'deepMetric').net).toBeCloseTo(-1, 8);
});

test.each(['energy-conserving', 'energy-and-enstrophy'] as const)(
  'on a Cartesian grid, %s advection of vorticity does no work',
  (vorticityScheme) => {
    const model = stirred(4, { kind: 'cartesian' }, { momentum: { form: 'vector-invariant', vorticityScheme } });
    expect(imbalance(work(model, 'vorticityAdvection'))).toBeLessThan(ROUND_OFF);
  },
);

test('advection conserves the momentum along a channel whose floor does not vary along it', () => {
  const depth = (x, y) => 200 + noise({ seed: 3, amplitude: 100 })(y);
  const grid = cartesianGrid({
    dx: [9e3, 7e3, 8e3, 12e3, 1e4],
    dy: 1e4,
    ny: 6,
    dz: [50, 100, 150],
    depth,
    periodic: 'x',
  });
  const initial = { u: noise({ seed: 1 }), v: noise({ seed: 2 }) };
  const model = advance(new Model({ grid, dt: 100, surface: { kind: 'rigid-lid' }, initial }), 1);
  expect(imbalance(integral([model.predict().terms.u.advection]))).toBeLessThan(ROUND_OFF);
});

test('the conserving Coriolis term does no work where a beta plane repeats in y', () => {
  const grid = cartesianGrid({ nx: 5, ny: 4, dx: 1e5, depth: 100, periodic: 'xy' });
  const initial = { u: noise({ seed: 1 }), v: noise({ seed: 2 }) };
  const model = new Model({ grid, dt: 100, rotation: { f0: 1e-4, beta: 1e-10 }, initial });
  expect(imbalance(work(model, 'coriolis'))).toBeLessThan(ROUND_OFF);
});
