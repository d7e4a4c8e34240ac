import type { State } from '../../dynamics/state.js';
import { InterruptedError } from '../../errors.js';
import { once } from '../../stencil/source.js';
import type { Model } from '../model.js';
import { drive } from './drive.js';
import { dueEvery, type Due, type Interval } from './interval.js';
import { checkRunOptions, measuresOf, type RunOptions } from './options.js';
import { netcdfOutput } from './output.js';
import { livePlot, meanRecorder, seriesRecorder, snapshotRecorder } from './recorders.js';
import { RunResult } from './result.js';

interface Observer {
  readonly due: Due;
  /** Also sees the state that the run starts from, and the one that it ends at. */
  readonly first?: boolean;
  readonly last?: boolean;
  see(): unknown;
}

export async function run(model: Model, options: RunOptions, keep: (result: RunResult) => void): Promise<RunResult> {
  checkRunOptions(options);
  const { record, snapshots, means, callbacks = [], stopWhen, live, output, checkpoint } = options;
  const [start, steps] = [model.iteration, model.stepsFor(options)];
  const schedule = (what: string, every: unknown, usualCount = steps): Due => {
    const stride = Math.max(1, Math.ceil(steps / usualCount));
    return every === undefined
      ? (iteration) => (iteration - start) % stride === 0
      : dueEvery(what, every as Interval, model.parameters);
  };
  const usual = schedule('every', options.every);
  const series = seriesRecorder(measuresOf('record', record));
  const pictures = snapshotRecorder(measuresOf('snapshots', snapshots));
  const averages = meanRecorder(measuresOf('means', means));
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
  if (stopWhen) watch('stopWhen', undefined, async (state) => (stopped = Boolean(await stopWhen(state))), {}, 200);
  if (live) {
    const picture = livePlot(live);
    observers.push({
      due: (iteration) => usual(iteration) && picture.isReady(),
      see: () => picture.see(model.state),
      ...ends,
    });
  }
  for (const callback of callbacks) watch('callback', callback.every, (state) => callback.call(state));
  if (checkpoint) {
    observers.push({
      due: schedule('checkpoint.every', checkpoint.every, 1),
      see: () => model.save(checkpoint.path),
      last: true,
    });
  }
  if (output) {
    const due = schedule('output.every', output.every ?? options.every, 20);
    observers.unshift({ due, see: await netcdfOutput(model.engine, output), ...ends });
  }

  const seenAt = new Map<Observer, number>();
  const show = async (chosen: (observer: Observer) => boolean | undefined): Promise<void> => {
    const waiting = observers.filter((observer) => seenAt.get(observer) !== model.iteration && chosen(observer));
    for (const observer of waiting) {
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
