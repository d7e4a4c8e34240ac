// From the file `data` to etastar's options: the table's plain rows, then the cases that need more thought.
import { between, checkNumber, NON_NEGATIVE, POSITIVE, wholeNumber } from '../../checks.js';
import { parameterRows } from '../../dynamics/parameters/resolve.js';
import { PARAMETERS } from '../../dynamics/parameters/table.js';
import type { Grid } from '../../grid/grid.js';
import { needsAdamsBashforth, type AdvectionScheme } from '../../terms/tracer-advection.js';
import type { Clock } from './clock.js';
import type { Settings } from './namelist/settings.js';
import { readAir, readReference } from './read-reference.js';
import { chosen, CORIOLIS_SCHEMES, readRows, type Flat } from './rows.js';
import type { Source } from './source.js';

const MITGCM_DENSITY = 999.8;

/** Refuses two flags that exclude each other, and gives the one that is true. */
function either(data: Settings, first: string, second: string): string | undefined {
  if (data.flag(first) && data.flag(second)) data.fail(second, `and ${first} cannot both be true.`);
  return [first, second].find((name) => data.flag(name));
}

function stepping(data: Settings, clock: Clock, grid: Grid): Flat {
  const inAB = (name: string): boolean => {
    const outside = data.number(name, between(0, 1));
    return outside === undefined ? (data.flag('forcing_In_AB') ?? true) : outside === 0;
  };
  const nonlinear = data.number('nonlinFreeSurf') ?? 0;
  if (nonlinear !== 0 && nonlinear !== 4) data.fail('nonlinFreeSurf', `must be 0 or 4 in etastar; found ${nonlinear}.`);
  const lid = either(data, 'implicitFreeSurface', 'rigidLid') === 'rigidLid';
  if (lid && nonlinear) data.fail('nonlinFreeSurf', 'needs a free surface, but rigidLid is true.');
  const balance = either(data, 'nonHydrostatic', 'quasiHydrostatic');
  const adjustment = data.number('cAdjFreq') ?? 0;
  const flatPlane = grid.kind === 'cartesian' && !data.text('bathyFile') && !data.text('topoFile');
  return {
    dt: clock.dt,
    'time.dtMomentum': clock.dtMomentum,
    'time.dtTracer': clock.dtTracer,
    'time.dtSurface': clock.dtSurface,
    'time.origin': clock.origin,
    'time.momentumForcingInAB': inAB('momForcingOutAB'),
    'time.tracerForcingInAB': inAB('tracForcingOutAB'),
    'surface.kind': lid ? 'rigid-lid' : nonlinear ? 'nonlinear' : 'linear',
    verticalBalance:
      !balance || data.flag('momStepping') === false ? 'hydrostatic' : balance.replace('Hydro', '-hydro'),
    'mixing.convectiveAdjustment': adjustment !== 0,
    'mixing.adjustmentInterval': adjustment > 0 ? adjustment : undefined,
    'solver.keepBest': (data.number('cg2dUseMinResSol', wholeNumber(0, 1)) ?? Number(flatPlane)) === 1,
  };
}

function coriolisScheme(data: Settings): string {
  const vector = data.flag('vectorInvariantMomentum') ?? false;
  const schemes = CORIOLIS_SCHEMES[vector ? 'vector-invariant' : 'flux'];
  const wetPoints = data.flag('useJamartWetPoints') ?? false;
  const averaged = !vector && (data.flag('useEnergyConservingCoriolis') ?? false);
  const number =
    data.number('selectCoriScheme', wholeNumber(0, schemes.length - 1)) ?? Number(wetPoints) + 2 * Number(averaged);
  if (wetPoints && !schemes[number].endsWith('wet-points'))
    data.fail('useJamartWetPoints', 'contradicts selectCoriScheme.');
  if (averaged && number < 2) data.fail('useEnergyConservingCoriolis', 'contradicts selectCoriScheme.');
  return data.flag('useCDscheme') ? 'c-d' : schemes[number];
}

function rotation(data: Settings, { dtMomentum }: Clock, grid: Grid): Flat {
  const period = data.number('rotationPeriod');
  // rCD = 1 - dt / tauCD is the share of the D-grid flow that outlasts a step.
  const kept = data.number('rCD', { text: 'below 1', holds: (share) => share < 1 }) ?? -1;
  const options: Flat = {
    'rotation.omega': data.number('omega') ?? (period === undefined ? undefined : period && (2 * Math.PI) / period),
    'rotation.scheme': coriolisScheme(data),
    'rotation.cdTimescale': kept >= 0 ? dtMomentum / (1 - kept) : data.number('tauCD', NON_NEGATIVE) || undefined,
  };
  if (data.has('select3dCoriScheme')) options['rotation.cosineTerms'] = data.number('select3dCoriScheme') !== 0;
  if (data.flag('useCoriolis') === false) options['rotation.kind'] = 'none';
  else if (grid.kind === 'curvilinear' && !grid.horizontal.geographic && (data.number('selectCoriMap') ?? -1) === -1) {
    data.fail(
      'selectCoriMap',
      'must be set to 0 or 1: the grid file is in metres, and MITgcm would take y as latitude.',
    );
  }
  return options;
}

