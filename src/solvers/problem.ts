import type { Expr } from '../stencil/expression.js';
import { add, diffX, diffY, diffZ, mul, sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';

/**
 * A symmetric operator that is never negative:
 * A x = mass x - delta_i(west delta_i x) - delta_j(south delta_j x) - delta_k(vertical delta_k x).
 * Every coefficient is 0 on land. Where a basin has no mass, a constant on that basin is in the null space.
 */
export interface Coefficients {
  readonly mass: Expr<'c'>;
  readonly west: Expr<'u'>;
  readonly south: Expr<'v'>;
  /** Only in three dimensions. It is 0 on the first interface. */
  readonly vertical?: Expr<'w'>;
}

/** A x = b, on fields with levels or without. */
export interface EllipticProblem {
  /** The first guess before a solve, and the solution after it. It is 0 on land. */
  readonly unknown: Variable<'c'>;
  /** b, which a solver leaves as it is. It is 0 on land. */
  readonly source: Variable<'c'>;
  readonly coefficients: Coefficients;
  /** Present if the coefficients change from solve to solve: fixed ones that are close to them. */
  readonly resting?: Coefficients;
}

export type SolverMethod = 'auto' | 'cg' | 'direct' | 'multigrid' | 'jacobi' | 'sor';

export interface SolveOptions {
  /** Target for |b - A x|_2 / max|b|. */
  readonly tolerance: number;
  /** If above 0, the target for |b - A x|_2 itself, in place of `tolerance`. */
  readonly absoluteTolerance?: number;
  readonly maxIterations: number;
  /** cg: when it gives up, return the iterate with the smallest residual. */
  readonly keepBest?: boolean;
  /** sor: the over-relaxation factor; estimated if absent. */
  readonly omega?: number;
}

/** The outcome of a solver's last solve. */
export interface Convergence {
  readonly iterations: number;
  /** |b - A x|_2 / max|b| of the first guess and after each iteration. */
  readonly residuals: readonly number[];
  /** False if it gave up. A target below round-off counts as met at round-off. */
  readonly converged: boolean;
}

/** The result depends only on the problem's present values: never on earlier solves, threads or ranks. */
export interface Solver {
  /** What `auto` chose. */
  readonly method: Exclude<SolverMethod, 'auto'>;
  /** The outcome is the solver's own, and is overwritten by the next solve. */
  solve(options: SolveOptions): Convergence;
}

export function applyOperator({ mass, west, south, vertical }: Coefficients, x: Expr<'c'>): Expr<'c'> {
  const horizontal = add(diffX(mul(west, diffX(x))), diffY(mul(south, diffY(x))));
  return sub(mul(mass, x), vertical ? add(horizontal, diffZ(mul(vertical, diffZ(x)))) : horizontal);
}
