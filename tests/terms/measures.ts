// Sums over the grid, written out plainly so that they share nothing with the model's kernels.
import { Model, type Field, type Grid, type ModelOptions } from '../../src/index.js';
import { Dice, randomGrid, type GridChoices } from '../support/random-grid.js';

export const GRID_KINDS = ['cartesian', 'sector', 'globe', 'curvilinear'] as const;

export const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);
export const largestDifference = (a: Field, b: Field): number => a.subtract(b).maxAbs();

/** Of the cells at rest. A w cell reaches from one centre to the next, or to the floor. */
export function volumes(grid: Grid, position: string): Float64Array {
  const { drF, rC } = grid.levels;
  const columns = grid.nx * grid.ny;
  const [area, open] = { u: [grid.rAw, grid.hFacW], v: [grid.rAs, grid.hFacS] }[position] ?? [grid.rA, grid.hFacC];
  const [areas, depth] = [area.values, grid.depth.values];
  return open.values.map((h, n) => {
    const [column, k] = [n % columns, Math.floor(n / columns)];
    if (position !== 'w') return areas[column] * drF[k] * h;
    return k > 0 && h > 0 ? areas[column] * (rC[k - 1] - Math.max(rC[k], -depth[column])) : 0;
  });
}

/** A sum, and the sum of the sizes of its parts. */
export interface Total {
  readonly net: number;
  readonly gross: number;
}

/** The volume integral of products of fields, summed over several such products. */
export function integral(...products: Field[][]): Total {
  const parts = products.flatMap((factors) => {
    const values = factors.map((factor) => factor.values);
    const cells = volumes(factors[0].grid, factors[0].position);
    return [...cells.map((volume, n) => values.reduce((product, factor) => product * factor[n], volume))];
  });
  return { net: sum(Float64Array.from(parts)), gross: sum(Float64Array.from(parts, Math.abs)) };
}

/** NaN if there was nothing to cancel, which fails any comparison. */
export const imbalance = ({ net, gross }: Total): number => Math.abs(net) / gross;

/**
 * Pressure is adjoint to the divergence if a u cell's area is dxC dyG. These factors turn rAw and rAs into such
 * products. They are 1 on a plane, and differ from 1 at second order on the sphere.
 */
export function faceWeights(grid: Grid): { u: Field; v: Field } {
  const weight = (position: 'u' | 'v', ...factors: Field[]): Field => {
    const [along, across, area] = factors.map((factor) => factor.values);
    const ratios = new Float64Array(area.length * grid.nr).map((_, n) => n % area.length);
    return grid.field(
      ratios.map((n) => (along[n] * across[n]) / area[n]),
      { position },
    );
  };
  return { u: weight('u', grid.dxC, grid.dyG, grid.rAw), v: weight('v', grid.dyC, grid.dxG, grid.rAs) };
}

export function pressureWork(model: Model): number {
  const [{ terms }, weights] = [model.predict(), faceWeights(model.grid)];
  return integral(...(['u', 'v'] as const).map((c) => [model.state[c], terms[c].hydrostaticPressure, weights[c]])).net;
}

/** The rate at which the named terms change the kinetic energy in the model's next step. */
export function work(model: Model, ...names: string[]): Total {
  const { terms } = model.predict();
  const products = (['u', 'v', 'w'] as const).flatMap((c) =>
    names.filter((name) => terms[c] && name in terms[c]).map((name) => [model.state[c], terms[c][name]]),
  );
  return integral(...products);
}

/** A random flow and random tracers over random topography with at least three levels. */
export function stirred(seed: number, choices: GridChoices, options: Partial<ModelOptions> = {}): Model {
  const dice = new Dice(seed);
  let grid: Grid;
  do grid = randomGrid(dice, { fluid: 'ocean', ...choices });
  while (grid.nr < 3 || (grid.topography.flat && !choices.levels));
  const initial = { u: dice.field(0.3), v: dice.field(0.3), theta: dice.field(1, 20), salt: dice.field(1, 35) };
  const fPrime = (options.verticalBalance ?? 'hydrostatic') === 'hydrostatic' ? 0 : 1e-4;
  const rotation = grid.horizontal.geographic ? {} : { f0: 1e-4, beta: 1e-10, fPrime };
  return new Model({ grid, dt: 100, rotation, initial, ...options });
}

/** The same after one step under a rigid lid, which leaves the flow without divergence. */
export function nonDivergent(seed: number, choices: GridChoices, options: Partial<ModelOptions> = {}): Model {
  const model = stirred(seed, choices, { surface: { kind: 'rigid-lid' }, ...options });
  model.step();
  return model;
}

export function advance(model: Model, steps: number): Model {
  for (let n = 0; n < steps; n++) model.step();
  return model;
}
