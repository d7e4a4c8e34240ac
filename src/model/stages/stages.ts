// The pressure method, one stage after another: predict, assemble eta*, solve, correct.
import { checkNames } from '../../checks.js';
import { writeFields } from '../../dynamics/initial.js';
import { State } from '../../dynamics/state.js';
import { InputError } from '../../errors.js';
import type { Field } from '../../grid/field.js';
import { sample, type FieldSource } from '../../grid/sampling.js';
import { EllipticOperator } from './operator.js';
import { equationOf, solveStage, SolveStage, type SolveChoices } from './solving.js';
import { proceed, Stage, type Progress } from './stage.js';

/** The flow after the explicit step, which does not yet obey continuity. */
export class Predicted extends Stage {
  /** @internal */
  constructor(from: Progress) {
    super(proceed(from, 'predict'), 'predict');
  }

  /** As the surface equation receives it: after implicit viscosity and filters. */
  get uStar(): Field {
    return this.output('uStar');
  }

  get vStar(): Field {
    return this.output('vStar');
  }

  /** Only in a non-hydrostatic model. */
  get wStar(): Field | undefined {
    return this.phases.verticalMomentum?.fields.wStar;
  }

  /** The hydrostatic pressure anomaly over density, without the part from the surface. */
  get phiHyd(): Field {
    return this.output('phiHyd');
  }

  /** With `etaStar`, the step goes on from the caller's own values. */
  assembleEtaStar(own: { readonly etaStar?: FieldSource } = {}): Assembled {
    checkNames('assembleEtaStar', own, ['etaStar']);
    const { x, grid } = this.progress.engine.core;
    const values =
      own.etaStar === undefined
        ? undefined
        : sample(own.etaStar, grid, { position: 'c', surface: true, name: 'etaStar' });
    const progress = proceed(this.progress, 'assemble', ({ program }) => {
      program.run();
      if (values) x.etaStar.write(values);
    });
    return new Assembled(progress, 'assemble');
  }
}

/** The right-hand side of the surface equation. */
export class Assembled extends Stage {
  get etaStar(): Field {
    return this.output('etaStar');
  }

  /** Of the predicted transport, in m/s. */
  get divergence(): Field {
    return this.output('divergence', 'etaStar');
  }

  /** They sum to eta*: oldSurface and convergence, with explicitShare where gamma < 1 and sources where water is added. */
  get parts(): Readonly<Record<string, Field>> {
    const names = Object.keys(this.phases.etaStar?.fields ?? {}).filter(
      (name) => name !== 'etaStar' && name !== 'divergence',
    );
    return Object.fromEntries(names.map((name) => [name, this.output(name, 'etaStar')]));
  }

  get operator(): EllipticOperator {
    return new EllipticOperator(this.progress, equationOf(this.progress, 'solve').problem);
  }

  /** With the model's solver, with another, or with the caller's own `eta` as the answer. */
  solve(choices: SolveChoices & { readonly eta?: FieldSource } = {}): Solved {
    return new Solved(...solveStage(this.progress, 'solve', 'eta', choices));
  }
}

/** The caller's own corrected flow, in place of the model's. */
export interface OwnCorrection {
  readonly u?: FieldSource;
  readonly v?: FieldSource;
}

function correct(from: Progress, own: OwnCorrection): Corrected {
  checkNames('correct', own, ['u', 'v']);
  const given = Object.fromEntries(Object.entries(own).filter(([, source]) => source !== undefined));
  const progress = proceed(from, 'correct', ({ name, program }) => {
    program.run();
    if (name === 'correction') writeFields(from.engine.core, given);
  });
  return new Corrected(progress, 'correct');
}

/** The new surface. */
export class Solved extends SolveStage {
  get eta(): Field {
    return this.output('eta', 'surfaceSolve');
  }

  /** The 3-D pressure equation of a non-hydrostatic model. `correct` solves it too, if this is skipped. */
  solvePressure(choices: SolveChoices & { readonly phiNH?: FieldSource } = {}): PressureSolved {
    if (!this.progress.engine.timeStep.pressureEquation) {
      throw new InputError("Only a model with verticalBalance: 'non-hydrostatic' has a 3-D pressure equation.");
    }
    return new PressureSolved(...solveStage(this.progress, 'solvePressure', 'phiNH', choices));
  }

  /** The correction, and all that follows it in the step. */
  correct(own: OwnCorrection = {}): Corrected {
    return correct(proceed(this.progress, 'solvePressure'), own);
  }
}

/** The non-hydrostatic pressure. */
export class PressureSolved extends SolveStage {
  get phiNH(): Field {
    return this.output('phiNH');
  }

  /** Of the flow that has felt only the new surface, in 1/s: what this pressure removes. */
  get divergence(): Field {
    return this.output('divergence', 'pressureSolve');
  }

  correct(own: OwnCorrection = {}): Corrected {
    return correct(this.progress, own);
  }
}

/** The end of the step. `model.accept` makes it the model's state. */
export class Corrected extends Stage {
  /** All fields as the model will hold them. */
  readonly state = new State(this.progress.engine, this.progress.snapshot, { iteration: this.step, hasHistory: true });

  get u(): Field {
    return this.state.u;
  }

  get v(): Field {
    return this.state.v;
  }

  get w(): Field {
    return this.state.w;
  }

  get eta(): Field {
    return this.state.eta;
  }

  /** The correction takes dt times this from the predicted flow. */
  get pressureGradient(): { x: Field; y: Field } {
    return { x: this.output('gradientX'), y: this.output('gradientY') };
  }

  /** The divergence of the transport that the motion of the solved surface does not account for, in m/s. */
  get divergence(): Field {
    return this.output('divergence', 'correction');
  }

  /** The same for the predicted flow and the old surface. */
  get divergenceBefore(): Field {
    return this.output('divergenceBefore');
  }
}
