import { expect, test } from 'vitest';
import { cartesianGrid, InputError, Model, sphericalGrid } from '../../src/index.js';

const grid = cartesianGrid({ nx: 4, ny: 3, dx: 1e4, nr: 2, depth: 100 });
const air = { grid: sphericalGrid({ nx: 4, ny: 3, dLon: 90, dLat: 60, dp: [5e4, 5e4] }) };
const lid = { surface: { kind: 'rigid-lid' } };
const rain = { forcing: { freshWater: 1e-7 }, freshWater: { as: 'volume' } };
const invariant = { form: 'vector-invariant' };

// prettier-ignore
test.each([
  ['Crank-Nicolson with fresh water but no exact conservation', { ...rain, surface: { beta: 0.5, gamma: 0.5, exactConservation: false } }, /water is lost/],
  ['a non-linear surface without exact conservation', { surface: { kind: 'nonlinear', exactConservation: false } }, /needs surface.exactConservation/],
  ['Crank-Nicolson under a rigid lid', { surface: { kind: 'rigid-lid', beta: 0.5, gamma: 0.5 } }, /rigid lid needs surface.beta/],
  ['fresh water as volume under a rigid lid', { ...lid, ...rain }, /cannot take in fresh water/],
  ['a filter after the correction under a rigid lid', { ...lid, shapiroFilter: { flowOrder: 2, flow: 'corrected' } }, /leave a divergence/],
  ['non-hydrostatic Crank-Nicolson', { verticalBalance: 'non-hydrostatic', surface: { beta: 0.5, gamma: 0.5 } }, /fully implicit/],
  ['non-hydrostatic air', { ...air, verticalBalance: 'non-hydrostatic' }, /rest on hydrostatic balance/],
  ['wind stress on air', { ...air, forcing: { windStressX: 0.1 } }, /windStressX acts on the sea surface/],
  ['the density of sea water for air', { ...air, density: { equation: 'jmd95' } }, /ideal gas/],
  ['upwind vorticity in a scheme that has none', { momentum: { ...invariant, vorticityScheme: 'shifted', vorticityInterpolation: 'upwind' } }, /upwind vorticity needs/],
  ['the C-D scheme with absolute vorticity', { momentum: { ...invariant, absoluteVorticity: true }, rotation: { scheme: 'c-d' } }, /each apply the Coriolis force/],
  ['a flux-form Coriolis scheme in vector-invariant form', { momentum: invariant, rotation: { scheme: 'averaged-wet-points' } }, /only in flux form/],
  ["a sphere's rotation on a plane", { rotation: { kind: 'sphere' } }, /needs latitudes/],
  ['explicit convective diffusion', { mixing: { convectiveDiffusivity: 10 } }, /unless mixing.implicit/],
  ['two kinds of convection', { mixing: { implicit: true, convectiveDiffusivity: 10, convectiveAdjustment: true } }, /do the same job/],
  ['relaxation without a target', { forcing: { saltRelaxationTime: 1e6 } }, /needs forcing.surfaceSalt/],
  ['the zonal filter on a plane', { zonalFilter: { latitude: 45 } }, /needs a spherical grid/],
])('%s is refused with the reason', (_, options, reason) => {
  const build = () => new Model({ grid, dt: 100, ...options });
  expect(build).toThrow(InputError);
  expect(build).toThrow(reason);
});
