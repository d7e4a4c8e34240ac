import { assign, Kernel, type Loop } from '../stencil/kernel.js';
import { abs, add, ifPositive, mul, square, sub } from '../stencil/operators.js';
import type { Scalar } from '../stencil/tile.js';
import type { Variable } from '../stencil/variable.js';
import { meanRemover, type Basins } from './basins.js';
import { fieldLike } from './operator.js';
import { applyOperator, type Convergence, type EllipticProblem, type SolveOptions } from './problem.js';
import { Progress } from './progress.js';

/** A symmetric positive M that is close to the inverse of A. */
export interface Preconditioner {
  /** Called at the start of each solve. */
  prepare?(): void;
  /** Sets z = M r, and returns r . z. */
  apply(): number;
}

export type PreconditionerFactory = (r: Variable<'c'>, z: Variable<'c'>) => Preconditioner;

/** Round-off feeds the null space, which no iteration can drain. So it is emptied each time |r| falls this much. */
const PROJECTION_INTERVAL = 1e-6;

/** Preconditioned conjugate gradients. */
export class ConjugateGradient {
  private readonly progress = new Progress();
  private readonly preconditioner: Preconditioner;
  private readonly alpha: Scalar;
  private readonly beta: Scalar;
  private readonly kernels: Record<'start' | 'measure' | 'turn' | 'apply' | 'advance' | 'clear', Kernel>;
  private readonly project?: () => void;
  private best?: { keep: Kernel; restore: Kernel };

  constructor(
    private readonly problem: EllipticProblem,
    basins: Basins,
    precondition: PreconditionerFactory,
  ) {
    const { unknown: x, source: b, coefficients } = problem;
    // q holds M r, and then A p.
    const [r, p, q] = ['r', 'p', 'q'].map((symbol) => fieldLike(x, symbol));
    const [alpha, beta] = ([this.alpha, this.beta] = [x.tile.scalar('\\alpha'), x.tile.scalar('\\beta')]);
    const first = sub(b, applyOperator(coefficients, x));
    const product = applyOperator(coefficients, p);
    const next = sub(r, mul(alpha, q));
    this.kernels = {
      start: this.kernel({ assign: [assign(r, first)], sums: [square(first), square(b)], maxima: [abs(b)] }),
      measure: this.kernel({ sums: [square(r)] }),
      // With beta = 0, nothing of an earlier solve survives, not even a NaN.
      turn: this.kernel({ assign: [assign(p, add(q, ifPositive(beta, mul(beta, p), 0)))] }),
      apply: this.kernel({ assign: [assign(q, product)], sums: [mul(p, product)] }),
      advance: this.kernel({ assign: [assign(x, add(x, mul(alpha, p))), assign(r, next)], sums: [square(next)] }),
      clear: this.kernel({ assign: [assign(x, 0)] }),
    };
    this.project = meanRemover(problem, basins, r);
    this.preconditioner = precondition(r, q);
  }

  solve(options: SolveOptions): Convergence {
    const { progress, kernels, preconditioner } = this;
    const totals = kernels.start.run();
    progress.begin(options, totals[2]);
    if (totals[2] === 0) {
      kernels.clear.run();
      progress.record(0, 0);
      return progress;
    }
    const roundOff = (Number.EPSILON / 2) * Math.sqrt(totals[1]);
    let norm = Math.sqrt(totals[0]);
    let [projectBelow, smallest, lastRho] = [Infinity, Infinity, Infinity];
    for (;;) {
      if (this.project && norm < projectBelow) {
        this.project();
        norm = Math.sqrt(kernels.measure.run()[0]);
        projectBelow = PROJECTION_INTERVAL * norm;
      }
      if (!progress.record(norm, roundOff)) break;
      if (options.keepBest && norm < smallest) {
        smallest = norm;
        this.bestIterate().keep.run();
      }
      if (progress.iterations === 0) preconditioner.prepare?.();
      const rho = preconditioner.apply();
      this.beta.set(rho / lastRho);
      kernels.turn.run();
      const curvature = kernels.apply.run()[0];
      if (!(rho > 0 && curvature > 0)) break;
      this.alpha.set(rho / curvature);
      norm = Math.sqrt(kernels.advance.run()[0]);
      lastRho = rho;
    }
    if (norm > smallest) this.bestIterate().restore.run();
    return progress;
  }

  private kernel(loop: Loop): Kernel {
    const { tile, surface } = this.problem.unknown;
    return new Kernel(tile, [{ ...loop, surface }]);
  }

  private bestIterate(): { keep: Kernel; restore: Kernel } {
    if (this.best) return this.best;
    const x = this.problem.unknown;
    const copy = fieldLike(x, 'x_{best}');
    const [keep, restore] = [assign(copy, x), assign(x, copy)].map((one) => this.kernel({ assign: [one] }));
    return (this.best = { keep, restore });
  }
}
