/** The part of a grid that a field covers, and loops over its points. */
import { AXES, staggerOf, type Axis, type Position } from '../../stencil/position.js';
import type { Grid } from '../grid.js';

/** The cells that a field covers along one axis. Only a kept axis holds more than one value. */
export interface Span {
  readonly first: number;
  readonly count: number;
  /** 'absent' is the vertical axis of a surface field. */
  readonly role: 'kept' | 'picked' | 'integrated' | 'averaged' | 'absent';
}

export type Region = Readonly<Record<Axis, Span>>;

export interface Points {
  readonly grid: Grid;
  readonly position: Position;
  readonly region: Region;
}

/** What the operations on fields take and give. */
export interface Patch extends Points {
  readonly name: string;
  readonly unit: string;
  readonly time?: number;
  readonly values: Float64Array;
}

export type CellFunction = (i: number, j: number, k: number) => number;

export const INDEX_NAMES = { x: 'i', y: 'j', z: 'k' } as const;

export function cellCount(grid: Grid, axis: Axis): number {
  return axis === 'x' ? grid.nx : axis === 'y' ? grid.ny : grid.nr;
}

export function wholeRegion(grid: Grid, surface: boolean): Region {
  const all = (count: number): Span => ({ first: 0, count, role: 'kept' });
  return { x: all(grid.nx), y: all(grid.ny), z: surface ? { first: 0, count: 1, role: 'absent' } : all(grid.nr) };
}

export function withRole(region: Region, axes: readonly Axis[], role: Span['role']): Region {
  return { ...region, ...Object.fromEntries(axes.map((axis) => [axis, { ...region[axis], role }])) };
}

export function axesWith(region: Region, ...roles: Span['role'][]): Axis[] {
  return AXES.filter((axis) => roles.includes(region[axis].role));
}

export const keptAxes = (region: Region): Axis[] => axesWith(region, 'kept');
export const reducedAxes = (region: Region): Axis[] => axesWith(region, 'integrated', 'averaged');
export const isLocal = ({ role }: Span): boolean => role === 'kept' || role === 'picked';
export const sizeOf = ({ role, count }: Span): number => (role === 'kept' ? count : 1);

/** The step through a field's values for one step along each axis; 0 where the axis is gone. */
export function stridesOf({ x, y, z }: Region): Record<Axis, number> {
  const step = (span: Span, stride: number): number => (span.role === 'kept' ? stride : 0);
  return { x: step(x, 1), y: step(y, sizeOf(x)), z: step(z, sizeOf(x) * sizeOf(y)) };
}

/** Where the value for the grid's cell (i, j, k) is stored. */
export function indexer(region: Region): CellFunction {
  const { x, y, z } = stridesOf(region);
  const origin = x * region.x.first + y * region.y.first + z * region.z.first;
  return (i, j, k) => x * i + y * j + z * k - origin;
}

/** One value for each point of a region, from the grid's indices and the place n in the result. */
export function tabulate({ x, y, z }: Region, f: (i: number, j: number, k: number, n: number) => number): Float64Array {
  const [nx, ny, nz] = [sizeOf(x), sizeOf(y), sizeOf(z)];
  const values = new Float64Array(nx * ny * nz);
  for (let k = 0, n = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++)
      for (let i = 0; i < nx; i++, n++) values[n] = f(x.first + i, y.first + j, z.first + k, n);
  }
  return values;
}

/** Sums along some kept axes, or combines in another way, starting from 0. */
export function collapse(
  values: Float64Array,
  region: Region,
  axes: readonly Axis[],
  combine = (a: number, b: number): number => a + b,
): Float64Array {
  if (axes.length === 0) return values;
  const smaller = withRole(region, axes, 'integrated');
  const [result, at] = [tabulate(smaller, () => 0), indexer(smaller)];
  tabulate(region, (i, j, k, n) => (result[at(i, j, k)] = combine(result[at(i, j, k)], values[n])));
  return result;
}

/** The coordinate of each of the grid's points along an axis. On a curvilinear grid, x and y are counted in cells. */
export function axisCoordinate(grid: Grid, axis: Axis, onFaces: boolean): (n: number) => number {
  if (axis === 'z') return (k) => (onFaces ? grid.vertical.rF : grid.vertical.rC)[k];
  if (grid.kind === 'curvilinear') return (n) => (onFaces ? n - 0.5 : n);
  const { xC, yC, xG, yG } = grid.horizontal;
  return axis === 'x' ? (i) => (onFaces ? xG : xC)(i, 0) : (j) => (onFaces ? yG : yC)(0, j);
}

export function axisUnit(grid: Grid, axis: Axis): string {
  return axis === 'z' ? grid.vertical.unit : !grid.horizontal.geographic ? 'm' : axis === 'x' ? '°E' : '°N';
}

/** The coordinates of every point, for the axes along which the points have a place. */
export function coordinatesOf({ grid, position, region }: Points): Partial<Record<Axis, Float64Array>> {
  const coordinates: Partial<Record<Axis, Float64Array>> = {};
  const placed = grid.kind !== 'curvilinear' || (isLocal(region.x) && isLocal(region.y));
  for (const axis of ['x', 'y'] as const) {
    if (placed && isLocal(region[axis])) coordinates[axis] = tabulate(region, grid.coordinates(position)[axis]);
  }
  const r = axisCoordinate(grid, 'z', staggerOf(position).z);
  if (isLocal(region.z)) coordinates.z = tabulate(region, (_i, _j, k) => r(k));
  return coordinates;
}
