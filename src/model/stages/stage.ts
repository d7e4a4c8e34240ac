import type { Clock } from '../../dynamics/core.js';
import { DryCell } from '../../dynamics/dry-cells.js';
import type { Engine } from '../../dynamics/engine.js';
import type { Guard } from '../../dynamics/guard.js';
import type { Phase, PhaseName } from '../../dynamics/phase.js';
import type { State } from '../../dynamics/state.js';
import type { StageName } from '../../dynamics/time-step.js';
import { capture, type Snapshot } from '../../dynamics/workspace.js';
import { InputError } from '../../errors.js';
import type { Field } from '../../grid/field.js';
import type { Expr } from '../../stencil/expression.js';
import { joined, PhaseResult, type ByTerm } from './phase-result.js';

/** @internal A step that has been taken up to some point. */
export interface Progress {
  readonly engine: Engine;
  readonly guard: Guard;
  readonly start: State;
  readonly clock: Clock;
  readonly snapshot: Snapshot;
  readonly results: readonly PhaseResult[];
}

/** @internal */
export function startOfStep(engine: Engine, guard: Guard): Progress {
  return {
    engine,
    guard,
    start: engine.state,
    clock: engine.clock,
    snapshot: capture(engine.core.work.all),
    results: [],
  };
}

/**
 * @internal Runs the phases of one stage, with the model's own kernels, on a copy of where the last stage ended.
 * `run` may do more than run a phase.
 */
export function proceed(from: Progress, stage: StageName, run = (phase: Phase): void => phase.program.run()): Progress {
  const { engine, guard, clock } = from;
  return engine.visit(from.snapshot, clock, () => {
    let { snapshot, results } = from;
    for (const phase of engine.timeStep.stages[stage]) {
      try {
        run(phase);
      } catch (error) {
        throw error instanceof DryCell ? guard.dryCellError(error) : error;
      }
      const after = capture(engine.core.work.all);
      [snapshot, results] = [after, [...results, new PhaseResult(engine, phase, clock, snapshot, after, results)]];
    }
    return { ...from, snapshot, results };
  });
}

/** A point in one time step. It never changes, and making the next stage from it never changes the model. */
export abstract class Stage {
  /** The state from which the step began. */
  readonly start: State;
  /** The number of the step, which is the model's iteration once it has been accepted. */
  readonly step: number;
  /** Every phase up to here, in order. Which ones there are depends on the model's options. */
  readonly phases: Readonly<Partial<Record<PhaseName, PhaseResult>>>;
  /** Every term up to here, as a rate of change. At the end of a step, a field's terms sum to its change over dt. */
  readonly terms: ByTerm<Field>;
  /** The expressions from which the terms were compiled. They show as typeset formulas. */
  readonly formulas: ByTerm<Expr>;

  /** @internal */
  constructor(
    /** @internal */
    readonly progress: Progress,
    /** @internal */
    readonly stageName: StageName,
  ) {
    const { start, results } = progress;
    this.start = start;
    this.step = start.iteration + 1;
    this.phases = Object.fromEntries(results.map((result) => [result.name, result]));
    this.terms = joined(results.map(({ terms }) => terms));
    this.formulas = joined(results.map(({ formulas }) => formulas));
  }

  /** LaTeX of the equations that made this stage from the one before. */
  get equations(): string[] {
    return this.progress.engine.timeStep.stages[this.stageName].flatMap(({ equations }) => equations);
  }

  toString(): string {
    return `${this.constructor.name} stage of step ${this.step}`;
  }

  /** A field as the last phase that made it left it, or as a certain phase did. */
  protected output(name: string, phase?: PhaseName): Field {
    const result = this.progress.results.findLast(
      (candidate) => name in candidate.fields && (!phase || candidate.name === phase),
    );
    if (result) return result.fields[name];
    throw new InputError(
      `This stage has no ${name}, because the model does not step the flow (momentum.stepping is false).`,
    );
  }
}
