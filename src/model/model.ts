import { checkNames, checkNumber, describeValue, wholeNumber } from '../checks.js';
import type { Table } from '../diagnostics/table.js';
import { modelTime } from '../dynamics/core.js';
import { Engine } from '../dynamics/engine.js';
import { Guard } from '../dynamics/guard.js';
import { checkPackages } from '../dynamics/packages.js';
import { idleOptions } from '../dynamics/parameters/idle.js';
import type { ParameterOptions, Parameters } from '../dynamics/parameters/resolve.js';
import type { Setup } from '../dynamics/setup.js';
import type { State } from '../dynamics/state.js';
import { capture } from '../dynamics/workspace.js';
import { InputError, StageError } from '../errors.js';
import type { Grid } from '../grid/grid.js';
import type { FieldSource } from '../grid/sampling.js';
import { writeRunDirectory } from '../io/mitgcm/write-run.js';
import { provenance, type Provenance } from '../io/provenance.js';
import { MAX_THREADS } from '../stencil/team.js';
import { formatDuration } from '../text.js';
import { branched, initialFields } from './branch.js';
import { budgetOf, type BudgetName, type BudgetOf, type BudgetOptions } from './budgets/budgets.js';
import { showable } from './display-provenance.js';
import { Origin, originOf, type Extras, type ModelOptions } from './origin.js';
import { drive } from './run/drive.js';
import { dueEvery, LENGTHS, stepsOf, type Length } from './run/interval.js';
import { checkIterateOptions, type IterateOptions, type RunOptions } from './run/options.js';
import type { RunResult } from './run/result.js';
import { run } from './run/run.js';
import { stabilityTable, warnOfSurfaceWaves } from './stability.js';
import { startOfStep } from './stages/stage.js';
import { Corrected, Predicted } from './stages/stages.js';

export { Origin, type Extras, type ModelOptions };

/** New values for some fields of the state. */
export type StateChanges = { readonly [Name in 'u' | 'v' | 'eta' | 'theta' | 'salt']?: FieldSource } & {
  readonly tracers?: Readonly<Record<string, FieldSource>>;
};

/** An ocean or an atmosphere, stepped by the pressure method. */
export class Model {
  readonly grid: Grid;
  /** Every parameter with its value, defaults included. It is frozen: `branch` makes a model with other values. */
  readonly parameters: Parameters;
  /** What the latest run kept, even if it was interrupted or blew up. */
  lastRun?: RunResult;
  /** @internal */
  readonly engine: Engine;
  /** @internal */
  readonly guard: Guard;
  /** @internal */
  readonly extras: Extras;
  private readonly source: Origin['source'];

  constructor(options: ModelOptions);
  /** @internal */
  constructor(origin: Origin);
  constructor(from: ModelOptions | Origin) {
    const { setup, extras, source, given } = from instanceof Origin ? from : originOf(from);
    if (extras.threads !== undefined) checkNumber('threads', extras.threads, wholeNumber(1, MAX_THREADS));
    const packages = checkPackages(extras.packages);
    this.engine = new Engine(setup, packages, extras);
    [this.grid, this.parameters] = [setup.grid, this.engine.parameters];
    [this.extras, this.source] = [{ ...extras, packages }, source];
    this.guard = new Guard(this.engine);
    if (setup.restart) this.engine.set(initialFields(given, setup.restart));
    for (const note of idleOptions(given, this.parameters, this.grid)) console.warn(note);
    warnOfSurfaceWaves(this);
  }

  /** Continues from a checkpoint, bit for bit. Packages are functions, so they must be passed again. */
  static async load(path: string, extras: Extras = {}): Promise<Model> {
    checkNames('Model.load', extras, ['packages', 'threads']);
    const names = checkPackages(extras.packages).map(({ name }) => name);
    const { readCheckpoint } = await import('../io/netcdf/checkpoint.js');
    const checkpoint = await readCheckpoint(path);
    try {
      const missing = (checkpoint.setup.packageNames ?? []).filter((name) => !names.includes(name));
      if (missing.length === 0) return new Model(new Origin(checkpoint.setup, extras, { inputs: [path] }));
      throw new InputError(
        `${path} was saved with packages, which a file cannot hold. Pass ${missing.map(describeValue).join(', ')} again: Model.load(path, { packages }).`,
      );
    } finally {
      checkpoint.close();
    }
  }

  /** The number of steps taken. */
  get iteration(): number {
    return this.engine.core.clock.iteration;
  }

  /** Model time in seconds. */
  get time(): number {
    return modelTime(this.parameters, this.iteration);
  }

  get state(): State {
    return this.engine.state;
  }

  /** The first stage of the next step. */
  predict(): Predicted {
    return new Predicted(startOfStep(this.engine, this.guard));
  }

