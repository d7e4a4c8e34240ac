import type { Convergence, SolveOptions } from './problem.js';

/** The record of one solve, and its stopping rule. */
export class Progress implements Convergence {
  iterations = 0;
  converged = false;
  readonly residuals: number[] = [];
  private target = 0;
  private largest = 1;
  private maxIterations = 0;

  /** `largest` is max|b|. */
  begin({ tolerance, absoluteTolerance = 0, maxIterations }: SolveOptions, largest: number): void {
    this.residuals.length = 0;
    this.largest = largest || 1;
    this.target = absoluteTolerance > 0 ? absoluteTolerance : tolerance * largest;
    this.maxIterations = maxIterations;
  }

  /** Notes |b - A x|_2, and says whether to go on. `roundOff` is the norm below which nothing can be gained. */
  record(norm: number, roundOff: number): boolean {
    const finite = Number.isFinite(norm);
    this.iterations = this.residuals.push(norm / this.largest) - 1;
    this.converged = finite && (norm < this.target || norm <= roundOff);
    return finite && !this.converged && this.iterations < this.maxIterations;
  }
}
