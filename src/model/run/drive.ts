import { setImmediate } from 'node:timers/promises';
import { modelTime } from '../../dynamics/core.js';
import type { Engine } from '../../dynamics/engine.js';
import type { Guard } from '../../dynamics/guard.js';
import { InputError, InterruptedError } from '../../errors.js';
import { largestOf } from '../../mpi/agreement.js';
import { formatDuration, formatNumber } from '../../text.js';
import { notebookHost } from './host.js';
import type { Due } from './interval.js';
import { progressBar } from './progress.js';

export interface Driving {
  /** The iteration at which to stop. */
  readonly end: number;
  readonly due: Due;
  readonly signal?: AbortSignal;
  /** 'log' also reports where there is neither a notebook nor a terminal. */
  readonly progress?: boolean | 'log';
}

/** The longest time for which a run keeps the event loop from noticing an interrupt, unless one step takes longer. */
const BREATH_MS = 50;

/** The time loop. It pauses, on a state that has been checked, whenever something is due and after the last step. */
export async function* drive(
  engine: Engine,
  guard: Guard,
  { end, due, signal, progress = true }: Driving,
): AsyncGenerator<number> {
  const { clock, p } = engine.core;
  const signals = [signal, notebookHost()?.signal];
  const start = clock.iteration;
  const bar = progress ? progressBar(end - start, 'steps', progress === 'log') : undefined;
  const describe = (): string =>
    `${formatDuration(modelTime(p, clock.iteration))}, CFL ${formatNumber(guard.courant, 2)}`;
  // Ranks hear of a signal at different steps, and must stop at the same one.
  const onAnyRank = largestOf(engine.core.tile.communicator);
  let breathed = -Infinity;
  try {
    while (clock.iteration < end) {
      if (performance.now() - breathed >= BREATH_MS) {
        if (clock.iteration > start) bar?.update(clock.iteration - start, describe);
        const { iteration } = clock;
        await setImmediate();
        if (clock.iteration !== iteration)
          throw new InputError('Something else stepped the model during this run. Await each run before the next.');
        breathed = performance.now();
      }
      if (onAnyRank(signals[0]?.aborted || signals[1]?.aborted ? 1 : 0)) {
        guard.check();
        throw new InterruptedError(clock.iteration);
      }
      guard.advance();
      if (clock.iteration < end && !due(clock.iteration)) continue;
      guard.check();
      yield clock.iteration;
    }
  } finally {
    bar?.finish(clock.iteration - start, describe);
  }
}
