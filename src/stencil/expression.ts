import { describeValue } from '../checks.js';
import { InputError, PositionError } from '../errors.js';
import { AXES, POSITION_NAMES, positionOf, type Axis, type Moved, type Position, type Stagger } from './position.js';
import type { Source } from './source.js';

export type Pointwise = 'add' | 'sub' | 'mul' | 'inverse' | 'min' | 'max' | 'abs' | 'sqrt' | 'ifPositive';
/** Each takes its argument from half a cell away: from both sides, or from the one with more or less x, y or r. */
export type Move = 'avg' | 'diff' | 'ahead' | 'behind';

export type Operation =
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'load'; readonly source: Source }
  | { readonly kind: Pointwise }
  | { readonly kind: Move; readonly axis: Axis }
  | { readonly kind: 'named'; readonly symbol: string; readonly mirrored: string };

/**
 * A formula on the C grid that serves at the positions P. It is a value without side effects: the same expression
 * is compiled into a kernel, evaluated as a field, or typeset.
 */
export class Expr<in P extends Position = never> {
  /** Only for the type checker. */
  declare readonly serves: (position: P) => void;

  /** @internal */
  constructor(
    readonly operation: Operation,
    readonly args: readonly Expr[],
    readonly stagger: Stagger,
  ) {}
}

export type Operand<P extends Position = never> = Expr<P> | number;

type Serves<T> = T extends Expr ? T['serves'] : (position: Position) => void;
/** The positions at which all of the operands serve. */
export type Shared<T extends readonly Operand[]> = [Serves<T[number]>] extends [(position: infer P) => void]
  ? P & Position
  : never;
/** The operands, if they share a position; otherwise a type whose name is the complaint. */
export type Aligned<T extends readonly Operand[]> = [Shared<T>] extends [never]
  ? 'these lie at different C-grid positions: move them together with avgX, avgY or avgZ'[]
  : T;

export function toExpr(operand: Operand): Expr {
  if (operand instanceof Expr) return operand;
  if (typeof operand === 'number' && !Number.isNaN(operand))
    return new Expr({ kind: 'number', value: operand }, [], {});
  throw new InputError(`A stencil operator takes expressions and numbers; found ${describeValue(operand)}.`);
}

/** The place where all of the given ones agree. */
export function sharedStagger(staggers: readonly Stagger[]): Stagger {
  const shared: Partial<Record<Axis, boolean>> = {};
  for (const stagger of staggers) {
    for (const axis of AXES) {
      if (stagger[axis] === undefined) continue;
      if (shared[axis] !== undefined && shared[axis] !== stagger[axis]) {
        const [here, there] = [shared, stagger].map((place) => POSITION_NAMES[positionOf(place)]);
        throw new PositionError(
          `Cannot combine values on ${here} and ${there}. Move one with avg${axis.toUpperCase()}.`,
        );
      }
      shared[axis] = stagger[axis];
    }
  }
  return shared;
}

export function pointwise(kind: Pointwise, operands: readonly Operand[]): Expr<Position> {
  const args = operands.map(toExpr);
  return new Expr({ kind }, args, sharedStagger(args.map((arg) => arg.stagger)));
}

export function move(kind: Move, axis: Axis, operand: Operand): Expr<Position> {
  const arg = toExpr(operand);
  const onFace = arg.stagger[axis];
  return new Expr({ kind, axis }, [arg], onFace === undefined ? arg.stagger : { ...arg.stagger, [axis]: !onFace });
}

/** Index offsets of the neighbours behind and ahead. A face has the index of the cell that it begins, and k runs against r. */
export function neighbourOffsets(axis: Axis, { stagger }: Expr): readonly [behind: number, ahead: number] {
  if (stagger[axis] === undefined) return [0, 0];
  if (axis === 'z') return stagger.z ? [1, 0] : [0, -1];
  return stagger[axis] ? [0, 1] : [-1, 0];
}

/** Gives a part of a formula its own symbol in print, and the one that it takes once x and y change places. */
export function named<P extends Position>(symbol: string, expr: Expr<P>, mirrored = symbol): Expr<P> {
  return new Expr({ kind: 'named', symbol, mirrored }, [expr], expr.stagger);
}

/** Leaves the position to be checked when the expression is built, for code that serves several positions. */
export function anywhere(operand: Operand): Expr<Position> {
  return toExpr(operand) as Expr<Position>;
}

const mirrorImages = new WeakMap<Expr, Expr>();

function mirrorOperation(operation: Operation): Operation {
  if (operation.kind === 'named') return { kind: 'named', symbol: operation.mirrored, mirrored: operation.symbol };
  if ('axis' in operation) return { ...operation, axis: ({ x: 'y', y: 'x', z: 'z' } as const)[operation.axis] };
  return operation;
}

/**
 * The expression with x and y exchanged. Mirror the inputs of a formula for u, apply it, and mirror the result:
 * that is the formula for v.
 */
export function mirror<P extends Position>(expr: Expr<P>): Expr<Moved['mirror'][P]> {
  let image = mirrorImages.get(expr);
  if (!image) {
    const { x, y, z } = expr.stagger;
    image = new Expr(mirrorOperation(expr.operation), expr.args.map(mirror), { x: y, y: x, z });
    mirrorImages.set(expr, image).set(image, expr);
  }
  return image as Expr<Position>;
}
