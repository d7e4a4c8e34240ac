// Runs a model on MPI ranks from a notebook or a script. It travels there and back as a checkpoint.
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkNames, checkNumber, describeValue, wholeNumber } from '../checks.js';
import { modelTime } from '../dynamics/core.js';
import { EtastarError, InputError, InstabilityError, InterruptedError } from '../errors.js';
import { systemCause } from '../atomic.js';
import { MAX_THREADS } from '../stencil/team.js';
import { evenPartition } from '../stencil/tile.js';
import { formatDuration } from '../text.js';
import { follow } from './launch-process.js';
import type { News, Orders } from './launch-rank.js';
import { Model, Origin } from './model.js';
import { notebookHost } from './run/host.js';
import { dueEvery, LENGTHS, type Interval, type Length } from './run/interval.js';
import { checkFile } from './run/options.js';
import { progressBar } from './run/progress.js';

export interface LaunchOptions extends Length {
  readonly ranks: number;
  /** A program, or a program and its arguments, like ['srun', '--time=30']. 'mpirun' by default. No shell reads it. */
  readonly launcher?: string | readonly string[];
  /** The file of the MPI library, where the one that fits the launcher is not found by itself. */
  readonly library?: string;
  /** For each rank; 1 by default. */
  readonly threads?: number;
  /** Keeps the result in a file, which is also written on a schedule and when interrupted. */
  readonly checkpoint?: { readonly path: string; readonly every?: Interval };
  readonly progress?: boolean;
  readonly signal?: AbortSignal;
}

const NAMES = [...LENGTHS, 'ranks', 'launcher', 'library', 'threads', 'checkpoint', 'progress', 'signal'];
const RANK_PROGRAM = fileURLToPath(new URL('./launch-rank.js', import.meta.url));

function check(model: Model, options: LaunchOptions): void {
  if (!(model instanceof Model)) throw new InputError(`launch takes a model; found ${describeValue(model)}.`);
  checkNames('launch', options, NAMES);
  const { ranks, launcher = 'mpirun', threads = 1, checkpoint } = options;
  evenPartition(model.grid.ny, checkNumber('ranks', ranks, wholeNumber(1)));
  checkNumber('threads', threads, wholeNumber(1, MAX_THREADS));
  if (model.extras.packages?.length) {
    throw new InputError('This model has packages, which are functions and cannot be sent to other processes.');
  }
  const words = [launcher].flat();
  if (!words[0] || words.some((word) => typeof word !== 'string')) {
    throw new InputError(`launcher must be like 'mpirun' or ['srun', '--time=30']; found ${describeValue(launcher)}.`);
  }
  if (!checkpoint) return;
  checkFile('checkpoint', checkpoint);
  if (checkpoint.every) dueEvery('checkpoint.every', checkpoint.every, model.parameters);
}

/** Not in the system's temporary folder, which the other machines of a cluster cannot see. */
function workFolder(parent: string): string {
  try {
    mkdirSync(parent, { recursive: true });
    return mkdtempSync(join(parent, '.etastar-launch-'));
  } catch (cause) {
    throw new InputError(`Cannot write in ${parent}: ${systemCause(cause)}.`, { cause });
  }
}

function failureOf({ error, instability, ending, iteration }: News, kept?: string): Error | undefined {
  if (error && instability) return new InstabilityError(error.replace(/\nmodel\.state holds.*/, ''), instability);
  if (error) return new EtastarError(error);
  if (ending === 'finished') return undefined;
  const rest = kept ? `Model.load('${kept}') goes on from there.` : 'The model is where it was before the launch.';
  return Object.assign(new InterruptedError(iteration!), { message: `Interrupted after step ${iteration}. ${rest}` });
}

/** It credits the inputs of `model`, and not the checkpoint, which may be about to go. */
async function successor(model: Model, path: string): Promise<Model> {
  const checkpoint = await (await import('../io/netcdf/checkpoint.js')).readCheckpoint(path);
  try {
    return new Model(
      new Origin({ ...model.setup(), restart: checkpoint.setup.restart }, model.extras, model['source']),
    );
  } finally {
    checkpoint.close();
  }
}

/** Gives a new model at the end of the run, with the same bits as `model.run` gives. `model` stays where it is. */
export async function launch(model: Model, options: LaunchOptions): Promise<Model> {
  check(model, options);
  const { ranks, launcher = 'mpirun', library, threads, checkpoint, progress = true } = options;
  const [start, steps] = [model.iteration, model.stepsFor(options)];
  const signal = AbortSignal.any([options.signal, notebookHost()?.signal].filter((given) => given !== undefined));
  const folder = workFolder(resolve(checkpoint ? dirname(checkpoint.path) : '.'));
  const orders: Orders = {
    from: join(folder, 'start.nc'),
    to: checkpoint ? resolve(checkpoint.path) : join(folder, 'end.nc'),
    end: start + steps,
    every: checkpoint?.every,
    keep: checkpoint !== undefined,
    threads,
    library,
    marker: randomUUID(),
  };
  const bar = progress ? progressBar(steps, 'steps') : undefined;
  let reached = start;
  const describe = (): string => `${formatDuration(modelTime(model.parameters, reached))}, on ${ranks} ranks`;
  try {
    await model.save(orders.from);
    if (signal.aborted) throw new InterruptedError(start);
    const command = [launcher, '-n', `${ranks}`, process.execPath, RANK_PROGRAM, JSON.stringify(orders)].flat();
    const last = await follow(command, orders.marker, signal, ({ iteration = reached, warning }) => {
      if (warning) console.warn(warning);
      bar?.update((reached = iteration) - start, describe);
    });
    const failure = last ? failureOf(last, checkpoint?.path) : new InterruptedError(start);
    if (failure) throw failure;
    return await successor(model, orders.to);
  } finally {
    bar?.finish(reached - start, describe);
    rmSync(folder, { recursive: true, force: true });
  }
}
