import { modelTime } from '../../dynamics/core.js';
import type { Field } from '../../grid/field.js';
import { sample, type FieldSource } from '../../grid/sampling.js';
import { denseOperator, symmetricEigenvalues } from '../../solvers/index.js';
import { applyOperator, type EllipticProblem } from '../../solvers/problem.js';
import { Expr } from '../../stencil/expression.js';
import { staggerOf, type Position } from '../../stencil/position.js';
import type { Progress } from './stage.js';

/**
 * The symmetric operator of an elliptic equation, which is the equation times the cell's area:
 * A x = mass x - delta_i(west delta_i x) - delta_j(south delta_j x) - delta_k(vertical delta_k x).
 * For the surface, A eta = rA eta*.
 */
export class EllipticOperator {
  private readonly product: Expr;
  private readonly unit: string;

  /** @internal */
  constructor(
    private readonly progress: Progress,
    private readonly problem: EllipticProblem,
  ) {
    this.product = applyOperator(problem.coefficients, problem.unknown);
    this.unit = problem.unknown.surface ? 'm²' : 'm';
  }

  get mass(): Field {
    return this.coefficient('mass', 'c');
  }

  get west(): Field {
    return this.coefficient('west', 'u');
  }

  get south(): Field {
    return this.coefficient('south', 'v');
  }

  /** Only in three dimensions. */
  get vertical(): Field | undefined {
    return this.problem.coefficients.vertical && this.coefficient('vertical', 'w');
  }

  /** A x. */
  apply(x: FieldSource): Field {
    const { unknown } = this.problem;
    const { grid } = this.progress.engine.core;
    const values = sample(x, grid, { position: 'c', surface: unknown.surface, name: 'x' });
    const unit = unknown.surface ? `m² ${grid.vertical.unit}`.replace('m² m', 'm³') : 'm³/s²';
    return this.visit(() => (unknown.write(values), this.field(this.product, 'A x', unit)));
  }

  /** The dense matrix over the wet cells, row by row, for a small grid. */
  matrix(): { size: number; values: Float64Array } {
    const { size, values } = this.visit(() => denseOperator(this.problem));
    return { size, values };
  }

  /** In rising order. */
  eigenvalues(): Float64Array {
    return symmetricEigenvalues(this.matrix());
  }

  toString(): string {
    return `Elliptic operator with a stencil of ${this.problem.unknown.surface ? 5 : 7} points`;
  }

  private coefficient(name: keyof EllipticProblem['coefficients'], position: Position): Field {
    const { operation, args } = this.problem.coefficients[name]!;
    const stagger = { ...staggerOf(position), ...(this.problem.unknown.surface && { z: undefined }) };
    return this.visit(() => this.field(new Expr(operation, args, stagger), name, this.unit));
  }

  private field(expr: Expr, name: string, unit: string): Field {
    const { engine, clock } = this.progress;
    return engine.probe.field({ expr, unit }, name, modelTime(engine.core.p, clock.iteration + 1));
  }

  private visit<T>(action: () => T): T {
    const { engine, snapshot, clock } = this.progress;
    return engine.visit(snapshot, clock, action);
  }
}
