import { between, checkNames, checkNumber, NON_NEGATIVE, wholeNumber } from '../../checks.js';
import { residualSpeed, type EllipticEquation, type SolveRequest } from '../../dynamics/elliptic.js';
import { writeFields } from '../../dynamics/initial.js';
import { perSecond } from '../../dynamics/variables.js';
import { InputError } from '../../errors.js';
import type { Field } from '../../grid/field.js';
import type { FieldSource } from '../../grid/sampling.js';
import type { Convergence } from '../../solvers/problem.js';
import { EllipticOperator } from './operator.js';
import { proceed, Stage, type Progress } from './stage.js';

export type SolveChoices = SolveRequest;
type SolvingStage = 'solve' | 'solvePressure';
type Outcome = Convergence & { readonly solver: string };

/** @internal */
export function equationOf({ engine }: Progress, stage: SolvingStage): EllipticEquation {
  const equation = stage === 'solve' ? engine.timeStep.surfaceEquation : engine.timeStep.pressureEquation;
  if (!equation)
    throw new InputError(
      'The model does not step the flow (momentum.stepping is false), so it has no elliptic equation.',
    );
  return equation;
}

/** @internal The arguments for a SolveStage. A solution that the caller gives under the name `unknown` is only measured. */
export function solveStage(
  from: Progress,
  stage: SolvingStage,
  unknown: string,
  choices: SolveChoices,
): [Progress, SolvingStage, Outcome] {
  checkNames(stage, choices, ['solver', 'tolerance', 'maxIterations', 'omega', unknown]);
  if (choices.tolerance !== undefined) checkNumber('tolerance', choices.tolerance, NON_NEGATIVE);
  if (choices.maxIterations !== undefined) checkNumber('maxIterations', choices.maxIterations, wholeNumber(0));
  if (choices.omega !== undefined) checkNumber('omega', choices.omega, between(0, 2));
  const own = (choices as Record<string, FieldSource | undefined>)[unknown];
  let outcome: Outcome = { iterations: 0, residuals: [], converged: true, solver: 'none' };
  const progress = proceed(from, stage, ({ program }) => {
    const equation = equationOf(from, stage);
    if (own !== undefined) writeFields(from.engine.core, { [unknown]: own });
    equation.request = own === undefined ? choices : { ...choices, solver: 'cg', maxIterations: 0 };
    program.run();
    const { iterations, residuals, converged } = equation.outcome;
    outcome = {
      iterations,
      residuals: Object.freeze([...residuals]),
      converged,
      solver: own === undefined ? equation.method : 'own',
    };
    if (own !== undefined) writeFields(from.engine.core, { [unknown]: own });
  });
  return [progress, stage, outcome];
}

/** A stage that ends in an elliptic solve. */
export abstract class SolveStage extends Stage {
  /** The method that was used; 'own' for a solution that the caller gave. */
  readonly solver: string;
  readonly iterations: number;
  /** |b - A x|_2 / max|b| of the first guess and after each iteration. */
  readonly residuals: readonly number[];
  readonly converged: boolean;

  /** @internal */
  constructor(
    progress: Progress,
    private readonly solving: SolvingStage,
    outcome: Outcome,
  ) {
    super(progress, solving);
    ({
      solver: this.solver,
      iterations: this.iterations,
      residuals: this.residuals,
      converged: this.converged,
    } = outcome);
  }

  get operator(): EllipticOperator {
    return new EllipticOperator(this.progress, equationOf(this.progress, this.solving).problem);
  }

  /** What the solver left in each cell, as a speed: the convergence that nothing takes up. */
  get residual(): Field {
    const { engine, results, snapshot } = this.progress;
    const expr = residualSpeed(engine.core, equationOf(this.progress, this.solving).problem);
    return results.at(-1)!.look(snapshot, { expr, unit: perSecond(engine.core.grid.vertical.unit) }, 'residual');
  }
}
