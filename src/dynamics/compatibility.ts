import { InputError } from '../errors.js';
import type { Grid } from '../grid/grid.js';
import type { Parameters } from './parameters/resolve.js';
import { PARAMETERS } from './parameters/table.js';
import { filtersCorrectedFlow, hasZonalFilter } from './phases/filters.js';

type Rule = readonly [broken: unknown, reason: string];

function surfaceRules(p: Parameters): Rule[] {
  const { kind, beta, gamma, exactConservation } = p.surface;
  const weighted = beta !== 1 || gamma !== 1;
  const addsVolume = p.freshWater.as === 'volume' && p.forcing.freshWater !== undefined;
  return [
    [
      kind === 'rigid-lid' && weighted,
      'A rigid lid needs surface.beta = surface.gamma = 1 (implicSurfPress, implicDiv2DFlow): its pressure has no past to weigh.',
    ],
    [
      kind === 'rigid-lid' && addsVolume,
      "A rigid lid cannot take in fresh water as volume (useRealFreshWaterFlux). Use freshWater.as = 'virtual-salt-flux', or a free surface.",
    ],
    [
      kind === 'rigid-lid' && filtersCorrectedFlow(p),
      "Under a rigid lid, a filter after the correction would leave a divergence that nothing takes up. Set the filter's flow to 'predicted'.",
    ],
    [
      kind === 'nonlinear' && !exactConservation,
      'A non-linear surface needs surface.exactConservation (exactConserv): the cells must hold exactly the volume that flowed in.',
    ],
    [
      gamma !== 1 && addsVolume && !exactConservation,
      'Fresh water with surface.gamma below 1, as in Crank-Nicolson, needs surface.exactConservation (exactConserv), or part of the water is lost.',
    ],
    [
      p.verticalBalance === 'non-hydrostatic' && weighted,
      'The non-hydrostatic pressure is fully implicit, so it needs surface.beta = surface.gamma = 1.',
    ],
  ];
}

function momentumRules({ momentum, rotation, pressureSolver }: Parameters, grid: Grid): Rule[] {
  const invariant = momentum.form === 'vector-invariant';
  const interpolates = ['energy-conserving', 'enstrophy-conserving'].includes(momentum.vorticityScheme);
  return [
    [
      invariant && momentum.vorticityInterpolation !== 'centred' && !interpolates,
      `${momentum.vorticityInterpolation} vorticity needs the 'energy-conserving' or the 'enstrophy-conserving' vorticityScheme (selectVortScheme 2 or 0).`,
    ],
    [
      invariant && momentum.absoluteVorticity && rotation.scheme === 'c-d',
      'The C-D scheme and absolute vorticity would each apply the Coriolis force. Choose one.',
    ],
    [
      invariant && rotation.scheme === 'averaged-wet-points',
      "The Coriolis scheme 'averaged-wet-points' exists only in flux form.",
    ],
    [
      rotation.kind === 'sphere' && !grid.horizontal.geographic,
      "rotation.kind = 'sphere' needs latitudes, but this grid's coordinates are metres.",
    ],
    [
      pressureSolver.method === 'direct',
      "The direct solver is for the surface equation only. For pressureSolver use 'multigrid' or 'cg'.",
    ],
  ];
}

function tracerRules({ mixing, forcing }: Parameters): Rule[] {
  const relaxes = (time: number, target: unknown, name: string): Rule => [
    time > 0 && target === undefined,
    `forcing.${name.toLowerCase()}RelaxationTime needs forcing.surface${name}, the value to relax to.`,
  ];
  return [
    [
      mixing.convectiveDiffusivity > 0 && !mixing.implicit,
      'mixing.convectiveDiffusivity (ivdc_kappa) is too large to be stable unless mixing.implicit (implicitDiffusion) is true.',
    ],
    [
      mixing.convectiveDiffusivity > 0 && mixing.convectiveAdjustment,
      'Convective diffusion (ivdc_kappa) and convective adjustment (cAdjFreq) do the same job. Choose one.',
    ],
    relaxes(forcing.thetaRelaxationTime, forcing.surfaceTheta, 'Theta'),
    relaxes(forcing.saltRelaxationTime, forcing.surfaceSalt, 'Salt'),
  ];
}

function gridRules(p: Parameters, grid: Grid): Rule[] {
  const air = grid.fluid === 'atmosphere';
  const oceanForcing = Object.entries(PARAMETERS.forcing).find(
    ([name, { kind }]) => kind === 'forcing' && p.forcing[name as 'heatFlux'] !== undefined,
  );
  const { surface, floor } = grid.topography.ends.c;
  return [
    [
      air && p.verticalBalance === 'non-hydrostatic',
      'Pressure coordinates rest on hydrostatic balance, so an atmosphere cannot be non-hydrostatic.',
    ],
    [air && oceanForcing, `forcing.${oceanForcing?.[0]} acts on the sea surface. Force an atmosphere with a package.`],
    [air && p.density.equation !== 'linear', 'An atmosphere is an ideal gas: leave density.equation unset.'],
    [
      air && p.mixing.convectiveDiffusivity > 0,
      'Convective diffusion is for the ocean. In an atmosphere use mixing.convectiveAdjustment.',
    ],
    [
      !air && surface.some((r, n) => r > floor[n] && r !== grid.vertical.rF[0]),
      "An ocean's surface must be level at rest.",
    ],
    [
      hasZonalFilter(p) && (grid.kind !== 'spherical' || grid.definition.topography.westWalls?.includes(1)),
      'The zonal filter needs a spherical grid that is periodic in x.',
    ],
  ];
}

/** Refuses options that cannot work together, and says why. */
export function checkCompatibility(p: Parameters, grid: Grid): void {
  const broken = [...surfaceRules(p), ...momentumRules(p, grid), ...tracerRules(p), ...gridRules(p, grid)].find(
    ([isBroken]) => isBroken,
  );
  if (broken) throw new InputError(broken[1]);
}
