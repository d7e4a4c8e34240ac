// What a result came from: versions, options, and hashes of the inputs and of the state.
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SAMPLED_FROM } from '../dynamics/parameters/copies.js';
import { resolveParameters, type ParameterOptions } from '../dynamics/parameters/resolve.js';
import type { Restart } from '../dynamics/restart.js';
import type { Setup } from '../dynamics/setup.js';
import type { Grid } from '../grid/grid.js';
import { sample, type FieldSource, type RowReader } from '../grid/sampling.js';
import { VERSION } from '../version.js';
import { FILE_CREDITS, type FileCredit } from './netcdf/credit.js';
import { hashBytes, hashRows, hashTree } from './netcdf/digest.js';
import { grouped, mapFields, parameterValues, samplingOf, type ParameterValue } from './netcdf/parameter-values.js';
import { Bytes } from './netcdf/source.js';

/** Plain data that JSON can hold. Every hash is a SHA-256. */
export interface Provenance {
  readonly versions: { readonly etastar: string; readonly node: string };
  readonly grid: { readonly summary: string; readonly sha256: string };
  /** Those that differ from their defaults. A field stands as the hash of its values on the grid. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly files: readonly FileCredit[];
  readonly packages: readonly string[];
  readonly iteration: number;
  /** Model time in seconds. */
  readonly time: number;
  /** Of every field that one step hands to the next. */
  readonly state?: { readonly sha256: string };
}

/** Depends on the names and bits of the fields alone: not on their order, the machine or the number of processes. */
export function stateHash({ fields }: Restart, grid: Grid): string {
  const hashes = Object.entries(fields).map(([name, { data, surface }]) => [name, hashRows(data, grid, surface)]);
  return hashTree(Object.fromEntries(hashes));
}

/** A default may follow from other options, so the test is whether leaving this one out would change it. */
function isDefault(entry: ParameterValue, all: readonly ParameterValue[], grid: Grid): boolean {
  const { path, row, value } = entry;
  if (path === 'dt' || row.kind === 'field' || row.kind === 'forcing') return false;
  if (row.default !== undefined) return isDeepStrictEqual(value, row.check(path, row.default, grid.nr));
  const without = resolveParameters(grouped(all.filter((other) => other !== entry)) as ParameterOptions, grid);
  return isDeepStrictEqual(value, parameterValues(without).find((other) => other.path === path)?.value);
}

function plain(value: unknown): unknown {
  if (!(value instanceof Float64Array)) return value;
  return value.every((item) => item === value[0]) ? value[0] : [...value];
}

/**
 * `inputs` are the paths of files that were read. Functions from readNetcdf credit their own files: those among the
 * parameters by themselves, and others, such as the one that gave the grid's depth, if they are listed in `inputs`.
 */
export function provenance(setup: Setup, inputs: readonly (string | object)[] = []): Provenance {
  const { grid, parameters, restart } = setup;
  const files = new Map<string, FileCredit>();
  const credit = (input: string | object): void => {
    const file =
      typeof input === 'string'
        ? { name: basename(input), sha256: Bytes.use(input, (bytes) => hashBytes(bytes)) }
        : FILE_CREDITS.get(SAMPLED_FROM.get(input) ?? input);
    if (file) files.set(`${file.name}\0${file.sha256}`, { ...file });
  };
  inputs.forEach(credit);

  const hashed = (entry: ParameterValue, source: FieldSource): { sha256: string } => {
    credit(source as object);
    const sampling = samplingOf(entry);
    const data: RowReader = { origin: entry.path, readRows: (rows) => sample(source, grid, { ...sampling, rows }) };
    return { sha256: hashRows(data, grid, sampling.surface) };
  };
  const all = parameterValues(parameters);
  const changed = all
    .filter((entry) => !isDefault(entry, all, grid))
    .map((entry) => ({ path: entry.path, value: plain(mapFields(entry, (source) => hashed(entry, source))) }));
  const tracers = Object.keys(parameters.tracers).map((name) => ({ path: `tracers.${name}`, value: {} }));
  const iteration = restart?.iteration ?? 0;
  return {
    versions: { etastar: VERSION, node: process.versions.node },
    grid: { summary: String(grid), sha256: hashTree(grid.definition) },
    options: grouped([...tracers, ...changed]),
    files: [...files.keys()].sort().map((key) => files.get(key)!),
    packages: [...(setup.packageNames ?? [])],
    iteration,
    time: parameters.time.origin + iteration * parameters.dt,
    ...(restart && { state: { sha256: stateHash(restart, grid) } }),
  };
}
