import { isDeepStrictEqual } from 'node:util';
import type { Grid } from '../../grid/grid.js';
import {
  isParameter,
  parameterRows,
  resolveParameters,
  type Group,
  type ParameterOptions,
  type Parameters,
} from './resolve.js';
import { PARAMETERS, PASSIVE_TRACER } from './table.js';

type Values = Record<string, unknown>;

function merge(group: Group, base: Values, changes: unknown): unknown {
  // Anything odd is passed on as it is, for resolveParameters to refuse.
  if (typeof changes !== 'object' || changes === null) return changes;
  const merged = { ...base };
  for (const [name, value] of Object.entries(changes)) {
    const entry = Object.hasOwn(group, name) ? group[name] : undefined;
    merged[name] = entry && !isParameter(entry) ? merge(entry, (base[name] ?? {}) as Values, value ?? {}) : value;
  }
  return merged;
}

/** Options with some of them replaced, group by group. Entries outside the parameter table are replaced whole. */
export function mergeOptions<T extends Partial<ParameterOptions>>(base: T, changes: Partial<T>): T {
  const tracers = Object.fromEntries(Object.keys(changes.tracers ?? {}).map((name) => [name, PASSIVE_TRACER]));
  return merge({ ...PARAMETERS, tracers }, base, changes) as T;
}

/** Parameters with changes. One that only followed another, as dtMomentum follows dt, goes on following it. */
export function amendParameters(p: Parameters, changes: Partial<ParameterOptions>, grid: Grid): Parameters {
  let loosened: ParameterOptions = p;
  for (const [path, row] of parameterRows()) {
    const [group, name] = path.split('.');
    if (row.default !== undefined || row.kind !== 'number' || name === undefined) continue;
    const without = mergeOptions(loosened, { [group]: { [name]: undefined } });
    const valueIn = (parameters: Parameters): unknown => (parameters as unknown as Record<string, Values>)[group][name];
    if (isDeepStrictEqual(valueIn(resolveParameters(without, grid)), valueIn(p))) loosened = without;
  }
  return resolveParameters(mergeOptions(loosened, changes), grid);
}
