import { createSolver } from '../solvers/index.js';
import { applyOperator, type Convergence, type EllipticProblem } from '../solvers/problem.js';
import type { SolveOptions, Solver, SolverMethod } from '../solvers/problem.js';
import type { Expr } from '../stencil/expression.js';
import { Kernel } from '../stencil/kernel.js';
import { abs, div, mul, sub } from '../stencil/operators.js';
import { formatNumber } from '../text.js';
import type { Core } from './core.js';

/** Choices for one solve, in place of the model's. */
export interface SolveRequest {
  readonly solver?: SolverMethod;
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** The over-relaxation factor of sor. */
  readonly omega?: number;
}

/** An elliptic equation of the time step, with the solvers that have been asked to solve it. */
export class EllipticEquation {
  /** Holds for the next solve only. */
  request?: SolveRequest;
  outcome!: Convergence;
  method!: Solver['method'];
  /** Called when a solve with the model's own choices stops short of its target. */
  onShortfall?: () => void;
  private readonly solvers = new Map<SolverMethod, Solver>();

  constructor(
    readonly name: string,
    readonly problem: EllipticProblem,
    readonly defaults: SolveOptions & { readonly method: SolverMethod },
  ) {}

  solve(): void {
    const { request, defaults } = this;
    this.request = undefined;
    const method = request?.solver ?? defaults.method;
    let solver = this.solvers.get(method);
    if (!solver) this.solvers.set(method, (solver = createSolver(method, this.problem)));
    this.method = solver.method;
    this.outcome = solver.solve(request ? this.options(request) : defaults);
    if (!this.outcome.converged && request?.maxIterations === undefined) this.onShortfall?.();
  }

  private options({ tolerance, maxIterations, omega }: SolveRequest): SolveOptions {
    const target = tolerance === undefined ? {} : { tolerance, absoluteTolerance: 0 };
    return { ...this.defaults, ...target, maxIterations: maxIterations ?? this.defaults.maxIterations, omega };
  }
}

/** b - A x as the speed at which a cell's top would have to move to take up the divergence that is left. */
export function residualSpeed({ p, flow }: Core, { unknown, source, coefficients }: EllipticProblem): Expr<'c'> {
  const perSecond = unknown.surface ? 1 / p.time.dtSurface : p.time.dtMomentum;
  return div(mul(perSecond, sub(source, applyOperator(coefficients, unknown))), flow.rA);
}

/** Warns once, and goes on: some experiments cap the iterations on purpose. */
export function warnOfShortfall(core: Core, equation: EllipticEquation): void {
  equation.onShortfall = () => {
    const { problem, outcome, name, method } = equation;
    const { surface, tile } = problem.unknown;
    const residual = outcome.residuals.at(-1)!;
    if (!Number.isFinite(residual)) return;
    equation.onShortfall = undefined;
    const [left] = new Kernel(tile, [{ maxima: [abs(residualSpeed(core, problem))], surface }]).run();
    if (tile.communicator.rank > 0) return;
    console.warn(
      `In step ${core.clock.iteration + 1} the ${name} solver (${method}) stopped after ${outcome.iterations} ` +
        `iterations, with a residual of ${formatNumber(residual)}, short of its target. The divergence left is up to ` +
        `${formatNumber(left)} ${core.grid.vertical.unit}/s. If that was not meant, raise ` +
        `${surface ? 'solver.maxIterations (cg2dMaxIters)' : 'pressureSolver.maxIterations (cg3dMaxIters)'}. ` +
        'This is said only once.',
    );
  };
}
