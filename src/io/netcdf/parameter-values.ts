// Walks a model's parameters beside the table that describes them.
import { isPeriodic, type Parameter } from '../../dynamics/parameters/parameter.js';
import { parameterRows, type Parameters } from '../../dynamics/parameters/resolve.js';
import { PASSIVE_TRACER } from '../../dynamics/parameters/table.js';
import type { FieldSource, Sampling } from '../../grid/sampling.js';

export interface ParameterValue {
  /** Dotted, as in viscosity.horizontal or tracers.dye.advection. */
  readonly path: string;
  readonly row: Parameter;
  readonly value: unknown;
}

type Tree = Record<string, unknown>;

/** Every parameter that has a value, those of the passive tracers included. */
export function parameterValues(parameters: Parameters): ParameterValue[] {
  const ofTracers = Object.keys(parameters.tracers).flatMap((name) =>
    parameterRows(PASSIVE_TRACER, `tracers.${name}.`),
  );
  return [...parameterRows(), ...ofTracers]
    .map(([path, row]) => ({
      path,
      row,
      value: path.split('.').reduce<unknown>((tree, name) => (tree as Tree)[name], parameters),
    }))
    .filter(({ value }) => value !== undefined);
}

/** The values in their groups again, as a user writes them. */
export function grouped(values: readonly Pick<ParameterValue, 'path' | 'value'>[]): Tree {
  const root: Tree = {};
  for (const { path, value } of values) {
    const names = path.split('.');
    const group = names.slice(0, -1).reduce((tree, name) => (tree[name] ??= {}) as Tree, root);
    group[names.at(-1)!] = value;
  }
  return root;
}

/** The value, with each field in it that is more than one number replaced. Periodic forcing has one for each record. */
export function mapFields({ row, value }: ParameterValue, replace: (source: FieldSource) => unknown): unknown {
  if (row.kind !== 'field' && row.kind !== 'forcing') return value;
  const one = (source: FieldSource): unknown => (typeof source === 'number' ? source : replace(source));
  return isPeriodic(value) ? { records: value.records.map(one), interval: value.interval } : one(value as FieldSource);
}

export function samplingOf({ path, row }: ParameterValue): Sampling {
  return { name: path, position: row.position ?? 'c', surface: row.surface ?? false };
}
