import { createSolver } from '../solvers/index.js';
import type { Convergence, EllipticProblem, SolveOptions, Solver, SolverMethod } from '../solvers/problem.js';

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
