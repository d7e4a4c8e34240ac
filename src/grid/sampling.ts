import { describeValue, isArray } from '../checks.js';
import { InputError, PositionError } from '../errors.js';
import { POSITION_NAMES, staggerOf, type Position, type Rows } from '../stencil/position.js';
import { sameGrid } from './analysis/compatible.js';
import type { Field } from './field.js';
import type { Grid } from './grid.js';
import type { CellKind } from './topography.js';

/** x and y in metres or degrees; z in metres (negative below sea level) or, in the atmosphere, pressure in Pa. */
export type PositionFunction = (x: number, y: number, z: number) => number;

/** Values that are read only when asked for, so that a process never holds more than its own rows. */
export interface RowReader {
  /** Names the origin in messages: a file, say. */
  readonly origin: string;
  /** The given rows: x fastest, then y, then level. In a fresh array, or in `spare` if the caller offers one of that size. */
  readRows(rows: Rows, spare?: Float64Array): Float64Array;
}

/** Wherever a field is wanted: one number, all values, one value for each level, a function of position, or a field. */
export type FieldSource = number | ArrayLike<number> | PositionFunction | Field | RowReader;

export interface Sampling {
  readonly position: Position;
  readonly surface: boolean;
  /** Names the field in messages. */
  readonly name: string;
  readonly rows?: Rows;
}

export function isRowReader(source: unknown): source is RowReader {
  return typeof (source as RowReader | undefined)?.readRows === 'function';
}

function isField(source: unknown): source is Field {
  return typeof source === 'object' && source !== null && 'position' in source && 'grid' in source;
}

function fromFunction(
  f: PositionFunction,
  grid: Grid,
  { position, surface, name }: Sampling,
  rows: Rows,
): Float64Array {
  const { x, y } = grid.coordinates(position);
  const { rF, rC } = grid.vertical;
  const heights = surface ? rF.subarray(0, 1) : staggerOf(position).z ? rF.subarray(0, grid.nr) : rC;
  const values = new Float64Array(grid.nx * rows.count * heights.length);
  let n = 0;
  for (const z of heights) {
    for (let j = rows.first; j < rows.first + rows.count; j++) {
      for (let i = 0; i < grid.nx; i++) values[n++] = checkReturned(name, f(x(i, j), y(i, j), z));
    }
  }
  return values;
}

export function checkReturned(name: string, value: unknown): number {
  if (typeof value === 'number') return value;
  throw new InputError(`The function for ${name} must return a number; it returned ${describeValue(value)}.`);
}

function fromArray(all: ArrayLike<number>, grid: Grid, { surface, name }: Sampling, rows: Rows): Float64Array {
  const { nx, ny } = grid;
  const [levels, size] = [surface ? 1 : grid.nr, nx * rows.count];
  if (all.length !== nx * ny * levels && all.length !== levels) {
    const expected = surface ? `${nx} x ${ny}` : `${nx} x ${ny} x ${levels}`;
    const orProfile = surface ? '' : `, or ${levels} for a profile`;
    throw new InputError(
      `${name} needs ${nx * ny * levels} values (${expected}, x fastest)${orProfile}; found ${all.length}.`,
    );
  }
  // JSON writes a missing value as null, which must not pass for 0.
  const source = all instanceof Float64Array ? all : Float64Array.from(all, (value) => value ?? NaN);
  const values = new Float64Array(size * levels);
  for (let k = 0; k < levels; k++) {
    const start = nx * (rows.first + ny * k);
    if (all.length === levels) values.fill(source[k], size * k, size * (k + 1));
    else values.set(source.subarray(start, start + size), size * k);
  }
  return values;
}

function unmasked(source: FieldSource, grid: Grid, sampling: Sampling, rows: Rows): Float64Array {
  const { position, surface, name } = sampling;
  if (typeof source === 'number') return new Float64Array(grid.nx * rows.count * (surface ? 1 : grid.nr)).fill(source);
  if (typeof source === 'function') return fromFunction(source, grid, sampling, rows);
  if (isArray(source)) return fromArray(source, grid, sampling, rows);
  if (isRowReader(source)) return source.readRows(rows);
  if (!isField(source)) {
    throw new InputError(
      `${name} must be a number, an array, a field or a function of position; found ${describeValue(source)}.`,
    );
  }
  if (!sameGrid(source.grid, grid)) throw new InputError(`The field given for ${name} lies on another grid.`);
  if (source.position !== position) {
    throw new PositionError(
      `${name} lives on ${POSITION_NAMES[position]}, but the field given lies on ${POSITION_NAMES[source.position]}. ` +
        `Move it first: field.interpolate('${position}').`,
    );
  }
  return fromArray(source.values, grid, sampling, rows);
}

/** Above 0 where a point lies in the fluid. Corners are never masked: those on a coast carry values. */
function wetness(grid: Grid, { position, surface }: Sampling, rows: Rows): Float64Array | undefined {
  if (position[0] === 'q') return undefined;
  const kind = (position === 'w' ? 'c' : position[0]) as CellKind;
  if (!surface) return grid.topography.openFractions(kind, rows);
  const [ends, start] = [grid.topography.ends[kind], grid.nx * rows.first];
  return ends.surface.subarray(start, start + grid.nx * rows.count).map((r, n) => r - ends.floor[start + n]);
}

/** Values of a source at a position: x fastest, then y, then level. Land holds 0, whatever the source says there. */
export function sample(source: FieldSource, grid: Grid, sampling: Sampling): Float64Array {
  const rows = sampling.rows ?? { first: 0, count: grid.ny };
  const values = unmasked(source, grid, sampling, rows);
  if (source === 0) return values;
  const wet = wetness(grid, sampling, rows);
  for (let n = 0; n < values.length; n++) {
    if (wet !== undefined && wet[n] === 0) values[n] = 0;
    else if (!Number.isFinite(values[n])) {
      const [i, row] = [n % grid.nx, Math.floor(n / grid.nx)];
      const level = sampling.surface ? '' : `, k=${Math.floor(row / rows.count)}`;
      const origin = isRowReader(source) ? `${source.origin}: ` : '';
      throw new InputError(
        `${origin}${sampling.name} is ${values[n]} in the wet cell i=${i}, j=${rows.first + (row % rows.count)}${level} (counted from 0).`,
      );
    }
  }
  return values;
}
