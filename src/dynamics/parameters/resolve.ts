import { checkNames, describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';
import type { Grid } from '../../grid/grid.js';
import type { Parameter } from './parameter.js';
import { PARAMETERS, PASSIVE_TRACER } from './table.js';

type Given<T> = T extends Parameter<infer G, unknown> ? G : { readonly [K in keyof T]?: Given<T[K]> };
type Held<T> = T extends Parameter<unknown, infer H> ? H : { readonly [K in keyof T]: Held<T[K]> };

export type TracerOptions = Given<typeof PASSIVE_TRACER>;
export type TracerParameters = Held<typeof PARAMETERS.theta>;

/** What a user writes: grouped, and all optional but the time step. */
export type ParameterOptions = Given<typeof PARAMETERS> & {
  readonly dt: number;
  /** Passive tracers by name. */
  readonly tracers?: Readonly<Record<string, TracerOptions>>;
};

/** Every parameter with its value. This is itself a valid ParameterOptions, and resolves to itself. */
export type Parameters = Held<typeof PARAMETERS> & {
  readonly tracers: Readonly<Record<string, Held<typeof PASSIVE_TRACER>>>;
};

export interface Group {
  readonly [name: string]: Parameter | Group;
}

export function isParameter(entry: Parameter | Group): entry is Parameter {
  return typeof entry.check === 'function';
}

/** The table as a list of rows, each with its dotted path. */
export function parameterRows(group: Group = PARAMETERS, prefix = ''): [string, Parameter][] {
  return Object.entries(group).flatMap(([name, entry]): [string, Parameter][] =>
    isParameter(entry) ? [[prefix + name, entry]] : parameterRows(entry, `${prefix}${name}.`),
  );
}

type Values = Record<string, unknown>;

function fill(group: Group, given: unknown, prefix: string, levels: number): Values {
  checkNames(prefix.slice(0, -1) || 'The model', given, Object.keys(group));
  const entries = Object.entries(group).map(([name, entry]) => {
    const value = (given as Values)[name];
    if (!isParameter(entry)) return [name, fill(entry, value ?? {}, `${prefix}${name}.`, levels)];
    const chosen = value === undefined ? entry.default : value;
    return [name, chosen === undefined ? undefined : entry.check(prefix + name, chosen, levels)];
  });
  return Object.fromEntries(entries);
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };
type Draft = { -readonly [K in keyof Parameters]: Mutable<Parameters[K]> };

/** The defaults that follow from other parameters. */
function derive(p: Draft, grid: Grid): void {
  const ocean = grid.fluid === 'ocean';
  p.time.dtMomentum ??= p.dt;
  p.time.dtTracer ??= p.dt;
  p.time.dtSurface ??= p.time.dtMomentum;
  p.surface.gravity ??= p.gravity;
  p.rotation.cdTimescale ??= p.time.dtMomentum;
  p.rotation.cdEpsAB ??= p.time.epsAB;
  p.density.reference ??= ocean ? 999.8 : 1;
  p.density.linearReference ??= p.density.reference;
  p.density.referenceTheta ??= new Float64Array(grid.nr).fill(ocean ? 20 : 300);
  p.density.referenceSalt ??= new Float64Array(grid.nr).fill(ocean ? 30 : 0);
  p.mixing.adjustmentInterval ??= p.dt;
  p.freshWater.density ??= p.density.reference;
  p.freshWater.referenceSalinity ??= p.freshWater.as === 'volume' ? -1 : 35;
  p.shapiroFilter.saltOrder ??= p.shapiroFilter.thetaOrder;
  p.shapiroFilter.flowTimescale ??= p.time.dtMomentum;
  p.shapiroFilter.tracerTimescale ??= p.time.dtTracer;
}

const RESERVED_NAMES = ['u', 'v', 'w', 'eta', 'theta', 'salt', 'phiNH', 'time', 'iteration', 'tracers'];

function checkTracerName(name: string): string {
  if (/^[A-Za-z][A-Za-z0-9_]{0,63}$/.test(name) && !RESERVED_NAMES.includes(name) && !(name in {})) return name;
  throw new InputError(
    `A tracer cannot be called ${describeValue(name)}. Use a letter followed by letters, digits or _, ` +
      `and none of ${RESERVED_NAMES.join(', ')}.`,
  );
}

/** Checks each option against the table and fills in the defaults. */
export function resolveParameters(options: ParameterOptions, grid: Grid): Parameters {
  const { tracers = {}, ...rest } = options;
  const draft = fill(PARAMETERS, rest, '', grid.nr) as Draft;
  if (draft.dt === undefined) throw new InputError('The model needs dt, its time step in seconds.');
  derive(draft, grid);
  checkNames('tracers', tracers, Object.keys(tracers ?? {}));
  const passive = Object.entries(tracers).map(([name, given]) => {
    return [checkTracerName(name), fill(PASSIVE_TRACER, given, `tracers.${name}.`, grid.nr)];
  });
  return { ...draft, tracers: Object.fromEntries(passive) } as Parameters;
}
