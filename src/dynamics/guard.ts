import { InstabilityError } from '../errors.js';
import { anywhere, type Expr } from '../stencil/expression.js';
import { Kernel } from '../stencil/kernel.js';
import { abs } from '../stencil/operators.js';
import { once } from '../stencil/source.js';
import type { Variable } from '../stencil/variable.js';
import { describeBlowUp, describeDryCell } from './blow-up.js';
import type { Clock } from './core.js';
import { DryCell } from './dry-cells.js';
import type { Engine } from './engine.js';
import { courantNumber, stabilityMeter } from './stability/meter.js';
import type { StabilityNumber } from './stability/number.js';
import type { Snapshot } from './workspace.js';

/** No sound run comes near these. A passive tracer may have any size, so only overflow counts for it. */
const LIMITS: Readonly<Record<string, number>> = { u: 1e4, v: 1e4, theta: 1e6, salt: 1e6 };
const NO_LIMIT = 1e150;
const CHECK_EVERY = 20;
const BACK_UP_EVERY = 200;

interface Watched {
  readonly name: string;
  readonly unit: string;
  readonly variable: Variable;
  readonly limit: number;
}

/**
 * Steps a model and watches it. Now and then it keeps a copy of a sound state. When the run blows up it goes back to
 * that copy and repeats the steps one by one, to find the first that failed and to keep the one before.
 */
export class Guard {
  /** At the last check. */
  courant = 0;
  /** Measures what the engine's memory holds. */
  readonly stability: () => StabilityNumber[];
  private readonly watched: Watched[];
  private readonly extremes: Kernel;
  private readonly copies = new Map<Variable, Float64Array>();
  private saved?: Clock & { readonly revision: number };
  private checked = -1;

  constructor(private readonly engine: Engine) {
    const { core } = engine;
    const stepped = core.x.tracers.filter(({ parameters }) => parameters.stepping).map(({ name }) => name);
    this.watched = ['u', 'v', ...stepped, 'eta'].map((name) => ({
      name,
      ...core.work.carried.get(name)!,
      limit: LIMITS[name] ?? NO_LIMIT,
    }));
    const sizes = this.watched.map(({ variable }): Expr => abs(anywhere(variable)));
    this.extremes = new Kernel(core.tile, [{ maxima: [...sizes, courantNumber(core)] }]);
    const meter = once(() => stabilityMeter(core));
    this.stability = () => meter()();
  }

  /** One step. Call `check` before the result is shown to anyone. */
  advance(): void {
    const { engine, saved } = this;
    const { clock } = engine.core;
    if (saved?.revision !== engine.revision) this.backUp();
    else if (clock.iteration - saved.iteration >= BACK_UP_EVERY && this.checked === clock.iteration) this.backUp();
    try {
      engine.advance();
    } catch (error) {
      if (error instanceof DryCell) return this.retrace(clock.iteration + 1);
      if (this.saved!.iteration === clock.iteration) this.goBack();
      // A package may have failed on a state that had blown up since the last check. Ranks can only check together.
      else if (engine.core.tile.communicator.size === 1) this.check();
      throw error;
    }
    if (clock.iteration - Math.max(this.checked, this.saved!.iteration) >= CHECK_EVERY) this.check();
  }

  check(): void {
    const { iteration } = this.engine.core.clock;
    if (this.checked === iteration || this.saved?.revision !== this.engine.revision) return;
    if (this.culprit()) this.retrace(iteration);
    this.checked = iteration;
  }

  /** Throws if a step that was made by stages from the present state has blown up. */
  checkStep(snapshot: Snapshot, clock: Clock): void {
    const { engine } = this;
    const culprit = engine.visit(snapshot, clock, () => this.culprit());
    if (!culprit) return;
    const numbers = this.stability();
    throw engine.visit(snapshot, clock, () => describeBlowUp(engine.core, culprit, numbers));
  }

  /** The error for a dry cell, while the memory still holds the step in which it happened. */
  dryCellError({ shortfall }: DryCell): InstabilityError {
    const { core, probe } = this.engine;
    return describeDryCell(core, probe.compute({ expr: shortfall }), shortfall);
  }

  private culprit(): Watched | undefined {
    const sizes = this.extremes.run();
    this.courant = sizes[this.watched.length];
    return this.watched.find(({ limit }, n) => !(sizes[n] <= limit));
  }

  private backUp(): void {
    const { rewind, revision, core } = this.engine;
    const canRewind = rewind && revision === 0 && core.clock.iteration === 0;
    for (const variable of canRewind ? [] : core.work.carriedVariables) {
      if (!this.copies.has(variable)) this.copies.set(variable, new Float64Array(variable.data.length));
      this.copies.get(variable)!.set(variable.data);
    }
    this.saved = { ...this.engine.clock, revision: this.engine.revision };
    this.checked = this.saved.iteration;
  }

  private goBack(): void {
    if (this.copies.size === 0) this.engine.rewind!();
    for (const [variable, copy] of this.copies) {
      variable.data.set(copy);
      variable.touch();
    }
    this.engine.setClock(this.saved!);
  }

  /** Throws at the first step that fails. It returns only if a user's function did not repeat itself. */
  private retrace(last: number): void {
    const { core } = this.engine;
    this.goBack();
    // Growing noise soon breaks every limit, so the cause is sought in the earliest state at hand.
    let numbers = this.stability();
    while (core.clock.iteration < last) {
      let error: InstabilityError | undefined;
      try {
        this.engine.advance();
        const culprit = this.culprit();
        if (culprit) error = describeBlowUp(core, culprit, numbers);
      } catch (cause) {
        if (!(cause instanceof DryCell)) throw cause;
        error = this.dryCellError(cause);
      }
      if (error) {
        this.goBack();
        throw error;
      }
      this.backUp();
      if (numbers.every(({ value, limit }) => value <= limit)) numbers = this.stability();
    }
  }
}