function momentum(data: Settings, grid: Grid): Flat {
  const options: Flat = {};
  const interpolation = either(data, 'upwindVorticity', 'highOrderVorticity');
  if (interpolation) {
    options['momentum.vorticityInterpolation'] = interpolation === 'upwindVorticity' ? 'upwind' : 'high-order';
  }
  const [scheme, sadourny] = [data.number('selectVortScheme'), data.flag('SadournyCoriolis')];
  if (sadourny && (scheme ?? 2) !== 2) data.fail('SadournyCoriolis', 'contradicts selectVortScheme.');
  if (scheme === undefined && (sadourny || interpolation)) {
    options['momentum.vorticityScheme'] = sadourny ? 'energy-conserving' : 'enstrophy-conserving';
  }
  if (data.flag('metricTerms') === false) {
    if (data.number('selectMetricTerms')) data.fail('metricTerms', 'contradicts selectMetricTerms.');
    options['momentum.metricTerms'] = 'none';
  }
  if (grid.kind === 'cartesian') options['momentum.deepMetricTerms'] = false;
  if (data.flag('momViscosity') !== false) return options;
  const zero = [
    'viscosity.horizontal',
    'viscosity.biharmonic',
    'viscosity.vertical',
    'bottomDrag.linear',
    'bottomDrag.quadratic',
  ];
  return { ...options, ...Object.fromEntries(zero.map((path) => [path, 0])), 'viscosity.implicit': false };
}

/** One value for all levels under any of its three names, or one for each level. */
function verticalMixing(source: Source, nr: number, list: string, ...single: string[]): unknown {
  const { data } = source;
  const name = data.oneOf(list, ...single);
  if (name !== list || !data.has(list)) return data.number(name, NON_NEGATIVE);
  const values = source.list(list, nr).filter((value) => value !== undefined);
  if (values.length < nr) data.fail(list, `needs a value for each of ${nr} levels; found ${values.length}.`);
  return values.map((value) => checkNumber(data.where(list), value, NON_NEGATIVE));
}

function fluid(source: Source, grid: Grid): Flat {
  const { data } = source;
  const equation = data.text('eosType')?.toUpperCase() ?? 'LINEAR';
  if (grid.fluid === 'atmosphere' && equation !== 'IDEALG' && equation !== 'LINEAR') {
    data.fail('eosType', `must be 'IDEALG' in the atmosphere; found '${equation}'.`);
  }
  const rhoNil = data.number('rhoNil', POSITIVE) ?? MITGCM_DENSITY;
  const thetaDiffusivity = verticalMixing(source, grid.nr, 'diffKrNrT', 'diffKrT', 'diffKzT', 'diffKpT');
  return {
    ...Object.fromEntries(Object.entries(readAir(data)).map(([name, value]) => [`air.${name}`, value])),
    'density.equation':
      grid.fluid === 'ocean' ? chosen(data.where('eosType'), PARAMETERS.density.equation, equation) : undefined,
    'density.linearReference': rhoNil,
    'density.reference': data.number('rhoConst', POSITIVE) ?? rhoNil,
    'density.referenceTheta': readReference(source, 'tRef', grid.vertical),
    'density.referenceSalt': readReference(source, 'sRef', grid.vertical),
    'viscosity.vertical': verticalMixing(source, grid.nr, 'viscArNr', 'viscAr', 'viscAz', 'viscAp'),
    'theta.verticalDiffusivity': thetaDiffusivity,
    'salt.verticalDiffusivity':
      verticalMixing(source, grid.nr, 'diffKrNrS', 'diffKrS', 'diffKzS', 'diffKpS') ?? thetaDiffusivity,
  };
}

function advectionSwitches(data: Settings, options: Flat): Flat {
  const off = Object.entries({ theta: 'temp', salt: 'salt' }).filter(
    ([, name]) => data.flag(`${name}Advection`) === false,
  );
  for (const [tracer, name] of off) {
    const scheme = (options[`${tracer}.advection`] ?? 'centred') as AdvectionScheme;
    if (options[`${tracer}.stepping`] === false || needsAdamsBashforth(scheme)) continue;
    data.fail(`${name}Advection`, `is false, which etastar steps as with ${name}AdvScheme=2. Set that too.`);
  }
  return Object.fromEntries(off.map(([tracer]) => [`${tracer}.advection`, 'none']));
}

/** Everything in `data` but the grid and the files of fields. */
export function readOptions(source: Source, grid: Grid, clock: Clock): Flat {
  const { data } = source;
  const plain = readRows(data, 'data');
  const options = {
    ...plain,
    ...stepping(data, clock, grid),
    ...rotation(data, clock, grid),
    ...fluid(source, grid),
    ...momentum(data, grid),
    ...advectionSwitches(data, plain),
  };
  for (const [path, row] of parameterRows()) options[path] ??= row.mitgcmDefault;
  return options;
}
