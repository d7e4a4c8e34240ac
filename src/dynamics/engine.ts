import { availableParallelism } from 'node:os';
import type { FieldSource } from '../grid/sampling.js';
import { solverBytes } from '../solvers/index.js';
import { ALONE, type Communicator } from '../stencil/communicator.js';
import { Machine } from '../stencil/machine.js';
import type { Rows } from '../stencil/position.js';
import { Tile } from '../stencil/tile.js';
import { checkCompatibility } from './compatibility.js';
import { buildCore, modelTime, type Clock, type Core } from './core.js';
import { warnOfShortfall } from './elliptic.js';
import { deriveFields, startFresh, startFrom, startsFromData, writeFields } from './initial.js';
import { checkTermNames, type Package } from './packages.js';
import { frozenCopy, withSampledForcing } from './parameters/copies.js';
import type { Parameters } from './parameters/resolve.js';
import type { Phase } from './phase.js';
import { Probe } from './probe.js';
import type { Restart } from './restart.js';
import type { Setup } from './setup.js';
import { State } from './state.js';
import { timeStep, type TimeStep } from './time-step.js';
import { capture, restore, type Snapshot } from './workspace.js';

export interface Resources {
  /** By default as many as help on this machine. */
  readonly threads?: number;
  readonly communicator?: Communicator;
}

/** A thread pays for itself from about this many cells. Memory, not arithmetic, limits more than a few. */
const CELLS_PER_THREAD = 8000;
/** The most that a model takes unasked. The workers of a sweep lower it. */
export const threadLimit = { threads: 8 };

function helpfulThreads({ nx, ny, nr }: Setup['grid'], { size }: Communicator): number {
  const worthwhile = Math.floor((nx * ny * nr) / CELLS_PER_THREAD);
  return size > 1 ? 1 : Math.max(1, Math.min(availableParallelism(), threadLimit.threads, worthwhile));
}

/** A model's memory, its compiled time step and its clock. */
export class Engine {
  readonly core: Core;
  /** What users see of core.p. */
  readonly parameters: Parameters;
  readonly timeStep: TimeStep;
  readonly phases: readonly Phase[];
  readonly probe: Probe;
  /** Counts the changes that were not steps of its own. */
  revision = 0;
  /** Goes back to iteration 0. Present where numbers and files alone made that state, so that it needs no copy. */
  readonly rewind?: () => void;
  private present?: State;

  constructor(
    { grid, parameters, restart }: Setup,
    packages: readonly Package[],
    { threads, communicator = ALONE }: Resources,
  ) {
    checkCompatibility(parameters, grid);
    const tile = new Tile(new Machine(threads ?? helpfulThreads(grid, communicator)), grid, communicator);
    this.core = buildCore(tile, grid, withSampledForcing(parameters, grid));
    this.parameters = frozenCopy(parameters);
    this.timeStep = timeStep(this.core, packages, () => this.state);
    this.phases = Object.values(this.timeStep.stages).flat();
    checkTermNames(this.phases);
    this.probe = new Probe(this.core);
    const equations = [this.timeStep.surfaceEquation, this.timeStep.pressureEquation].filter((equation) => !!equation);
    const sizes = equations.map(({ defaults, problem }) => solverBytes(defaults.method, tile, problem.unknown.surface));
    tile.machine.checkFit(sizes.reduce((sum, bytes) => sum + bytes, 0));
    tile.machine.commit();
    for (const equation of equations) warnOfShortfall(this.core, equation);
    if (!restart) startFresh(this.core);
    if (!restart && startsFromData(parameters)) {
      this.rewind = () => {
        for (const variable of this.core.work.carriedVariables) variable.fill((_, spare) => spare.fill(0));
        startFresh(this.core);
      };
    }
    this.setClock({ iteration: restart?.iteration ?? 0, hasHistory: restart ? startFrom(this.core, restart) : false });
  }

  get clock(): Clock {
    return { ...this.core.clock };
  }

  get state(): State {
    const { x } = this.core;
    const fields = [x.u, x.v, x.w, x.eta, x.nonHydrostatic?.phi, x.budget?.explicit, x.budget?.explicitPrevious];
    return (this.present ??= new State(
      this,
      capture([...fields.filter((field) => !!field), ...x.tracers.map(({ value }) => value)]),
      this.clock,
    ));
  }

  /** One time step, in place. */
  advance(): void {
    for (const phase of this.phases) phase.program.run();
    this.setClock({ iteration: this.core.clock.iteration + 1, hasHistory: true });
  }

  setClock({ iteration, hasHistory }: Clock): void {
    const { clock, history, time, p, timeFunctions } = this.core;
    [clock.iteration, clock.hasHistory, this.present] = [iteration, hasHistory, undefined];
    history.set(Number(hasHistory));
    time.set(modelTime(p, iteration));
    for (const update of timeFunctions) update();
  }

  /** Does something with the memory as it was at another moment, and then puts the model back as it is now. */
  visit<T>(snapshot: Snapshot, clock: Clock, action: () => T): T {
    const { work } = this.core;
    const home = capture(work.carriedVariables.filter((variable) => snapshot.has(variable)));
    const [now, state] = [this.clock, this.present];
    try {
      restore(snapshot);
      this.setClock(clock);
      return action();
    } finally {
      restore(home);
      this.setClock(now);
      this.present = state;
    }
  }

  /** Replaces fields of the state. The old tendencies no longer belong to it, so the next step is a forward step. */
  set(sources: Readonly<Record<string, FieldSource>>): void {
    if (Object.keys(sources).length === 0) return;
    writeFields(this.core, sources);
    if (['u', 'v', 'eta'].some((name) => name in sources)) deriveFields(this.core);
    this.setClock({ ...this.clock, hasHistory: false });
    this.revision++;
  }

  /** Takes over the carried fields of a step that was made elsewhere. */
  adopt(snapshot: Snapshot, clock: Clock): void {
    for (const variable of this.core.work.carriedVariables) variable.restore(snapshot.get(variable)!);
    this.setClock(clock);
    this.revision++;
  }

  /** Reads the memory when asked: use it before the model goes on, or give a snapshot of the carried fields. */
  restart(snapshot?: Snapshot): Restart {
    const fields = Array.from(this.core.work.carried, ([name, { variable, unit }]) => {
      const data = {
        origin: name,
        readRows: (rows: Rows, spare?: Float64Array): Float64Array =>
          variable.read(rows, snapshot?.get(variable), spare),
      };
      return [name, { position: variable.position, surface: variable.surface, unit, data }];
    });
    return { ...this.clock, fields: Object.fromEntries(fields) };
  }
}
