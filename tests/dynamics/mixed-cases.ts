// Combinations of options for which fixtures/mitgcm.json holds what MITgcm made of the model's own `writeRun`.
import { cartesianGrid, noise, sphericalGrid, type ModelOptions } from '../../src/index.js';

export const STEPS = 10;
const [nx, ny, nr] = [20, 16, 5];

/** Noise by index, so that it does not depend on the last bit of a coordinate. */
function rough(seed: number, amplitude: number, mean: number | number[] = 0, levels = nr): Float64Array {
  const white = noise({ seed, amplitude });
  const at = (n: number): number => (Array.isArray(mean) ? mean[Math.floor(n / (nx * ny))] : mean);
  return new Float64Array(nx * ny * levels).map((_, n) => at(n) + white(n));
}
const flat = (seed: number, amplitude: number, mean = 0): Float64Array => rough(seed, amplitude, mean, 1);

const depth = flat(1, 250, 400).map((value, n) => (n % 13 === 0 || n < nx ? 0 : value));
const floor = { nx, ny, dz: [50, 80, 120, 150, 200], depth, minCellFraction: 0.3 };
const flow = { u: rough(2, 0.1), v: rough(3, 0.1) };
const common = {
  dt: 400,
  rotation: { f0: 1e-4, beta: 2e-11, scheme: 'historical' },
  momentum: { metricTerms: 'historical' },
  viscosity: { horizontal: 500, vertical: [0.01, 0.02, 0.05, 0.03, 0.04], sides: 'no-slip', bottom: 'no-slip' },
  initial: { ...flow, eta: flat(4, 0.2), theta: rough(5, 1.5, [20, 18, 16, 14, 12]), salt: rough(6, 0.1, 35) },
  solver: { tolerance: 1e-14, maxIterations: 3000 },
} as const;
const plane = { ...common, grid: cartesianGrid({ ...floor, dx: 2e4, dy: 25e3, periodic: 'xy' }) };
const globe = { nx, ny, dLon: 18, dLat: 10 };
const dye = { advection: 'superbee', horizontalDiffusivity: 100, initial: rough(7, 1, 1) } as const;
const referenceTheta = [281, 286, 307, 354, 431];

export const MIXED_CASES: Record<string, ModelOptions> = {
  'a non-linear Crank-Nicolson surface in periodic rain, in vector-invariant form': {
    ...plane,
    surface: { kind: 'nonlinear', beta: 0.5, gamma: 0.5 },
    momentum: {
      form: 'vector-invariant',
      vorticityScheme: 'energy-and-enstrophy',
      kineticEnergy: 'volume-weighted',
      upwindShear: true,
    },
    forcing: { freshWater: { records: [flat(8, 1e-5), flat(9, 1e-5)], interval: 1000 } },
    freshWater: { as: 'volume', temperature: 7, salinity: 3 },
  },
  'the staggered C-D scheme with implicit viscosity and convective adjustment': {
    ...plane,
    time: { staggered: true },
    rotation: { ...common.rotation, scheme: 'c-d', cdTimescale: 8000 },
    viscosity: { ...common.viscosity, implicit: true },
    density: { equation: 'jmd95' },
    mixing: { convectiveAdjustment: true, adjustmentInterval: 1200 },
    tracers: { dye },
  },
  'both filters with a passive tracer under a non-linear surface': {
    ...common,
    grid: sphericalGrid({ ...floor, ...globe }),
    surface: { kind: 'nonlinear' },
    rotation: { scheme: 'transport-weighted' },
    shapiroFilter: { flowOrder: 2, thetaOrder: 2 },
    zonalFilter: { latitude: 45, flow: 'corrected' },
    tracers: { dye },
  },
  'a quasi-hydrostatic atmosphere with drag and a non-linear surface': {
    ...common,
    grid: sphericalGrid({ ...globe, dp: [14e3, 23e3, 27e3, 23e3, 13e3] }),
    verticalBalance: 'quasi-hydrostatic',
    surface: { kind: 'nonlinear' },
    momentum: { ...common.momentum, deepMetricTerms: true },
    bottomDrag: { linear: 1e-3, quadratic: 2e-3 },
    density: { referenceTheta },
    theta: { advection: 'third-order-limited' },
    initial: { u: rough(2, 5), v: rough(3, 5), theta: rough(5, 2, referenceTheta), salt: rough(6, 1, 2) },
  },
};

/** The root mean square, and a projection on noise, which any cell that is out of place would change. */
export function statistics(values: Float64Array): number[] {
  const white = noise({ seed: 0 });
  const mean = (f: (value: number, n: number) => number): number =>
    values.reduce((sum, value, n) => sum + f(value, n), 0) / values.length;
  return [Math.sqrt(mean((value) => value ** 2)), mean((value, n) => value * white(n))];
}
