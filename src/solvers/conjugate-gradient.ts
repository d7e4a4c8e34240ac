import { assign } from '../stencil/kernel.js';
import { add, ifPositive, mul, square, sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import { iterate } from './iteration.js';
import { fieldLike, kernelOver } from './operator.js';
import { applyOperator, type EllipticProblem, type Solver } from './problem.js';

/** A symmetric positive M that is close to the inverse of A. */
export interface Preconditioner {
  /** Called before the first step of each solve. */
  prepare?(): void;
  /** Sets z = M r, and returns r . z. The halo of z is never read. */
  apply(): number;
}

export type PreconditionerFactory = (r: Variable<'c'>, z: Variable<'c'>) => Preconditioner;

/** A function that calls `setZ` and returns r . z. */
export function innerProduct(r: Variable<'c'>, z: Variable<'c'>, setZ: () => void): () => number {
  const kernel = kernelOver(r, { sums: [mul(r, z)] });
  return () => {
    setZ();
    return kernel.run()[0];
  };
}

export function conjugateGradient(problem: EllipticProblem, precondition: PreconditionerFactory): Solver['solve'] {
  const { unknown: x, coefficients } = problem;
  return iterate(problem, (r) => {
    // q holds M r, and then A p.
    const [p, q] = [fieldLike(x, 'p'), fieldLike(x, 'q')];
    const [alpha, beta] = [x.tile.scalar('\\alpha'), x.tile.scalar('\\beta')];
    const [product, next] = [applyOperator(coefficients, p), sub(r, mul(alpha, q))];
    // With beta = 0, nothing of an earlier solve survives, not even a NaN.
    const turn = kernelOver(x, { assign: [assign(p, add(q, ifPositive(beta, mul(beta, p), 0)))] });
    const apply = kernelOver(x, { assign: [assign(q, product)], sums: [mul(p, product)] });
    const advance = kernelOver(x, {
      assign: [assign(x, add(x, mul(alpha, p))), assign(r, next)],
      sums: [square(next)],
    });
    const preconditioner = precondition(r, q);
    let lastRho = Infinity;
    return {
      begin() {
        lastRho = Infinity;
        preconditioner.prepare?.();
      },
      step() {
        const rho = preconditioner.apply();
        beta.set(rho / lastRho);
        lastRho = rho;
        turn.run();
        const curvature = apply.run()[0];
        if (!(rho > 0 && curvature > 0)) return undefined;
        alpha.set(rho / curvature);
        return advance.run()[0];
      },
    };
  });
}
