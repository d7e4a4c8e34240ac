import { checkNames, describeValue } from '../../checks.js';
import type { Table } from '../../diagnostics/table.js';
import type { State } from '../../dynamics/state.js';
import { InputError, InterruptedError } from '../../errors.js';
import type { Field } from '../../grid/field.js';
import { once } from '../../stencil/source.js';
import { formatDuration } from '../../text.js';
import type { Model } from '../model.js';
import { drive } from './drive.js';
import { dueEvery, LENGTHS, type Due, type Interval, type Length } from './interval.js';
import { netcdfOutput, type OutputOptions } from './output.js';
import { livePlot, meanRecorder, seriesRecorder, snapshotRecorder, type Measures } from './recorders.js';

/** Functions of the state by name. The name `every` gives the group a schedule of its own. */
export type Recorded<T> = Readonly<Record<string, ((state: State) => T) | Interval>>;

export interface Callback {
  readonly every?: Interval;
  call(state: State): unknown;
}

export interface IterateOptions extends Length {
  readonly every?: Interval;
  /** Shows model time, speed, time left and the CFL number, in a notebook or a terminal. On by default. */
  readonly progress?: boolean;
  /** Stops the run between two steps, as an interrupt in a notebook does. */
  readonly signal?: AbortSignal;
}

export interface RunOptions extends IterateOptions {
  /** The schedule of everything below that has none of its own, except `means` and `checkpoint`. */
  readonly every?: Interval;
  /** Numbers for the `series` table, from the first state to the last. By default about 200 rows. */
  readonly record?: Recorded<number | Field>;
  /** Fields to keep, from the first state to the last. By default about 20. */
  readonly snapshots?: Recorded<Field>;
  /** Fields to average over the run, by default after every step. */
  readonly means?: Recorded<Field>;
  /** Called after each step that is due, and awaited. They may change the model with `set`. */
  readonly callbacks?: readonly Callback[];
  /** Ends the run early once it returns true. */
  readonly stopWhen?: (state: State) => boolean;
  /** A figure that a notebook redraws in place. */
  readonly live?: (state: State) => unknown;
  readonly output?: OutputOptions;
  /** Saves the model on a schedule, at the end, and when interrupted. */
  readonly checkpoint?: { readonly path: string; readonly every?: Interval };
}

/** Arquero types a column as any kind of array, on which a cell can neither compute nor plot without a cast. */
type Series = { array(name: string): number[] } & Table;

/** What a run kept. */
export class RunResult {
  /** @internal */
  constructor(
    readonly steps: number,
    readonly iteration: number,
    readonly time: number,
    /** True if `stopWhen` ended the run. */
    readonly stopped: boolean,
    readonly snapshots: Readonly<Record<string, Field[]>>,
    readonly means: Readonly<Record<string, Field>>,
    private readonly table: () => Table,
  ) {}

  /** The columns time (in seconds), iteration, and one for each entry of `record`. */
  get series(): Series {
    return this.table() as Series;
  }

  toString(): string {
    return `${this.stopped ? 'Stopped after' : 'Ran'} ${this.steps} steps, to step ${this.iteration} (${formatDuration(this.time)})`;
  }
}

interface Observer {
  readonly due: Due;
  /** Also sees the state that the run starts from, and the one that it ends at. */
  readonly first?: boolean;
  readonly last?: boolean;
  see(): unknown;
}

const NAMES = [
  ...LENGTHS,
  'every',
  'progress',
  'signal',
  'record',
  'snapshots',
  'means',
  'callbacks',
  'stopWhen',
  'live',
  'output',
  'checkpoint',
];

function checkFunction<F>(what: string, f: F): F {
  if (typeof f === 'function') return f;
  throw new InputError(`${what} must be a function of the state; found ${describeValue(f)}.`);
}

