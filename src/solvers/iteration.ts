import { assign, type Kernel } from '../stencil/kernel.js';
import { abs, square, sub } from '../stencil/operators.js';
import { once } from '../stencil/source.js';
import type { Variable } from '../stencil/variable.js';
import { meanRemover } from './basins.js';
import { fieldLike, kernelOver } from './operator.js';
import { applyOperator, type EllipticProblem, type SolveOptions, type Solver } from './problem.js';
import { Progress } from './progress.js';

/** One way to improve x. */
export interface Scheme {
  /** Called before the first step of each solve. */
  begin(options: SolveOptions): void;
  /** Changes x, changes r to match, and returns r . r. Returns nothing if it can go no further. */
  step(): number | undefined;
}

/** Round-off feeds the null space, which no step can drain. So it is emptied each time |r| has fallen this much. */
const PROJECTION_INTERVAL = 1e-6;
/** A field that has decayed to this is left alone: the sums of its squares would soon underflow. */
const VANISHING = 1e-140;

/**
 * What the iterative methods share. The residual r = b - A x is computed once and then updated, so it goes on falling
 * where a computed one would stall, and a solve can end when r is below the round-off of b.
 */
export function iterate(problem: EllipticProblem, makeScheme: (r: Variable<'c'>) => Scheme): Solver['solve'] {
  const { unknown: x, source: b, coefficients } = problem;
  const r = fieldLike(x, 'r');
  const first = sub(b, applyOperator(coefficients, x));
  const start = kernelOver(x, { assign: [assign(r, first)], sums: [square(first), square(b)], maxima: [abs(b)] });
  const measure = kernelOver(x, { sums: [square(r)] });
  const clear = kernelOver(x, { assign: [assign(x, 0)] });
  const best = once((): Record<'keep' | 'restore', Kernel> => {
    const copy = fieldLike(x, 'x_{best}');
    return {
      keep: kernelOver(x, { assign: [assign(copy, x)] }),
      restore: kernelOver(x, { assign: [assign(x, copy)] }),
    };
  });
  const [project, scheme, progress] = [meanRemover(problem, r), makeScheme(r), new Progress()];

  return (options) => {
    const totals = start.run();
    progress.begin(options, totals[2]);
    if (totals[2] === 0) clear.run();
    const roundOff = Math.max(VANISHING, (Number.EPSILON / 2) * Math.sqrt(totals[1]));
    let norm = totals[2] === 0 ? 0 : Math.sqrt(totals[0]);
    let projectBelow = norm > 0 ? Infinity : 0;
    let smallest = Infinity;
    for (;;) {
      if (project && norm < projectBelow) {
        project();
        norm = Math.sqrt(measure.run()[0]);
        projectBelow = PROJECTION_INTERVAL * norm;
      }
      if (!progress.record(norm, roundOff)) break;
      if (options.keepBest && norm < smallest) {
        smallest = norm;
        best().keep.run();
      }
      if (progress.iterations === 0) scheme.begin(options);
      const squares = scheme.step();
      if (squares === undefined) break;
      norm = Math.sqrt(squares);
    }
    if (norm > smallest) best().restore.run();
    return progress;
  };
}
