import type { Expr } from '../stencil/expression.js';
import { assign, type Kernel, type Loop } from '../stencil/kernel.js';
import { add, after, before, ifPositive, inverse, mul, square, sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import { diagonalOf, fieldLike, kernelOver } from './operator.js';
import type { Coefficients, EllipticProblem } from './problem.js';

/** A pivot this small beside its diagonal is what round-off leaves of a zero. */
const NULL_PIVOT = 1e-14;

/** A function that runs a kernel of the coefficients: every time if they change, and otherwise once. */
export function refresher({ resting }: EllipticProblem, kernel: Kernel): () => void {
  let done = false;
  return () => {
    if (resting || !done) kernel.run();
    done = true;
  };
}

/** The part of A that stays within a column: tridiagonal in three dimensions, and the diagonal in two. */
export class ColumnBlocks {
  /** Must be called before each solve's first use of the blocks. */
  readonly factor: () => void;
  private readonly inversePivots: Variable<'c'>;
  private readonly vertical?: Expr<'w'>;

  constructor(problem: EllipticProblem, coefficients: Coefficients) {
    const inverses = (this.inversePivots = fieldLike(problem.unknown, 'd^{-1}'));
    const vertical = (this.vertical = coefficients.vertical);
    const diagonal = diagonalOf(coefficients);
    const pivot = vertical ? sub(diagonal, before(mul(square(vertical), before(inverses)))) : diagonal;
    const value = ifPositive(sub(pivot, mul(NULL_PIVOT, diagonal)), inverse(pivot), 0);
    this.factor = refresher(problem, kernelOver(inverses, { assign: [assign(inverses, value)] }));
  }

  /** A kernel that solves the blocks for z. Its result is rhs . z. */
  solver(z: Variable<'c'>, rhs: Expr<'c'>): Kernel {
    const { inversePivots, vertical } = this;
    const last = (solution: Expr<'c'>): Loop => ({ assign: [assign(z, solution)], sums: [mul(solution, rhs)] });
    if (!vertical) return kernelOver(z, last(mul(inversePivots, rhs)));
    return kernelOver(
      z,
      { assign: [assign(z, mul(inversePivots, add(rhs, before(mul(vertical, before(z))))))] },
      { ...last(add(z, mul(inversePivots, after(mul(vertical, after(z)))))), backward: true },
    );
  }
}
