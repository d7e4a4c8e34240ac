import { anywhere, type Expr } from '../stencil/expression.js';
import { assign, assignColumnSum, Kernel, type Loop } from '../stencil/kernel.js';
import { add, after, before, east, ifPositive, mul, north, south, west } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import type { Coefficients, EllipticProblem } from './problem.js';

/** A work field with the shape of another. */
export function fieldLike({ tile, surface }: Variable, symbol: string): Variable<'c'> {
  return surface ? tile.surface(symbol, 'c') : tile.volume(symbol, 'c');
}

/** Loops over the cells that a field has. */
export function kernelOver({ tile, surface }: Variable, ...loops: Loop[]): Kernel {
  const shaped = loops.map((loop) => ({ ...loop, surface }));
  return new Kernel(tile, shaped);
}

/** Puts the values of an expression at any position into a work field. */
export function evaluateInto(field: Variable<'c'>, value: Expr): Variable<'c'> {
  kernelOver(field, { assign: [{ target: field, value, summed: false }] }).run();
  return field;
}

export function diagonalOf({ mass, west: w, south: s, vertical }: Coefficients): Expr<'c'> {
  const horizontal = add(mass, west(w), east(w), south(s), north(s));
  return vertical ? add(horizontal, before(vertical), after(vertical)) : horizontal;
}

/** In a periodic domain one cell wide, a face joins a cell to itself and carries nothing. */
export function withoutSelfCoupling(coefficients: Coefficients, { nx, ny }: { nx: number; ny: number }): Coefficients {
  const { west: w, south: s } = coefficients;
  return { ...coefficients, west: nx > 1 ? w : mul(0, w), south: ny > 1 ? s : mul(0, s) };
}

/** The coefficients that never change, from which a solver may build what it keeps. */
export function fixedCoefficients({ unknown, coefficients, resting }: EllipticProblem): Coefficients {
  return withoutSelfCoupling(resting ?? coefficients, unknown.tile);
}

/** A 2-D operator on the whole domain, the same on every rank: x fastest, then y. */
export interface Plane {
  readonly nx: number;
  readonly ny: number;
  readonly mass: Float64Array;
  readonly west: Float64Array;
  readonly south: Float64Array;
  /** Wet cells in each column. */
  readonly cells: Float64Array;
}

/** The columns to the east, north, west and south of one, each with the coupling across their face. */
export function forEachNeighbour(
  { nx, ny, west, south }: Plane,
  at: number,
  visit: (column: number, coupling: number) => void,
): void {
  const east = (at + 1) % nx === 0 ? at + 1 - nx : at + 1;
  const north = (at + nx) % (nx * ny);
  visit(east, west[east]);
  visit(north, south[north]);
  visit(at % nx === 0 ? at + nx - 1 : at - 1, west[at]);
  visit(at < nx ? at + nx * (ny - 1) : at - nx, south[at]);
}

const planes = new WeakMap<EllipticProblem, Plane>();

/** The fixed operator, as it acts on fields that do not vary with depth. */
export function planeOf(problem: EllipticProblem): Plane {
  if (!planes.has(problem)) planes.set(problem, gatherPlane(problem));
  return planes.get(problem)!;
}

function gatherPlane(problem: EllipticProblem): Plane {
  const { tile, surface } = problem.unknown;
  const fixed = fixedCoefficients(problem);
  const wet = ifPositive(diagonalOf(problem.resting ?? problem.coefficients), 1, 0);
  const fields = [tile.surface('m', 'c'), tile.surface('w', 'u'), tile.surface('s', 'v'), tile.surface('n', 'c')];
  const sums = [fixed.mass, fixed.west, fixed.south, wet].map((value, n) =>
    surface ? assign(fields[n] as Variable, anywhere(value)) : assignColumnSum(fields[n], value),
  );
  new Kernel(tile, [{ assign: sums }], { threads: false }).run();
  const [mass, west, south, cells] = fields.map((field) => field.read());
  return { nx: tile.nx, ny: tile.ny, mass, west, south, cells };
}
