// From etastar's options to MITgcm's names. Where MITgcm lacks an option, it gets the nearest one that it has.
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import { ADVECTION_SCHEMES, PARAMETERS } from '../../dynamics/parameters/table.js';
import type { Grid } from '../../grid/grid.js';
import { DRY_AIR } from '../../terms/atmosphere.js';
import type { Entries } from './namelist/format.js';
import type { Value } from './namelist/settings.js';
import { NEVER } from './read-packages.js';
import { CORIOLIS_SCHEMES, plainRows, valueAt, type NamelistFile } from './rows.js';

const LARGEST_INTEGER = 2 ** 31 - 1;

/** The plain rows of a file, but for those at MITgcm's default and the choices that it has no value for. */
export function plainEntries(p: Parameters, file: NamelistFile): Entries {
  const entries = plainRows(file).map(([path, row]) => {
    const value = valueAt(p, path) as Value | undefined;
    if (Object.is(value, row.mitgcmDefault ?? row.default)) return [row.mitgcm, undefined];
    if (path.endsWith('maxIterations')) return [row.mitgcm, Math.min(value as number, LARGEST_INTEGER)];
    return [row.mitgcm, row.choices ? (row.choices[value as string] ?? undefined) : value];
  });
  return Object.fromEntries(entries);
}

const when = <T>(condition: boolean, value: T): T | undefined => (condition ? value : undefined);
const unless = <T>(usual: T, value: T): T | undefined => when(!Object.is(value, usual), value);

function stepping(p: Parameters): Entries {
  const lid = p.surface.kind === 'rigid-lid';
  return {
    deltaT: p.dt,
    deltaTMom: unless(p.dt, p.time.dtMomentum),
    deltaTtracer: unless(p.dt, p.time.dtTracer),
    deltaTFreeSurf: unless(p.time.dtMomentum, p.time.dtSurface),
    baseTime: unless(0, p.time.origin),
    momForcingOutAB: when(!p.time.momentumForcingInAB, 1),
    tracForcingOutAB: when(!p.time.tracerForcingInAB, 1),
    rigidLid: lid,
    implicitFreeSurface: !lid,
    ...(lid && { useRealFreshWaterFlux: undefined }),
    nonlinFreeSurf: when(p.surface.kind === 'nonlinear', 4),
    exactConserv: when(p.surface.exactConservation && !lid, true),
    nonHydrostatic: when(p.verticalBalance === 'non-hydrostatic', true),
    quasiHydrostatic: when(p.verticalBalance === 'quasi-hydrostatic', true),
    cAdjFreq: when(p.mixing.convectiveAdjustment, p.mixing.adjustmentInterval),
    cg2dUseMinResSol: Number(p.solver.keepBest),
  };
}

function flow({ rotation, momentum }: Parameters, grid: Grid): Entries {
  const schemes = CORIOLIS_SCHEMES[momentum.form];
  const nearest = rotation.scheme === 'energy-conserving' ? 'averaged' : 'wet-points';
  const dGrid = rotation.scheme === 'c-d';
  const vector = momentum.form === 'vector-invariant';
  const plane = rotation.kind === 'auto' && grid.kind === 'curvilinear' && !grid.horizontal.geographic;
  return {
    ...(plane && { selectCoriMap: 1 }),
    useCoriolis: when(rotation.kind === 'none', false),
    omega: unless(PARAMETERS.rotation.omega.default, rotation.omega),
    selectCoriScheme: when(!dGrid, schemes.indexOf(schemes.includes(rotation.scheme) ? rotation.scheme : nearest)),
    useCDscheme: when(dGrid, true),
    tauCD: when(dGrid, rotation.cdTimescale),
    epsAB_CD: when(dGrid, rotation.cdEpsAB),
    selectVortScheme: when(vector, PARAMETERS.momentum.vorticityScheme.choices?.[momentum.vorticityScheme] as number),
    upwindVorticity: when(vector && momentum.vorticityInterpolation === 'upwind', true),
    highOrderVorticity: when(vector && momentum.vorticityInterpolation === 'high-order', true),
  };
}

function fluid(p: Parameters, grid: Grid): Entries {
  const mixing = (single: string, list: string, values: Float64Array): Entries =>
    values.every((value) => Object.is(value, values[0])) ? { [single]: values[0] } : { [list]: values };
  return {
    eosType: grid.fluid === 'ocean' ? (PARAMETERS.density.equation.choices?.[p.density.equation] as string) : 'IDEALG',
    atm_Cp: unless(DRY_AIR.heatCapacity, p.air.heatCapacity),
    atm_Rd: when(p.air.kappa !== DRY_AIR.kappa, p.air.kappa * p.air.heatCapacity),
    atm_Po: unless(DRY_AIR.referencePressure, p.air.referencePressure),
    tRef: p.density.referenceTheta,
    sRef: p.density.referenceSalt,
    ...mixing('viscAr', 'viscArNr', p.viscosity.vertical),
    ...mixing('diffKrT', 'diffKrNrT', p.theta.verticalDiffusivity),
    ...mixing('diffKrS', 'diffKrNrS', p.salt.verticalDiffusivity),
    tempAdvection: when(p.theta.advection === 'none', false),
    saltAdvection: when(p.salt.advection === 'none', false),
    selectPenetratingSW: Number(p.forcing.sunlight !== undefined),
    ...(p.forcing.surfaceTheta === undefined && { tauThetaClimRelax: undefined }),
    ...(p.forcing.surfaceSalt === undefined && { tauSaltClimRelax: undefined }),
  };
}

/** Everything for `data` but the grid, the files of fields and the length of the run. */
export function optionEntries(p: Parameters, grid: Grid): Entries {
  return { ...plainEntries(p, 'data'), ...stepping(p), ...flow(p, grid), ...fluid(p, grid) };
}

export function tracerEntries({ tracers }: Parameters, initialFile: (name: string) => string | undefined): Entries {
  const entries: Entries = { PTRACERS_numInUse: Object.keys(tracers).length };
  Object.entries(tracers).forEach(([name, tracer], index) => {
    const n = index + 1;
    entries[`PTRACERS_names(${n})`] = name;
    entries[`PTRACERS_advScheme(${n})`] = ADVECTION_SCHEMES[tracer.advection] ?? 0;
    entries[`PTRACERS_diffKh(${n})`] = tracer.horizontalDiffusivity;
    entries[`PTRACERS_diffK4(${n})`] = tracer.biharmonicDiffusivity;
    entries[`PTRACERS_diffKrNr(:,${n})`] = tracer.verticalDiffusivity;
    entries[`PTRACERS_startStepFwd(${n})`] = when(!tracer.stepping, NEVER);
    entries[`PTRACERS_initialFile(${n})`] = initialFile(name);
  });
  return entries;
}