  /** Makes the end of a step the model's state, unless it has blown up. */
  accept(stage: Corrected): void {
    if (!(stage instanceof Corrected)) {
      throw new StageError(
        `accept takes the stage that correct() returns; found ${stage?.['stageName'] ? `the ${String(stage)}` : describeValue(stage)}.`,
      );
    }
    const { engine, snapshot } = stage.progress;
    const from = `This stage is step ${stage.step}`;
    if (engine !== this.engine) throw new StageError(`${from} of another model.`);
    if (stage.start.iteration !== this.iteration) {
      throw new StageError(
        `${from}, but the model's next step is ${this.iteration + 1}. Begin again with model.predict().`,
      );
    }
    if (stage.start !== this.state)
      throw new StageError(`${from}, but the state has been set since. Begin again with model.predict().`);
    const clock = { iteration: stage.step, hasHistory: true };
    this.guard.checkStep(snapshot, clock);
    this.engine.adopt(snapshot, clock);
  }

  /** One whole step: the same as its stages and `accept`, without their copies. */
  step(): void {
    this.guard.advance();
    this.guard.check();
  }

  /** The time loop. A model from a run directory runs to that directory's end if no length is given. */
  run(options: RunOptions = {}): Promise<RunResult> {
    return run(this, options, (result) => (this.lastRun = result));
  }

  /** The time loop as `for await (const state of model.iterate({ days: 10, every: { days: 1 } }))`. */
  async *iterate(options: IterateOptions = {}): AsyncGenerator<State> {
    checkIterateOptions('iterate', options);
    const due = dueEvery('every', options.every ?? { steps: 1 }, this.parameters);
    const pauses = drive(this.engine, this.guard, { ...options, end: this.iteration + this.stepsFor(options), due });
    for await (const iteration of pauses) if (iteration === this.iteration) yield this.state;
  }

  /** Replaces fields of the state. w follows from continuity, and the next step is a forward step. */
  set(changes: StateChanges): void {
    checkNames('set', changes, ['u', 'v', 'eta', 'theta', 'salt', 'tracers']);
    const { tracers = {}, ...fields } = changes;
    checkNames('set: tracers', tracers, Object.keys(this.parameters.tracers));
    this.engine.set(
      Object.fromEntries(Object.entries({ ...fields, ...tracers }).filter(([, source]) => source !== undefined)),
    );
  }

  /** A model of its own that goes on from this one's state, with some options changed. */
  branch(changes: Partial<ParameterOptions> & Extras = {}): Model {
    checkNames('branch', changes, Object.keys(changes ?? {}));
    if ('grid' in changes) throw new InputError("A branch keeps its parent's grid. Build a new Model for another.");
    const { packages = this.extras.packages, threads = this.extras.threads, ...options } = changes;
    const { inputs } = this.source;
    return new Model(new Origin(branched(this.setup(), options), { packages, threads }, { inputs }, options));
  }

  /** Each stability number that applies: name, formula, largest value, limit, and the time step at that limit. */
  stability(): Table {
    return stabilityTable(this);
  }

  /** Why momentum, vorticity, energy, heat, salt, volume or a tracer changes in the next step. The model stays as it is. */
  budget<Name extends BudgetName>(name: Name, options: BudgetOptions = {}): BudgetOf<Name> {
    return budgetOf(this, name, options);
  }

  /** Writes a checkpoint: one NetCDF-4 file, replaced in one step or not at all. */
  async save(path: string): Promise<void> {
    const setup = { ...this.setup(), restart: this.engine.restart(capture(this.engine.core.work.carriedVariables)) };
    const { writeCheckpoint } = await import('../io/netcdf/checkpoint.js');
    await writeCheckpoint(path, setup);
  }

  /** Writes the model as a MITgcm run directory of the given length. What MITgcm lacks is named in warnings. */
  writeRun(folder: string, options: Length & { readonly overwrite?: boolean } = {}): void {
    checkNames('writeRun', options, [...LENGTHS, 'overwrite']);
    const notes = writeRunDirectory(folder, this.setup(), {
      steps: this.stepsFor(options),
      overwrite: options.overwrite,
    });
    for (const note of notes) console.warn(note);
  }

  /** Versions, options, hashes of the inputs, and a hash of the state. */
  provenance(): Provenance {
    return showable(provenance(this.setup(), this.source.inputs));
  }

  toString(): string {
    return `Model on a ${this.grid.toString()}, at step ${this.iteration} (${formatDuration(this.time)})`;
  }

  /** @internal Its restart reads the memory when asked, so use it before the model goes on. */
  setup(): Setup {
    const packageNames = this.extras.packages?.map(({ name }) => name);
    return { grid: this.grid, parameters: this.engine.core.p, restart: this.engine.restart(), packageNames };
  }

  /** @internal */
  stepsFor(length: Length): number {
    const { end } = this.source;
    if (end !== undefined && LENGTHS.every((name) => length[name] === undefined))
      return Math.max(0, end - this.iteration);
    return stepsOf(length, this.parameters, this.iteration);
  }
}
