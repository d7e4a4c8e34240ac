import { describe, expect, test } from 'vitest';
import { cartesianGrid, InstabilityError, Model, noise, type Field } from '../../src/index.js';
import { advance, GRID_KINDS, integral, stirred, sum } from '../terms/measures.js';

/** The area integral of a surface field, times the first level of another. */
function overSurface(field: Field, factor?: Field): number {
  const [areas, factors] = [field.grid.rA.values, factor?.values];
  return sum(field.values.map((value, n) => areas[n] * value * (factors?.[n] ?? 1)));
}

test.each(GRID_KINDS)('under a rigid lid on a %s grid, the correction leaves divergence at round-off', (kind) => {
  const model = stirred(1, { kind }, { surface: { kind: 'rigid-lid' } });
  const { nx, ny } = model.grid;
  const [{ drF }, hW, hS, dyG, dxG] = [
    model.grid.levels,
    ...(['hFacW', 'hFacS', 'dyG', 'dxG'] as const).map((name) => model.grid[name].values),
  ];
  const largestOutflow = (): number => {
    const [u, v, outflow] = [model.state.u.values, model.state.v.values, new Float64Array(nx * ny)];
    for (let n = 0; n < u.length; n++) {
      const [column, dr] = [n % (nx * ny), drF[Math.floor(n / (nx * ny))]];
      const [U, V] = [u[n] * hW[n] * dyG[column] * dr, v[n] * hS[n] * dxG[column] * dr];
      outflow[column] -= U + V;
      outflow[column % nx === 0 ? column + nx - 1 : column - 1] += U;
      outflow[(column + nx * (ny - 1)) % (nx * ny)] += V;
    }
    return Math.max(...outflow.map(Math.abs));
  };
  const before = largestOutflow();
  model.step();
  expect(largestOutflow() / before).toBeLessThan(1e-12);
});

test('exact conservation keeps the volume even when the solver stops short, and nothing else does', () => {
  const [exact, plain] = [true, false].map((exactConservation) => {
    const solver = { method: 'jacobi', tolerance: 0.1 } as const;
    const { eta } = advance(stirred(2, { kind: 'sector' }, { surface: { exactConservation }, solver }), 10).state;
    return Math.abs(overSurface(eta) / overSurface(eta.abs()));
  });
  expect(exact).toBeLessThan(1e-13);
  expect(plain).toBeGreaterThan(1e-6);
});

describe.each([false, true])('a non-linear surface (staggered: %s)', (staggered) => {
  const common = { dt: 300, surface: { kind: 'nonlinear' }, time: { staggered }, mixing: { implicit: true } } as const;
  const mixed = { horizontalDiffusivity: 500, verticalDiffusivity: 0.1 };

  /** Takes a step. Synchronous tracers then fill the cells under the surface from which that step began. */
  function contentAfterStep(model: Model, name: 'theta' | 'salt'): number {
    const [before, after] = [model.state, advance(model, 1).state];
    return integral([after[name]]).net + overSurface((staggered ? after : before).eta, after[name]);
  }

  test.each(['theta', 'salt'] as const)(
    'conserves the content of %s to round-off with forward schemes, in rain',
    (name) => {
      const model = stirred(
        3,
        { kind: 'sector' },
        {
          ...common,
          theta: { ...mixed, advection: 'superbee' },
          salt: { ...mixed, advection: 'third-order-limited' },
          forcing: { freshWater: noise({ seed: 1, amplitude: 1e-4 }) },
          freshWater: { as: 'volume', temperature: 0 },
        },
      );
      const start = contentAfterStep(model, name);
      expect(contentAfterStep(advance(model, 30), name) / start).toBeCloseTo(1, 13);
    },
  );

  test('conserves heat under Adams-Bashforth, once the share that the extrapolation holds is counted', () => {
    const model = advance(stirred(3, { kind: 'sector' }, { ...common, theta: mixed }), 2);
    const heat = (): number => {
      const { phases, terms } = model.predict().assembleEtaStar().solve().correct();
      const open = staggered ? phases.cellThickness!.fields.hFacC : model.state.evaluate(({ grid }) => grid.hFacC);
      const [h, rest] = [open.values, model.grid.hFacC.values];
      const stretch = model.grid.field(h.map((value, n) => value / rest[n]));
      const held = integral([terms.theta.advection, stretch]).net * (0.5 + model.parameters.time.epsAB) * common.dt;
      return contentAfterStep(model, 'theta') - held;
    };
    const start = heat();
    advance(model, 30);
    expect(heat() / start).toBeCloseTo(1, 13);
  });

  test('stops with an error that names the cell that runs dry, and keeps a sound state', async () => {
    const model = new Model({
      ...common,
      grid: cartesianGrid({ nx: 3, ny: 1, dx: 1e7, dz: [1, 9] }),
      forcing: { freshWater: [0, 0, -5e-4] },
      freshWater: { as: 'volume' },
    });
    const error = await model.run({ steps: 50, progress: false }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InstabilityError);
    expect(error.message).toMatch(/dry[^]*i=2/);
    expect(model.iteration).toBe(5);
    expect(model.state.eta.min()).toBeCloseTo(-0.75, 4);
  });
});

test('rain raises the surface as volume, and freshens the top level as a virtual salt flux', () => {
  const grid = cartesianGrid({ nx: 2, ny: 2, dx: 1e4, dz: [10, 90] });
  const [real, virtual] = (['volume', 'virtual-salt-flux'] as const).map(
    (as) => advance(new Model({ grid, dt: 100, forcing: { freshWater: 1e-5 }, freshWater: { as } }), 10).state,
  );
  expect(real.eta.values[0]).toBeCloseTo(0.01, 14);
  expect(virtual.eta.maxAbs()).toBe(0);
  expect(virtual.salt.values[0]).toBeCloseTo(30 - (35 * 0.01) / 10, 12);
});

test('all the heat that enters, sunlight included, stays in the column', () => {
  const grid = cartesianGrid({ nx: 3, ny: 1, dx: 1, dz: [2, 5, 20], depth: [1, 5, 27] });
  const model = new Model({ grid, dt: 100, forcing: { heatFlux: 120, sunlight: 200 } });
  const { heatFlux, sunlight } = model.predict().terms.theta;
  expect(integral([heatFlux], [sunlight]).net * 999.8 * 3994).toBeCloseTo(3 * 120, 10);
  expect(sunlight.values[8]).toBeGreaterThan(0);
});

test.each(['cg', 'multigrid'] as const)(
  'under a non-linear surface, %s finds a 3-D pressure that leaves no divergence',
  (method) => {
    const model = new Model({
      grid: cartesianGrid({ nx: 6, ny: 5, dx: 10, nr: 4, depth: 40 }),
      dt: 0.5,
      verticalBalance: 'non-hydrostatic',
      surface: { kind: 'nonlinear' },
      pressureSolver: { method },
      initial: { eta: noise({ seed: 1, amplitude: 3 }) },
    });
    const { divergence, divergenceBefore } = advance(model, 2).predict().assembleEtaStar().solve().correct();
    expect(divergence.maxAbs() / divergenceBefore.maxAbs()).toBeLessThan(1e-10);
  },
);