function measuresOf<T>(what: string, group: Recorded<T> = {}): Measures<T> {
  checkNames(what, group, Object.keys(group ?? {}));
  const entries = Object.entries(group).filter(([name]) => name !== 'every');
  return entries.map(([name, f]) => [name, checkFunction(`${what}.${name}`, f) as (state: State) => T]);
}

export async function run(model: Model, options: RunOptions, keep: (result: RunResult) => void): Promise<RunResult> {
  checkNames('run', options, NAMES);
  const { record, snapshots, means, callbacks = [], stopWhen, live, output, checkpoint } = options;
  const [start, steps] = [model.iteration, model.stepsFor(options)];
  const schedule = (what: string, every: unknown, usualCount = steps): Due => {
    const stride = Math.max(1, Math.ceil(steps / usualCount));
    return every === undefined
      ? (iteration) => (iteration - start) % stride === 0
      : dueEvery(what, every as Interval, model.parameters);
  };
  const [series, pictures, averages] = [
    seriesRecorder(measuresOf('record', record)),
    snapshotRecorder(measuresOf('snapshots', snapshots)),
    meanRecorder(measuresOf('means', means)),
  ];
  let stopped = false;
  const observers: Observer[] = [];
  const ends = { first: true, last: true };
  const watch = (what: string, own: unknown, see: (state: State) => unknown, when = {}, usualCount = steps): void => {
    observers.push({
      due: schedule(`${what}.every`, own ?? options.every, usualCount),
      see: () => see(model.state),
      ...when,
    });
  };
  if (record) watch('record', record.every, series.see, ends, 200);
  if (snapshots) watch('snapshots', snapshots.every, pictures.see, ends, 20);
  if (means) watch('means', means.every ?? { steps: 1 }, averages.see);
  if (stopWhen)
    watch('stopWhen', undefined, (state) => (stopped ||= checkFunction('stopWhen', stopWhen)(state)), {}, 200);
  if (live) {
    const [picture, due] = [livePlot(checkFunction('live', live)), schedule('every', options.every)];
    observers.push({
      due: (iteration) => due(iteration) && picture.isReady(),
      see: () => picture.see(model.state),
      ...ends,
    });
  }
  for (const callback of callbacks) {
    checkNames('A callback', callback, ['every', 'call']);
    watch('callback', callback.every, checkFunction('call', callback.call));
  }
  if (checkpoint) {
    checkNames('checkpoint', checkpoint, ['path', 'every']);
    observers.push({
      due: schedule('checkpoint.every', checkpoint.every, 1),
      see: () => model.save(checkpoint.path),
      last: true,
    });
  }
  if (output) {
    checkNames('output', output, ['path', 'every', 'fields', 'precision', 'existing']);
    const due = schedule('output.every', output.every ?? options.every, 20);
    observers.unshift({ due, see: await netcdfOutput(model.engine, output), ...ends });
  }

  const seenAt = new Map<Observer, number>();
  const show = async (chosen: (observer: Observer) => boolean | undefined): Promise<void> => {
    for (const observer of observers.filter(
      (candidate) => seenAt.get(candidate) !== model.iteration && chosen(candidate),
    )) {
      seenAt.set(observer, model.iteration);
      await observer.see();
    }
  };
  const result = (): RunResult =>
    new RunResult(
      model.iteration - start,
      model.iteration,
      model.time,
      stopped,
      pictures.result(),
      averages.result(),
      once(series.result),
    );
  try {
    await show(({ first }) => first);
    const due: Due = (iteration) => observers.some((observer) => observer.due(iteration));
    for await (const iteration of drive(model.engine, model.guard, { ...options, end: start + steps, due })) {
      await show((observer) => observer.due(iteration));
      if (stopped) break;
    }
    await show(({ last }) => last);
  } catch (error) {
    if (error instanceof InterruptedError) await show(({ last }) => last);
    keep(result());
    throw error;
  }
  const finished = result();
  keep(finished);
  return finished;
}
