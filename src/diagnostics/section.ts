/** A line between two points as a staircase of cell faces. */
import { checkNumber, describeValue, isArray } from '../checks.js';
import { InputError } from '../errors.js';
import { axisCoordinate, cellCount } from '../grid/analysis/region.js';
import type { Grid } from '../grid/grid.js';
import { wrap } from '../stencil/position.js';

export type Point = readonly [x: number, y: number];
type Corner = [i: number, j: number];

/** For each column: 1 where its west or south face is crossed toward the right of the path, -1 toward the left. */
export type Crossings = Record<'u' | 'v', Float64Array>;

/** The coordinate of the corners along an axis. On a whole globe they go on round it. */
function edges(grid: Grid, axis: 'x' | 'y'): { at(n: number): number; round: boolean } {
  const [edge, count] = [axisCoordinate(grid, axis, true), cellCount(grid, axis)];
  const round = axis === 'x' && grid.kind === 'spherical' && Math.abs(edge(count) - edge(0) - 360) < 1e-6;
  return { round, at: round ? (n) => edge(wrap(n, count)) + 360 * Math.floor(n / count) : edge };
}

function nearestEdge(grid: Grid, axis: 'x' | 'y', what: string, value: number): number {
  const [{ at, round }, count] = [edges(grid, axis), cellCount(grid, axis)];
  const [first, last] = round ? [-count, 2 * count] : [0, count];
  const slack = 1e-9 * (at(last) - at(first));
  const turns = axis === 'x' && grid.kind === 'spherical' ? [0, -360, 360] : [0];
  const target = turns.map((turn) => value + turn).find((x) => x >= at(first) - slack && x <= at(last) + slack);
  if (target === undefined)
    throw new InputError(`${what} has ${axis} = ${value}, but the grid runs from ${at(0)} to ${at(count)}.`);
  let n = first;
  while (n < last && at(n + 1) - target < target - at(n)) n++;
  return n;
}

function nearestCorner(grid: Grid, what: string, point: Point): Corner {
  if (!isArray(point) || point.length !== 2)
    throw new InputError(`${what} must be a point [x, y]; found ${describeValue(point)}.`);
  const [x, y] = Array.from(point, (value) => checkNumber(what, value));
  if (grid.kind !== 'curvilinear') return [nearestEdge(grid, 'x', what, x), nearestEdge(grid, 'y', what, y)];
  const { region } = grid.rA.select({ x, y }).patch;
  const { xG, yG, geographic } = grid.horizontal;
  const distance = ([i, j]: Corner): number => {
    const east = geographic ? (wrap(xG(i, j) - x + 180, 360) - 180) * Math.cos((y * Math.PI) / 180) : xG(i, j) - x;
    return Math.hypot(east, yG(i, j) - y);
  };
  const corners = [0, 1, 2, 3].map((n): Corner => [region.x.first + (n % 2), region.y.first + (n >> 1)]);
  return corners.reduce((best, corner) => (distance(corner) < distance(best) ? corner : best));
}

/** From corner to corner, always by the face that keeps nearer to the straight line. */
export function staircase(grid: Grid, from: Point, to: Point): Crossings {
  const { nx, ny } = grid;
  const [[i0, j0], [i1, j1]] = [nearestCorner(grid, 'from', from), nearestCorner(grid, 'to', to)];
  if (i0 === i1 && j0 === j1) throw new InputError('from and to lie at the same corner, so no face lies between them.');
  const [x, y] = [edges(grid, 'x').at, edges(grid, 'y').at];
  const offLine = (i: number, j: number): number =>
    Math.abs((x(i) - x(i0)) * (y(j1) - y(j0)) - (y(j) - y(j0)) * (x(i1) - x(i0)));
  const [di, dj] = [Math.sign(i1 - i0), Math.sign(j1 - j0)];
  const column = (i: number, j: number): number => wrap(i, nx) + nx * wrap(j, ny);
  const crossings = { u: new Float64Array(nx * ny), v: new Float64Array(nx * ny) };
  for (let [i, j] = [i0, j0]; i !== i1 || j !== j1;) {
    // A tie goes to the southern corner, so that the way back is the same way.
    const lean = offLine(i + di, j) - offLine(i, j + dj) || -dj;
    if (j === j1 || (i !== i1 && lean < 0)) {
      crossings.v[column(Math.min(i, i + di), j)] -= di;
      i += di;
    } else {
      crossings.u[column(i, Math.min(j, j + dj))] += dj;
      j += dj;
    }
  }
  return crossings;
}
