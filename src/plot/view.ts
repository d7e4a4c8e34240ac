/** Which part of a field a plot shows. */
import { describeValue } from '../checks.js';
import { InputError } from '../errors.js';
import { checkSameGrid, differentSelections } from '../grid/analysis/compatible.js';
import { INDEX_NAMES, keptAxes, type Patch } from '../grid/analysis/region.js';
import { select, type Place, type Selection } from '../grid/analysis/selection.js';
import { patchOf } from '../grid/field.js';
import { AXES, type Axis } from '../stencil/position.js';

export const SELECTION_OPTIONS = ['x', 'y', 'z', 'i', 'j', 'k'];

function pick(patch: Patch, axis: Axis, index = patch.region[axis].first): Patch {
  return select(patch, { [INDEX_NAMES[axis]]: index });
}

/** The field under the selection that stands among a plot's options. */
export function selected(field: unknown, options: Selection): Patch {
  const entries = Object.entries(options).filter(([name]) => SELECTION_OPTIONS.includes(name));
  const patch = patchOf('What is plotted', field);
  return entries.length > 0 ? select(patch, Object.fromEntries(entries)) : patch;
}

/** Axes one point long are dropped, and then all levels but the first if three axes remain. */
export function usualView(patch: Patch): Patch {
  const thin = keptAxes(patch.region).filter((axis) => patch.region[axis].count === 1);
  const view = thin.reduce((result, axis) => pick(result, axis), patch);
  return keptAxes(view.region).length === 3 ? pick(view, 'z') : view;
}

function lacking(patch: Patch, what: string): InputError {
  return new InputError(`${what}, but ${patch.name} has ${keptAxes(patch.region).join(' and ') || 'no axis'}.`);
}

export function mapView(patch: Patch): Patch {
  const axes = keptAxes(patch.region);
  if (!axes.includes('x') || !axes.includes('y')) throw lacking(patch, 'A map needs the axes x and y');
  return axes.includes('z') ? pick(patch, 'z') : patch;
}

/** Without a selection, the section runs along x through the middle of the domain. */
export function sectionView(patch: Patch): Patch {
  const [axes, { x, y }] = [keptAxes(patch.region), patch.region];
  if (!axes.includes('z') || axes.length < 2) throw lacking(patch, 'A section needs z and a horizontal axis');
  if (axes.length === 2) return patch;
  return x.count === 1 ? pick(patch, 'x') : pick(patch, 'y', y.first + (y.count >> 1));
}

/** A second field, cut to the level, line and ranges of the first wherever it still has those axes. */
export function onPointsOf(shown: Patch, other: Patch): Patch {
  checkSameGrid(shown, other);
  const selection: Record<string, Place> = {};
  for (const axis of AXES) {
    const { first, count, role } = shown.region[axis];
    if (other.region[axis].role !== 'kept') {
      if (role === 'kept') throw differentSelections(shown, other, axis);
    } else if (role === 'integrated' || role === 'averaged') throw differentSelections(shown, other, axis);
    else if (role === 'absent') selection.k = other.region.z.first;
    else selection[INDEX_NAMES[axis]] = role === 'kept' ? [first, first + count - 1] : first;
  }
  return select(other, selection);
}

export function checkList<T>(what: string, list: readonly T[]): readonly T[] {
  if (Array.isArray(list) && list.length > 0) return list;
  throw new InputError(`${what} takes a list with at least one entry; found ${describeValue(list)}.`);
}
