import { mirror, named, type Expr } from '../stencil/expression.js';
import { add, diffX, diffY, div, mul, neg, sub } from '../stencil/operators.js';
import type { Column } from '../stencil/position.js';
import type { Geometry } from './geometry.js';

export interface Vector {
  readonly u: Expr<'u'>;
  readonly v: Expr<'v'>;
}

/** Twice the rotation vector: its upward part at centres and corners, and its horizontal part along the grid's axes. */
export interface Rotation {
  readonly f: Expr<'c'>;
  readonly fCorner: Expr<'q'>;
  readonly fX: Expr<Column<'c'>>;
  readonly fY: Expr<Column<'c'>>;
}

/** All that a term of the momentum equations may depend on. */
export interface Flow extends Geometry, Rotation, Vector {
  /** dr/dt. */
  readonly w: Expr<'w'>;
  /** The same motion in m/s and upward, in the atmosphere too. */
  readonly wUp: Expr<'w'>;
}

const PAIRS = [
  ['u', 'v'], ['fX', 'fY'], ['scaleX', 'scaleY'], ['rAw', 'rAs'],
  ['dxG', 'dyG'], ['dxC', 'dyC'], ['dxF', 'dyF'], ['dxV', 'dyU'],
]; // prettier-ignore
const TWINS = new Map(PAIRS.flatMap(([a, b]) => [[a, b] as const, [b, a] as const]));
/** A mirror reverses the sense of rotation. */
const REVERSED = new Set(['f', 'fCorner', 'fX', 'fY']);
const images = new WeakMap<object, object>();

/** The same things seen with x and y exchanged: u for v, dxC for dyC, -f for f. */
function mirrored<T extends object>(things: T): T {
  if (!images.has(things)) {
    const entries = Object.entries(things).map(([name, thing]: [string, object]) => {
      const image = 'operation' in thing ? mirror(thing as Expr) : mirrored(thing);
      return [TWINS.get(name) ?? name, REVERSED.has(name) ? neg(image as Expr) : image];
    });
    images.set(things, Object.fromEntries(entries));
  }
  return images.get(things) as T;
}

/** A term for u and v from its formula for u alone. Inputs are expressions, or groups of them keyed by position. */
export function bothWays<T extends object>(inputs: T, formula: (inputs: T) => Expr<'u'>): Vector {
  return { u: formula(inputs), v: mirror(formula(mirrored(inputs))) };
}

/** Volume fluxes through the west face, the south face and the first interface of a cell. */
export const uTransport = ({ area, u }: Geometry & Vector): Expr<'u'> => named('U', mul(area.u, u), 'V');
export const vTransport = ({ area, v }: Geometry & Vector): Expr<'v'> => named('V', mul(area.v, v), 'U');
export const wTransport = ({ rA, w }: Flow): Expr<'w'> => named('W', mul(rA, w));

/** The volume that leaves a cell through its sides: delta_i U + delta_j V. */
export function outflow(flow: Geometry & Vector): Expr<'c'> {
  return add(diffX(uTransport(flow)), diffY(vTransport(flow)));
}

/** zeta = (delta_i(dy v) - delta_j(dx u)) / A_zeta: circulation over area. */
export function relativeVorticity({ u, v, dxC, dyC, rAz }: Geometry & Vector): Expr<'q'> {
  return named('\\zeta', div(sub(diffX(mul(dyC, v)), diffY(mul(dxC, u))), rAz), '(-\\zeta)');
}
