/** Fields in words. */
import { AXES, POSITION_NAMES, staggerOf, type Axis } from '../../stencil/position.js';
import { formatDuration, formatNumber } from '../../text.js';
import type { Grid } from '../grid.js';
import { wetness } from './measure.js';
import { axesWith, axisCoordinate, cellCount, INDEX_NAMES, keptAxes, type Patch, type Points } from './region.js';

export function wetValues(patch: Patch): Float64Array {
  const wet = wetness(patch);
  return patch.values.filter((_, n) => wet[n] > 0);
}

/** A name as part of a longer one. */
export function term(name: string): string {
  return / [+−×/] /.test(name) ? `(${name})` : name;
}

export function axisName(grid: Grid, axis: Axis): string {
  if (axis === 'z') return grid.fluid === 'ocean' ? 'z' : 'p';
  return grid.kind === 'curvilinear'
    ? INDEX_NAMES[axis]
    : grid.kind === 'cartesian'
      ? axis
      : axis === 'x'
        ? 'longitude'
        : 'latitude';
}

function placeText({ grid, position, region }: Points, axis: Axis): string {
  if (axis !== 'z' && grid.kind === 'curvilinear') return `${INDEX_NAMES[axis]} = ${region[axis].first}`;
  const value = axisCoordinate(grid, axis, staggerOf(position)[axis])(region[axis].first);
  const text = (number: number): string => formatNumber(number, 4);
  if (axis === 'z') return grid.fluid === 'ocean' ? `z = ${text(value)} m` : `p = ${text(value / 100)} hPa`;
  if (grid.kind === 'spherical') return `${text(Math.abs(value))}°${(axis === 'x' ? 'EW' : 'NS')[value < 0 ? 1 : 0]}`;
  return `${axis} = ${Math.abs(value) >= 5000 ? `${text(value / 1000)} km` : `${text(value)} m`}`;
}

/** What became of the axes that a field has lost: ['z = -50 m', 'mean over x']. */
export function placeOf(points: Points): string[] {
  const { grid, region } = points;
  const picked = AXES.filter((axis) => region[axis].role === 'picked' && cellCount(grid, axis) > 1);
  const reductions = (['integrated', 'averaged'] as const).flatMap((role) => {
    const names = axesWith(region, role).map((axis) => axisName(grid, axis));
    return names.length ? [`${role === 'averaged' ? 'mean' : 'integral'} over ${names.join(', ')}`] : [];
  });
  return [...picked.map((axis) => placeText(points, axis)), ...reductions];
}

export function timeOf({ time }: Patch): string[] {
  return time === undefined ? [] : [`t = ${formatDuration(time)}`];
}

export function summary(patch: Patch): string {
  const { name, unit, region, position } = patch;
  const [values, axes] = [wetValues(patch), keptAxes(region)];
  const context = [...placeOf(patch), ...timeOf(patch)];
  const withUnit = (text: string): string => (values.length === 0 ? 'land' : `${text} ${unit}`.trim());
  if (axes.length === 0) {
    return `${name} = ${withUnit(formatNumber(values[0], 6))}${context.length ? ` (${context.join('; ')})` : ''}`;
  }
  const [low, high] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const size = `${axes.map((axis) => region[axis].count).join(' x ')} ${POSITION_NAMES[position]}`;
  return `${name}: ${[size, withUnit(`${formatNumber(low, 4)} to ${formatNumber(high, 4)}`), ...context].join(', ')}`;
}
