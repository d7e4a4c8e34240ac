// The manual's notation. Values beyond the first and the last level are 0, and so is anything divided by 0.
import { Expr, move, pointwise, type Aligned, type Move, type Operand, type Pointwise } from './expression.js';
import type { Shared } from './expression.js';
import type { Axis, Moved, Position } from './position.js';

type Combination<Arity extends readonly Operand[]> = <T extends Arity>(...operands: Aligned<T>) => Expr<Shared<T>>;
type Unary = <P extends Position>(operand: Expr<P>) => Expr<P>;
type Mover<A extends Axis> = <P extends Position>(operand: Expr<P>) => Expr<Moved[A][P]>;

function combination<Arity extends readonly Operand[]>(kind: Pointwise): Combination<Arity> {
  return (...operands) => pointwise(kind, operands as readonly Operand[]);
}

function mover<A extends Axis>(kind: Move, axis: A): Mover<A> {
  return (operand) => move(kind, axis, operand);
}

export const add = combination<Operand[]>('add');
export const mul = combination<Operand[]>('mul');
export const sub = combination<[Operand, Operand]>('sub');
export const min = combination<[Operand, ...Operand[]]>('min');
export const max = combination<[Operand, ...Operand[]]>('max');
/** The second operand where the first is above 0, and the third elsewhere. */
export const ifPositive = combination<[Operand, Operand, Operand]>('ifPositive');

export const abs: Unary = (x) => pointwise('abs', [x]);
export const sqrt: Unary = (x) => pointwise('sqrt', [x]);
export const neg: Unary = (x) => pointwise('mul', [-1, x]);
export const square: Unary = (x) => pointwise('mul', [x, x]);
/** 1 / x, and 0 where x is 0: a closed cell has no tendency. */
export const inverse: Unary = (x) => pointwise('inverse', [x]);
/** a / b, and 0 where b is 0. */
export const div: Combination<[Operand, Operand]> = (...operands) => {
  const [a, b] = operands as readonly Operand[];
  return pointwise('mul', [a, pointwise('inverse', [b])]);
};

/** The overbars: the mean of the two neighbours. */
export const avgX = mover('avg', 'x');
export const avgY = mover('avg', 'y');
export const avgZ = mover('avg', 'z');

/** The deltas: east minus west, north minus south, and more r minus less r (upper minus lower, in the ocean). */
export const diffX = mover('diff', 'x');
export const diffY = mover('diff', 'y');
export const diffZ = mover('diff', 'z');

/** The neighbour half a cell away. */
export const east = mover('ahead', 'x');
export const west = mover('behind', 'x');
export const north = mover('ahead', 'y');
export const south = mover('behind', 'y');
/** Toward the first level and the last: up and down in the ocean, down and up in the atmosphere. */
export const before = mover('ahead', 'z');
export const after = mover('behind', 'z');

/** The value a whole level toward the first, and toward the last. */
export const previousLevel: Unary = (x) => move('ahead', 'z', move('ahead', 'z', x));
export const nextLevel: Unary = (x) => move('behind', 'z', move('behind', 'z', x));
