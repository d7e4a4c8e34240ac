// A model must not feel what happens later to the options that it was given, or to the parameters that it shows.
import { isArray } from '../../checks.js';
import type { Grid } from '../../grid/grid.js';
import { sample, type FieldSource } from '../../grid/sampling.js';
import { isPeriodic, type ForcingSource } from './parameter.js';
import { isParameter, parameterRows, type Group, type Parameters } from './resolve.js';
import { PARAMETERS, PASSIVE_TRACER } from './table.js';

type Values = Record<string, unknown>;

/** The function or array from which some values were taken. */
export const SAMPLED_FROM = new WeakMap<object, object>();

/** Forcing from functions and arrays as its values on the grid, so that a checkpoint or a branch gets the same ones. */
export function withSampledForcing(p: Parameters, grid: Grid): Parameters {
  const forcing: Values = { ...p.forcing };
  for (const [name, { kind, position }] of parameterRows(PARAMETERS.forcing)) {
    if (kind !== 'forcing') continue;
    const sampled = (source: FieldSource): FieldSource => {
      if (typeof source !== 'function' && !isArray(source)) return source;
      const values = sample(source, grid, { position: position!, surface: true, name: `forcing.${name}` });
      SAMPLED_FROM.set(values, SAMPLED_FROM.get(source) ?? source);
      return values;
    };
    const source = forcing[name] as ForcingSource;
    forcing[name] = isPeriodic(source) ? { ...source, records: source.records.map(sampled) } : sampled(source);
  }
  return { ...p, forcing } as Parameters;
}

function frozen(group: Group, values: Values): Values {
  const entries = Object.entries(group).map(([name, entry]) => {
    const value = values[name];
    if (!isParameter(entry)) return [name, frozen(entry, value as Values)];
    return [name, entry.kind === 'profile' ? (value as Float64Array).slice() : value];
  });
  return Object.freeze(Object.fromEntries(entries));
}

/** For users to look at. Arrays cannot be frozen, so the profiles are copies. */
export function frozenCopy(p: Parameters): Parameters {
  const tracers = Object.fromEntries(Object.keys(p.tracers).map((name) => [name, PASSIVE_TRACER]));
  return frozen({ ...PARAMETERS, tracers }, p) as Parameters;
}
