// Physics that a user asked for, and that the other options switch off.
import type { Grid } from '../../grid/grid.js';
import { rotationKind } from '../core.js';
import { hasZonalFilter } from '../phases/filters.js';
import { parameterRows, type ParameterOptions, type Parameters } from './resolve.js';

/** `names` are options of the group, separated by spaces. The reason completes "has no effect: ...". */
type Rule = readonly [group: keyof Parameters, names: string, idle: boolean, reason: string];

// prettier-ignore
function rules(p: Parameters, grid: Grid): Rule[] {
  const { forcing, rotation, mixing, shapiroFilter: shapiro, time } = p;
  const [kind, air] = [rotationKind(grid, p), grid.fluid === 'atmosphere'];
  const dilutes = p.salt.stepping || (p.theta.stepping && p.freshWater.temperature !== undefined);
  return [
    ['forcing', 'surfaceTheta', forcing.thetaRelaxationTime === 0, 'it needs forcing.thetaRelaxationTime'],
    ['forcing', 'surfaceSalt', forcing.saltRelaxationTime === 0, 'it needs forcing.saltRelaxationTime'],
    ['forcing', 'heatFlux sunlight surfaceTheta', !p.theta.stepping, 'theta.stepping is false'],
    ['forcing', 'saltFlux surfaceSalt', !p.salt.stepping, 'salt.stepping is false'],
    ['forcing', 'freshWater', p.freshWater.as !== 'volume' && !dilutes, 'it acts as a flux of salt, and salt.stepping is false'],
    ['forcing', 'windStressX windStressY pressureLoad', !p.momentum.stepping, 'momentum.stepping is false'],
    ['rotation', 'f0 beta fPrime', kind === 'sphere' || kind === 'none', `the rotation is of the kind '${kind}'`],
    ['rotation', 'beta', kind === 'f-plane', "the rotation is of the kind 'f-plane'"],
    ['rotation', 'omega', kind !== 'sphere', `the rotation is of the kind '${kind}'`],
    ['rotation', 'fPrime', p.verticalBalance === 'hydrostatic', "verticalBalance is 'hydrostatic'"],
    ['rotation', 'cdTimescale', rotation.scheme !== 'c-d' && rotation.cdTimescale !== time.dtMomentum, "it needs rotation.scheme = 'c-d'"],
    ['momentum', 'vorticityScheme vorticityInterpolation absoluteVorticity kineticEnergy upwindShear', p.momentum.form === 'flux', "it needs momentum.form = 'vector-invariant'"],
    ['momentum', 'deepMetricTerms', grid.kind === 'cartesian', 'the grid is a plane'],
    ['viscosity', 'cosinePower', grid.kind !== 'spherical', 'it needs a spherical grid'],
    ['density', 'thermalExpansion halineContraction', air || p.density.equation !== 'linear', 'it belongs to the linear equation of sea water'],
    ['air', 'heatCapacity kappa referencePressure', !air, 'the grid holds an ocean'],
    ['mixing', 'adjustmentInterval', !mixing.convectiveAdjustment && mixing.adjustmentInterval !== p.dt, 'it needs mixing.convectiveAdjustment'],
    ['shapiroFilter', 'flowTimescale', shapiro.flowOrder === 0 && shapiro.flowTimescale !== time.dtMomentum, 'it needs shapiroFilter.flowOrder'],
    ['shapiroFilter', 'tracerTimescale', shapiro.thetaOrder + shapiro.saltOrder === 0 && shapiro.tracerTimescale !== time.dtTracer, 'it needs shapiroFilter.thetaOrder or saltOrder'],
    ['zonalFilter', 'cosinePower sinePower shortestWave', !hasZonalFilter(p), 'it needs zonalFilter.latitude'],
  ];
}

/** One sentence for each option that was given, is not at its default, and does nothing among the parameters `p`. */
export function idleOptions(given: Partial<ParameterOptions>, p: Parameters, grid: Grid): string[] {
  const rows = new Map(parameterRows());
  const valueIn = (options: object, group: string, name: string): unknown =>
    (options as Record<string, Record<string, unknown> | undefined>)[group]?.[name];
  const reasons = new Map<string, string>();
  for (const [group, names, idle, reason] of rules(p, grid)) {
    for (const name of idle ? names.split(' ') : []) {
      const path = `${group}.${name}`;
      const chosen = valueIn(given, group, name) !== undefined && valueIn(p, group, name) !== rows.get(path)!.default;
      if (chosen) reasons.set(path, reason);
    }
  }
  return Array.from(reasons, ([path, reason]) => `${path} has no effect: ${reason}.`);
}
