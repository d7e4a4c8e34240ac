/** Points, levels, sections and ranges of a field. */
import { checkNames, checkNumber, isArray, wholeNumber, type Range } from '../../checks.js';
import { InputError } from '../../errors.js';
import { AXES, staggerOf, type Axis } from '../../stencil/position.js';
import { formatNumber } from '../../text.js';
import { RADIANS_PER_DEGREE } from '../horizontal.js';
import { checkAxes } from './integrals.js';
import { axisCoordinate, axisUnit, INDEX_NAMES, indexer, tabulate, type Patch, type Span } from './region.js';

/** One place, which drops the axis, or the two ends of a range, both included. */
export type Place = number | readonly [number, number];

/** By coordinate (x, y, z), which takes the nearest point, or by the grid's own indices (i, j, k), from 0. */
export type Selection = { readonly [Name in 'x' | 'y' | 'z' | 'i' | 'j' | 'k']?: Place };

function ends(name: string, place: Place, range?: Range): number[] {
  if (!isArray(place)) return [checkNumber(name, place, range)];
  const values = Array.from(place, (value) => checkNumber(name, value, range));
  if (values.length !== 2) throw new InputError(`A range of ${name} has two ends; found ${values.length} values.`);
  return values.sort((a, b) => a - b);
}

function byIndex(name: string, place: Place, { first, count }: Span): Span {
  const [low, high] = ends(name, place, wholeNumber(first, first + count - 1));
  return high === undefined
    ? { first: low, count: 1, role: 'picked' }
    : { first: low, count: high - low + 1, role: 'kept' };
}

function byCoordinate({ grid, position, region, name }: Patch, axis: Axis, place: Place): Span {
  const { first, count } = region[axis];
  const [point, edge] = [axisCoordinate(grid, axis, staggerOf(position)[axis]), axisCoordinate(grid, axis, true)];
  const [start, end] = [edge(first), edge(first + count)].sort((a, b) => a - b);
  const [low, high] = ends(axis, place);
  const slack = 1e-9 * (end - start);
  const turns = axis === 'x' && grid.horizontal.geographic ? [0, -360, 360] : [0];
  const indices = Array.from({ length: count }, (_, n) => first + n);
  const outside = (problem: string): InputError =>
    new InputError(
      `${axis} = ${[low, high].filter((value) => value !== undefined).join(' to ')} ${problem}: ${name} runs from ` +
        `${formatNumber(start, 6)} to ${formatNumber(end, 6)} ${axisUnit(grid, axis)}.` +
        (axis === 'z' && grid.fluid === 'ocean' && low >= 0 ? ' z is negative below sea level.' : ''),
    );
  if (high === undefined) {
    const target = turns.map((turn) => low + turn).find((value) => value >= start - slack && value <= end + slack);
    if (target === undefined) throw outside('lies outside the field');
    const distances = indices.map((n) => Math.abs(point(n) - target));
    return { first: first + smallestAt(distances), count: 1, role: 'picked' };
  }
  const inside = indices.filter((n) => turns.some((t) => point(n) >= low + t - slack && point(n) <= high + t + slack));
  if (inside.length === 0) throw outside('holds no point');
  if (inside.at(-1)! - inside[0] >= inside.length) throw outside('crosses the seam, so take it in two parts');
  return { first: inside[0], count: inside.length, role: 'kept' };
}

function smallestAt(values: ArrayLike<number>): number {
  let best = 0;
  for (let n = 1; n < values.length; n++) if (values[n] < values[best]) best = n;
  return best;
}

/** On a curvilinear grid, a pair of coordinates finds a column. */
function nearestColumn(patch: Patch, { x, y }: Selection): Selection {
  if (typeof x !== 'number' || typeof y !== 'number') {
    throw new InputError('On a curvilinear grid, select lines and ranges by i and j, or one column by both x and y.');
  }
  checkAxes(patch, ['x', 'y']);
  const { grid, region, position } = patch;
  const [at, { geographic, radius, dxF, dyF }] = [grid.coordinates(position), grid.horizontal];
  const inSpace = (a: number, b: number): number[] => {
    const [lon, lat] = [a * RADIANS_PER_DEGREE, b * RADIANS_PER_DEGREE];
    const unit = [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
    return geographic ? unit.map((part) => part * radius) : [a, b];
  };
  const target = inSpace(checkNumber('x', x), checkNumber('y', y));
  const distances = tabulate({ ...region, z: { first: 0, count: 1, role: 'absent' } }, (i, j) =>
    Math.hypot(...inSpace(at.x(i, j), at.y(i, j)).map((part, n) => part - target[n])),
  );
  const n = smallestAt(distances);
  const [i, j] = [region.x.first + (n % region.x.count), region.y.first + Math.floor(n / region.x.count)];
  if (distances[n] > Math.hypot(dxF(i, j), dyF(i, j))) throw new InputError(`(${x}, ${y}) lies outside ${patch.name}.`);
  return { x: undefined, y: undefined, i, j };
}

export function select(patch: Patch, given: Selection): Patch {
  checkNames('A selection', given, ['x', 'y', 'z', 'i', 'j', 'k']);
  const twice = AXES.find((axis) => given[axis] !== undefined && given[INDEX_NAMES[axis]] !== undefined);
  if (twice) throw new InputError(`Select by ${twice} or by ${INDEX_NAMES[twice]}, not both.`);
  const needsSearch = patch.grid.kind === 'curvilinear' && (given.x ?? given.y) !== undefined;
  const selection = needsSearch ? { ...given, ...nearestColumn(patch, given) } : given;
  const region = { ...patch.region };
  for (const axis of AXES) {
    const [coordinate, index] = [selection[axis], selection[INDEX_NAMES[axis]]];
    if (coordinate !== undefined || index !== undefined) checkAxes(patch, axis);
    if (index !== undefined) region[axis] = byIndex(INDEX_NAMES[axis], index, region[axis]);
    if (coordinate !== undefined) region[axis] = byCoordinate(patch, axis, coordinate);
  }
  const at = indexer(patch.region);
  return { ...patch, region, values: tabulate(region, (i, j, k) => patch.values[at(i, j, k)]) };
}
