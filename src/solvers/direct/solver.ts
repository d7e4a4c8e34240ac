import { Kernel } from '../../stencil/kernel.js';
import { abs, square, sub } from '../../stencil/operators.js';
import { labelBasins } from '../basins.js';
import { innerProduct, type PreconditionerFactory } from '../conjugate-gradient.js';
import { planeOf } from '../operator.js';
import { applyOperator, type EllipticProblem, type Solver } from '../problem.js';
import { Progress } from '../progress.js';
import { exactInverse } from './inverse.js';

/** One iteration, which ends at round-off whatever the target. */
export function directSolve(problem: EllipticProblem): Solver['solve'] {
  const { unknown: x, source: b, coefficients } = problem;
  const plane = planeOf(problem);
  const invert = exactInverse(plane, labelBasins(plane), b, x);
  const residual = sub(b, applyOperator(coefficients, x));
  const measure = new Kernel(x.tile, [{ surface: true, sums: [square(residual)], maxima: [abs(b)] }]);
  const progress = new Progress();
  return (options) => {
    const totals = measure.run();
    progress.begin(options, totals[1]);
    progress.record(Math.sqrt(totals[0]), 0);
    if (!Number.isFinite(totals[0]) || options.maxIterations < 1) return progress;
    invert();
    progress.record(Math.sqrt(measure.run()[0]), Infinity);
    return progress;
  };
}

/** The exact inverse of the resting operator, for coefficients that change. */
export function restingInverse(problem: EllipticProblem): PreconditionerFactory {
  return (r, z) => {
    const plane = planeOf(problem);
    return { apply: innerProduct(r, z, exactInverse(plane, labelBasins(plane), r, z)) };
  };
}
