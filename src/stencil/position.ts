/**
 * A place in a C-grid cell: 'c' the centre, 'u' the west face, 'v' the south face, 'q' the south-west corner.
 * With 'w', the same places on the cell's first interface (its top, in the ocean).
 */
export type Position = 'c' | 'u' | 'v' | 'q' | 'w' | 'uw' | 'vw' | 'qw';

export type Axis = 'x' | 'y' | 'z';
export const AXES: readonly Axis[] = ['x', 'y', 'z'];

/** For each axis: true on a face, false at a centre, absent where the value does not depend on that axis. */
export type Stagger = Readonly<Partial<Record<Axis, boolean>>>;

/** In the order of the bits x = 1, y = 2, z = 4. */
export const POSITIONS: readonly Position[] = ['c', 'u', 'v', 'q', 'w', 'uw', 'vw', 'qw'];

export function staggerOf(position: Position): Readonly<Record<Axis, boolean>> {
  const bits = POSITIONS.indexOf(position);
  return { x: (bits & 1) > 0, y: (bits & 2) > 0, z: (bits & 4) > 0 };
}

export function positionOf({ x, y, z }: Stagger): Position {
  return POSITIONS[(x ? 1 : 0) + (y ? 2 : 0) + (z ? 4 : 0)];
}

export const POSITION_NAMES: Readonly<Record<Position, string>> = {
  c: 'cell centres',
  u: 'u points',
  v: 'v points',
  q: 'cell corners',
  w: 'w points',
  uw: 'interfaces of u cells',
  vw: 'interfaces of v cells',
  qw: 'corners of interfaces',
};

/** The position half a cell away along each axis, and after x and y change places. */
export interface Moved {
  x: { c: 'u'; u: 'c'; v: 'q'; q: 'v'; w: 'uw'; uw: 'w'; vw: 'qw'; qw: 'vw' };
  y: { c: 'v'; u: 'q'; v: 'c'; q: 'u'; w: 'vw'; uw: 'qw'; vw: 'w'; qw: 'uw' };
  z: { c: 'w'; u: 'uw'; v: 'vw'; q: 'qw'; w: 'c'; uw: 'u'; vw: 'v'; qw: 'q' };
  mirror: { c: 'c'; u: 'v'; v: 'u'; q: 'q'; w: 'w'; uw: 'vw'; vw: 'uw'; qw: 'qw' };
}

/** A quantity that does not vary with depth serves at a level and at its interfaces alike. */
export type Column<P extends Position> = P | Moved['z'][P];
/** Where a function of the level alone serves. */
export type Level = 'c' | 'u' | 'v' | 'q';
export type Interface = 'w' | 'uw' | 'vw' | 'qw';

/** A run of whole rows, counted in the full domain. */
export interface Rows {
  readonly first: number;
  readonly count: number;
}

/** Cells that a stencil may reach beyond its own in x and y. */
export const HALO = 2;

/** The index in 0..size-1 that a periodic domain means by n. */
export function wrap(n: number, size: number): number {
  return n >= 0 && n < size ? n : ((n % size) + size) % size;
}
