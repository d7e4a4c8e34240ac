import { checkChoice, checkNames, describeValue } from '../../checks.js';
import type { State } from '../../dynamics/state.js';
import { InputError } from '../../errors.js';
import type { Field } from '../../grid/field.js';
import { LENGTHS, type Interval, type Length } from './interval.js';
import type { OutputOptions } from './output.js';
import type { Measures } from './recorders.js';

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
  readonly stopWhen?: (state: State) => boolean | Promise<boolean>;
  /** A figure that a notebook redraws in place. */
  readonly live?: (state: State) => unknown;
  readonly output?: OutputOptions;
  /** Saves the model on a schedule, at the end, and when interrupted. */
  readonly checkpoint?: { readonly path: string; readonly every?: Interval };
}

const ITERATE_NAMES = [...LENGTHS, 'every', 'progress', 'signal'];
const RUN_NAMES = ['record', 'snapshots', 'means', 'callbacks', 'stopWhen', 'live', 'output', 'checkpoint'];

function checkFunction<F>(what: string, f: F): F {
  if (typeof f === 'function') return f;
  throw new InputError(`${what} must be a function of the state; found ${describeValue(f)}.`);
}

export function measuresOf<T>(what: string, group: Recorded<T> = {}): Measures<T> {
  checkNames(what, group, Object.keys(group ?? {}));
  const entries = Object.entries(group).filter(([name]) => name !== 'every');
  return entries.map(([name, f]) => [name, checkFunction(`${what}.${name}`, f) as (state: State) => T]);
}

function checkList(what: string, list: unknown): void {
  if (!Array.isArray(list)) throw new InputError(`${what} must be a list; found ${describeValue(list)}.`);
}

export function checkFile(what: string, file: { readonly path: string }, names: readonly string[] = []): void {
  checkNames(what, file, ['path', 'every', ...names]);
  if (typeof file.path !== 'string' || file.path === '')
    throw new InputError(`${what}.path must name a file; found ${describeValue(file.path)}.`);
}

export function checkIterateOptions(what: string, options: IterateOptions, more: readonly string[] = []): void {
  checkNames(what, options, [...ITERATE_NAMES, ...more]);
  const { progress = true, signal } = options;
  checkChoice('progress', progress, [true, false]);
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    throw new InputError(`signal must be an AbortSignal, such as controller.signal; found ${describeValue(signal)}.`);
}

/** Before the first step, so that no run is lost to an option that is only used at its end. */
export function checkRunOptions(options: RunOptions): void {
  checkIterateOptions('run', options, RUN_NAMES);
  const { callbacks = [], stopWhen, live, output, checkpoint } = options;
  if (stopWhen) checkFunction('stopWhen', stopWhen);
  if (live) checkFunction('live', live);
  checkList('callbacks', callbacks);
  for (const callback of callbacks) {
    checkNames('A callback', callback, ['every', 'call']);
    checkFunction("A callback's call", callback.call);
  }
  if (checkpoint) checkFile('checkpoint', checkpoint);
  if (output) checkFile('output', output, ['fields', 'precision', 'existing']);
  if (output) checkList('output.fields', output.fields ?? []);
}
