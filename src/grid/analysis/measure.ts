/** How much fluid each point of a field stands for. */
import { InputError } from '../../errors.js';
import { positionOf, staggerOf, wrap, type Axis, type Level, type Position } from '../../stencil/position.js';
import type { Grid } from '../grid.js';
import type { ColumnFunction } from '../horizontal.js';
import { axesWith, collapse, indexer, reducedAxes, tabulate, wholeRegion, withRole } from './region.js';
import type { CellFunction, Patch, Points } from './region.js';

/** The widths and the area of the cell around each kind of point. */
const METRICS = {
  c: { x: 'dxF', y: 'dyF', area: 'rA' },
  u: { x: 'dxC', y: 'dyG', area: 'rAw' },
  v: { x: 'dxG', y: 'dyC', area: 'rAs' },
  q: { x: 'dxV', y: 'dyU', area: 'rAz' },
} as const;

export function levelOf(position: Position): Level {
  return positionOf({ ...staggerOf(position), z: false }) as Level;
}

/** The open fraction of the cell around a point; 1 or 0 for a column. A corner on a coast is partly open. */
export function openFraction(grid: Grid, position: Position, surface: boolean): CellFunction {
  const [{ nx, ny }, level] = [grid, levelOf(position)];
  if (level === 'q') {
    const [centre, { rA }] = [openFraction(grid, 'c', surface), grid.horizontal];
    return (i, j, k) => {
      const [west, south] = [wrap(i - 1, nx), wrap(j - 1, ny)];
      const [a, b, c, d] = [rA(i, j), rA(west, j), rA(i, south), rA(west, south)];
      const open = a * centre(i, j, k) + b * centre(west, j, k) + c * centre(i, south, k) + d * centre(west, south, k);
      return open / (a + b + c + d);
    };
  }
  if (surface) {
    const ends = grid.topography.ends[level];
    return (i, j) => Number(ends.surface[i + nx * j] > ends.floor[i + nx * j]);
  }
  const [fractions, at] = [grid.openFractions(level), indexer(wholeRegion(grid, false))];
  return (i, j, k) => fractions[at(i, j, k)];
}

/** A value of each cell, brought to the points: summed along `summed`, and the largest along other reduced axes. */
function gather({ region }: Points, f: CellFunction, summed: readonly Axis[] = []): Float64Array {
  const reduced = reducedAxes(region);
  const [cells, others] = [withRole(region, reduced, 'kept'), reduced.filter((axis) => !summed.includes(axis))];
  const largest = collapse(tabulate(cells, f), cells, others, Math.max);
  return collapse(largest, withRole(region, summed, 'kept'), summed);
}

/** 1 at points in the fluid, 0 on land. */
export function wetness(points: Points): Float64Array {
  const open = openFraction(points.grid, points.position, points.region.z.role === 'absent');
  return gather(points, (i, j, k) => (open(i, j, k) > 0 ? 1 : 0));
}

/** 1 at points with fluid on all sides: as `wetness`, but without the corners on coasts and walls. */
export function interior(points: Points): Float64Array {
  const { grid, position, region } = points;
  if (levelOf(position) !== 'q') return wetness(points);
  const [u, v] = (['u', 'v'] as const).map((face) => openFraction(grid, face, region.z.role === 'absent'));
  return gather(points, (i, j, k) =>
    Math.sign(Math.min(u(i, j, k), u(i, wrap(j - 1, grid.ny), k), v(i, j, k), v(wrap(i - 1, grid.nx), j, k))),
  );
}

/** Puts 0 on land, in a patch whose values are still the caller's own. */
export function masked(patch: Patch, wet = wetness(patch)): Patch {
  for (let n = 0; n < wet.length; n++) if (wet[n] === 0) patch.values[n] = 0;
  return patch;
}

/** The length along one horizontal axis. It must not vary along the other if that one has been reduced. */
export function width({ grid, position, region }: Points, axis: 'x' | 'y'): ColumnFunction {
  const other = axis === 'x' ? 'y' : 'x';
  const varies = grid.kind === 'curvilinear' || (grid.kind === 'spherical' && axis === 'x');
  if (varies && reducedAxes(region).includes(other)) {
    throw new InputError(
      `On a ${grid.kind} grid, lengths in ${axis} vary with ${other}, which this field has lost. ` +
        `Work along ${axis} first, or along both at once: integrate(['x', 'y']).`,
    );
  }
  return grid.horizontal[METRICS[levelOf(position)][axis]];
}

/**
 * The length, area or volume of each point along the given axes, 0 on land. A partial cell counts by its open
 * fraction in the first integral only, so that integrals taken one after another add up to the whole. An interface
 * is open across its whole area, and has half the thickness of the fluid in each of the cells that it divides.
 */
export function measure(points: Points, axes: readonly Axis[]): Float64Array {
  const { grid, position, region } = points;
  const [x, y, z] = [axes.includes('x'), axes.includes('y'), axes.includes('z')];
  const area = grid.horizontal[METRICS[levelOf(position)].area];
  const across: ColumnFunction = x && y ? area : x || y ? width(points, x ? 'x' : 'y') : () => 1;
  const [open, column] = [openFraction(grid, position, region.z.role === 'absent'), openFraction(grid, position, true)];
  const integrated = axesWith(region, 'integrated');
  const counted = integrated.length > 0 || (region.z.role === 'averaged' && !z);
  // The column around a coastal corner is partly land. That narrows it, but does not make it shallower.
  const narrows = (x || y) && integrated.every((axis) => axis === 'z');
  const height: CellFunction = (i, j, k) =>
    k < 0 || open(i, j, k) === 0 ? 0 : (counted ? 1 : open(i, j, k) / column(i, j, k)) * (z ? grid.vertical.drF[k] : 1);
  const upright: CellFunction = !staggerOf(position).z
    ? height
    : (i, j, k) => (z ? (height(i, j, k - 1) + height(i, j, k)) / 2 : 1);
  const size: CellFunction = (i, j, k) =>
    open(i, j, k) === 0 ? 0 : upright(i, j, k) * across(i, j) * (narrows ? column(i, j, k) : 1);
  return gather(
    points,
    size,
    axesWith(region, 'averaged').filter((axis) => axes.includes(axis)),
  );
}
