// The preconditioners of MITgcm's CG2D and CG3D.
import { assign, Kernel } from '../stencil/kernel.js';
import { add, avgX, avgY, div, east, inverse, mul, north, south, square, west } from '../stencil/operators.js';
import { ColumnBlocks, refresher } from './column-blocks.js';
import type { PreconditionerFactory } from './conjugate-gradient.js';
import { diagonalOf } from './operator.js';
import type { EllipticProblem } from './problem.js';

/** A little more than a half, which keeps the approximate inverse positive. */
const OFF_DIAGONAL_DAMPING = 0.51;

/** With A = D - N, the first two terms of the inverse: 1 / D + N / D^2, with D averaged to each face. */
export function approximateInverse(problem: EllipticProblem): PreconditionerFactory {
  return (r, z) => {
    const [{ tile }, { coefficients }] = [r, problem];
    const diagonal = diagonalOf(coefficients);
    const [centre, w, s] = [tile.surface('M_c', 'c'), tile.surface('M_w', 'u'), tile.surface('M_s', 'v')];
    const weights = [
      assign(centre, inverse(diagonal)),
      assign(w, div(coefficients.west, square(mul(2 * OFF_DIAGONAL_DAMPING, avgX(diagonal))))),
      assign(s, div(coefficients.south, square(mul(2 * OFF_DIAGONAL_DAMPING, avgY(diagonal))))),
    ];
    const value = add(
      mul(centre, r),
      west(mul(w, west(r))),
      east(mul(w, east(r))),
      south(mul(s, south(r))),
      north(mul(s, north(r))),
    );
    const kernel = new Kernel(tile, [{ assign: [assign(z, value)], sums: [mul(value, r)] }]);
    return { prepare: refresher(problem, new Kernel(tile, [{ assign: weights }])), apply: () => kernel.run()[0] };
  };
}

/** The exact inverse of each column's tridiagonal block. */
export function columnInverse(problem: EllipticProblem): PreconditionerFactory {
  return (r, z) => {
    const blocks = new ColumnBlocks(problem, problem.coefficients);
    const kernel = blocks.solver(z, r);
    return { prepare: blocks.factor, apply: () => kernel.run()[0] };
  };
}
