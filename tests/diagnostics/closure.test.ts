import { describe, expect, test, vi } from 'vitest';
import { diagnose, Model, stencil, type Budget, type Package } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';

// Some of these models have options that do nothing.
vi.spyOn(console, 'warn').mockImplementation(() => {});

const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 40) }, (_, n) => n + 1);

/** Sources of everything that the options let a package touch, by both of its routes. */
function meddling({ theta, surface }: ReturnType<typeof randomOptions>): Package {
  return {
    name: 'meddling',
    stencil: ({ u }) => ({ u: stencil.mul(-1e-5, u), ...(surface!.kind !== 'rigid-lid' && { eta: 1e-6 }) }),
    compute: theta!.stepping ? { theta: (state) => state.theta.multiply(-1e-7) } : {},
  };
}

/** A change is known only to the round-off of what the cells hold: `held` is that, in the unit of the maps times s. */
function misfit({ maps }: Budget, held: number, dt: number): number {
  const scale = Math.max(held / dt, ...Object.values(maps.terms).map((map) => map.maxAbs()));
  return maps.residual.maxAbs() / (scale || 1);
}

describe.each(SEEDS)('random model %i', (seed) => {
  test('every budget closes to round-off in every cell', () => {
    const options = randomOptions(seed);
    const loose = seed % 4 === 0 && { solver: { method: 'cg', tolerance: 1e-3 }, pressureSolver: { tolerance: 1e-3 } };
    const model = new Model({ ...options, ...loose, packages: seed % 3 === 0 ? [meddling(options)] : [] } as never);
    for (let n = 0; n < seed % 5; n++) model.step();
    const stage = model.predict().assembleEtaStar().solve().correct();
    const { state, parameters: p } = model;
    const ocean = model.grid.fluid === 'ocean';
    const [mass, perFluid] = ocean ? [p.density.reference, 1] : [1 / p.gravity, 1 / p.gravity];
    const momentum = model.budget('momentum', { stage });
    const cases: [Budget, number][] = [
      [momentum.x, mass * state.u.maxAbs()],
      [momentum.y, mass * state.v.maxAbs()],
      [model.budget('energy', { stage }), mass * diagnose.kineticEnergy(state).max()],
      [model.budget('vorticity', { stage }), diagnose.vorticity(state).maxAbs() * model.grid.depth.max()],
      [model.budget('volume', { stage }), perFluid * state.eta.maxAbs()],
      [model.budget('heat', { stage }), mass * (ocean ? p.density : p.air).heatCapacity * state.theta.maxAbs()],
      [model.budget('salt', { stage }), (ocean ? 1e-3 : 1) * mass * state.salt.maxAbs()],
      ...Object.entries(state.tracers).map(([name, field]): [Budget, number] => [
        model.budget(name, { stage }),
        perFluid * field.maxAbs(),
      ]),
    ];
    for (const [budget, held] of cases) expect.soft(misfit(budget, held, p.dt), budget.name).toBeLessThan(2e-14);
  });
});
