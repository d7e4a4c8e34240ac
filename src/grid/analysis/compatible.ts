/** Whether two fields may be combined. */
import { isDeepStrictEqual } from 'node:util';
import { InputError, PositionError } from '../../errors.js';
import { POSITION_NAMES, type Axis, type Position } from '../../stencil/position.js';
import type { Grid } from '../grid.js';
import { INDEX_NAMES, type Patch, type Span } from './region.js';

const twins = new WeakMap<Grid, WeakSet<Grid>>();

/** A definition without its undefined entries, which a saved grid does not bring back, and with -0 as 0. */
function essence(value: unknown): unknown {
  if (value instanceof Float64Array) return value.map((number) => number + 0);
  if (typeof value !== 'object' || value === null) return value === 0 ? 0 : value;
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(entries.map(([key, entry]) => [key, essence(entry)]));
}

/** True for grids with equal definitions, such as those of a model and its branch. */
export function sameGrid(a: Grid, b: Grid): boolean {
  if (a === b || twins.get(a)?.has(b)) return true;
  if (!isDeepStrictEqual(essence(a.definition), essence(b.definition))) return false;
  twins.set(a, (twins.get(a) ?? new WeakSet<Grid>()).add(b));
  return true;
}

export function checkSameGrid(a: Patch, b: Patch): void {
  if (sameGrid(a.grid, b.grid)) return;
  const how = `${a.grid}` === `${b.grid}` ? 'their spacing, depth or walls differ' : `${a.grid} and ${b.grid}`;
  throw new InputError(`${a.name} and ${b.name} lie on different grids: ${how}.`);
}

export function misplaced(patch: Patch, wanted: Position, reason: string): PositionError {
  return new PositionError(
    `${reason}, but ${patch.name} lies on ${POSITION_NAMES[patch.position]}. ` +
      `Move it first: field.interpolate('${wanted}').`,
  );
}

export function sameSpan(a: Span, b: Span): boolean {
  return a.first === b.first && a.count === b.count && a.role === b.role;
}

export function differentSelections(a: Patch, b: Patch, axis: Axis): InputError {
  const text = ({ first, count, role }: Span): string => {
    const cells = `${INDEX_NAMES[axis]} = ${first}${role === 'picked' ? '' : ` to ${first + count - 1}`}`;
    return role === 'absent'
      ? 'no levels'
      : role === 'kept' || role === 'picked'
        ? cells
        : `been ${role} over ${cells}`;
  };
  return new InputError(
    `${a.name} has ${text(a.region[axis])}, but ${b.name} has ${text(b.region[axis])}. ` +
      'Select the same points of both. In arithmetic, field.values pairs the numbers whatever their place.',
  );
}

/** For the components of a vector, and for the frames of a series. */
export function checkSameRegion(a: Patch, b: Patch): void {
  checkSameGrid(a, b);
  for (const axis of ['x', 'y', 'z'] as const) {
    if (!sameSpan(a.region[axis], b.region[axis])) throw differentSelections(a, b, axis);
  }
}
