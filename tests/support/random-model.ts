// Seeded combinations of all the model's features.
import { checkCompatibility } from '../../src/dynamics/compatibility.js';
import { resolveParameters, type ParameterOptions, type TracerOptions } from '../../src/dynamics/parameters/resolve.js';
import { PARAMETERS } from '../../src/dynamics/parameters/table.js';
import { InputError, type Grid, type ModelOptions } from '../../src/index.js';
import { Dice, randomGrid } from './random-grid.js';

/** Any of the names that the parameter table offers. */
function anyOf<T>(dice: Dice, row: { readonly choices?: object; check(...args: never[]): T }): T {
  return dice.pick(...Object.keys(row.choices!)) as T;
}

/** Coefficients that damp grid noise by about a hundredth in each step. */
function dissipation(dice: Dice, grid: Grid, dt: number): [number, number, number[]] {
  const [dx, dr] = [grid.fluid === 'ocean' ? 20e3 : 100e3, Math.min(...grid.levels.drF)];
  const maybe = (value: number): number => (dice.chance() ? value / dt : 0);
  return [maybe(2e-3 * dx ** 2), maybe(1e-4 * dx ** 4), dice.list(grid.nr, 0, maybe(2e-3 * dr ** 2))];
}

function tracer(dice: Dice, grid: Grid, dt: number): TracerOptions {
  const [horizontalDiffusivity, biharmonicDiffusivity, verticalDiffusivity] = dissipation(dice, grid, dt);
  const [stepping, advection] = [dice.chance(0.9), anyOf(dice, PARAMETERS.theta.advection)];
  return { stepping, advection, horizontalDiffusivity, biharmonicDiffusivity, verticalDiffusivity };
}

function forcing(dice: Dice, dt: number): ModelOptions['forcing'] {
  const draw = (amplitude: number, mean = 0) =>
    dice.chance(0.7)
      ? dice.field(amplitude, mean)
      : { records: [0, 1, 2].map(() => dice.field(amplitude, mean)), interval: 2.5 * dt };
  return {
    ...(dice.chance() && { windStressX: draw(0.1), windStressY: draw(0.1) }),
    ...(dice.chance(0.3) && { heatFlux: draw(200) }),
    ...(dice.chance(0.3) && { sunlight: draw(50, 100) }),
    ...(dice.chance(0.4) && { freshWater: draw(1e-6, 3e-7) }),
    ...(dice.chance(0.2) && { saltFlux: draw(1e-3) }),
    ...(dice.chance(0.2) && { pressureLoad: draw(100) }),
    ...(dice.chance(0.2) && { surfaceTheta: draw(2, 20), thetaRelaxationTime: 100 * dt }),
    ...(dice.chance(0.2) && { surfaceSalt: draw(1, 35), saltRelaxationTime: 200 * dt }),
  };
}

function draw(dice: Dice, grid: Grid): ParameterOptions {
  const ocean = grid.fluid === 'ocean';
  const [beta, gamma] = dice.chance(0.6) ? [1, 1] : dice.pick([0.5, 0.5], [0.6, 0.8], [1, 0], [0, 1]);
  const dt = beta * gamma === 0 ? 60 : 400;
  const [horizontal, biharmonic, vertical] = dissipation(dice, grid, dt);
  const referenceTheta = Array.from({ length: grid.nr }, (_, k) => (ocean ? 20 - k : 290 + 10 * k));
  const [warmth, filtered] = [dice.field(0.6), dice.pick('predicted', 'corrected')];
  const rC = grid.levels.rC;
  const flags = (...names: string[]) => Object.fromEntries(names.map((name) => [name, dice.chance()]));
  const choices = (group: 'momentum' | 'viscosity', ...names: string[]) =>
    Object.fromEntries(names.map((name) => [name, anyOf(dice, PARAMETERS[group][name as never])]));
  // prettier-ignore
  return {
    dt,
    verticalBalance: anyOf(dice, PARAMETERS.verticalBalance),
    time: {
      ...flags('staggered', 'dissipationInAB', 'momentumForcingInAB', 'tracerForcingInAB'),
      epsAB: dice.pick(0.01, 0.1),
      ...(dice.chance(0.15) && { dtMomentum: dt / 2, dtSurface: dt }),
    },
    surface: { kind: anyOf(dice, PARAMETERS.surface.kind), beta, gamma, exactConservation: dice.chance(0.7), minCellFraction: 0.05 },
    rotation: { kind: anyOf(dice, PARAMETERS.rotation.kind), scheme: anyOf(dice, PARAMETERS.rotation.scheme), f0: 1e-4, beta: 1e-11, fPrime: 1e-4, cdTimescale: 5 * dt },
    momentum: {
      ...choices('momentum', 'form', 'metricTerms', 'vorticityScheme', 'vorticityInterpolation', 'kineticEnergy'),
      ...flags('deepMetricTerms', 'absoluteVorticity', 'upwindShear'),
      advection: dice.chance(0.9),
    },
    viscosity: { horizontal, biharmonic, vertical, implicit: dice.chance(), cosinePower: dice.pick(0, 1.5), ...choices('viscosity', 'sides', 'bottom') },
    bottomDrag: { linear: dice.pick(0, 1e-3), quadratic: dice.pick(0, 2e-3) },
    density: { equation: ocean ? dice.pick('linear', 'jmd95') : 'linear', referenceTheta },
    theta: tracer(dice, grid, dt),
    salt: tracer(dice, grid, dt),
    tracers: Object.fromEntries(['dye', 'age'].slice(dice.pick(0, 1, 2, 2)).map((name) => [name, { ...tracer(dice, grid, dt), initial: dice.field(1, 1) }])),
    mixing: dice.pick({}, { implicit: true }, { implicit: true, convectiveDiffusivity: 1 }, { convectiveAdjustment: true }),
    forcing: ocean ? forcing(dice, dt) : {},
    freshWater: { as: anyOf(dice, PARAMETERS.freshWater.as), ...(dice.chance(0.3) && { temperature: 10, salinity: 2 }) },
    initial: {
      u: dice.field(0.1),
      v: dice.field(0.1),
      eta: dice.field(ocean ? 0.1 : 50),
      theta: (x, y, z) => referenceTheta[rC.indexOf(z)] + warmth(x, y, z),
      salt: ocean ? dice.field(0.1, 35) : dice.field(1, 2),
    },
    solver: { method: dice.pick('auto', 'cg', 'direct', 'multigrid') },
    pressureSolver: { method: dice.pick('auto', 'cg', 'multigrid') },
    shapiroFilter: dice.chance(0.3) ? { flowOrder: dice.pick(0, 2, 4), thetaOrder: dice.pick(0, 1, 2), flow: filtered } : {},
    zonalFilter: grid.kind === 'spherical' && dice.chance() ? { latitude: 30, shortestWave: anyOf(dice, PARAMETERS.zonalFilter.shortestWave), flow: filtered } : {},
  };
}

/** A small model that is valid, and stable for some tens of steps. It has no packages, so it can be saved. */
export function randomOptions(seed: number): ModelOptions {
  const dice = new Dice(seed);
  const grid = randomGrid(dice);
  for (let attempt = 1; ; attempt++) {
    const given = draw(dice, grid);
    const parameters = resolveParameters(given, grid);
    try {
      checkCompatibility(parameters, grid);
      return { grid, ...given };
    } catch (error) {
      if (!(error instanceof InputError) || attempt === 1000) throw error;
    }
  }
}
