import type { Table } from '../../diagnostics/table.js';
import { InputError, InterruptedError } from '../../errors.js';
import { notebookHost } from '../run/host.js';
import { progressBar } from '../run/progress.js';
import { tableOf, type Point } from './definition.js';
import type { Journal } from './journal.js';
import type { Lane } from './lane.js';

interface Conduct {
  readonly journal?: Journal;
  readonly signal?: AbortSignal;
  readonly progress?: boolean | 'log';
}

/** Hands each point that is not in the journal to the next free lane, and closes the lanes however that ends. */
export async function conduct(
  points: readonly Point[],
  lanes: readonly Lane[],
  { journal, signal, progress = true }: Conduct,
): Promise<Table> {
  const outcomes = points.map((point) => journal?.find(point));
  const waiting = points.flatMap((_, n) => (outcomes[n] ? [] : [n])).reverse();
  const known = points.length - waiting.length;
  const bar = progress ? progressBar(waiting.length, 'members', progress === 'log') : undefined;
  let [done, failed, over] = [0, 0, false];
  const describe = (): string =>
    [failed && `${failed} failed`, known && `${known} more from the journal`].filter(Boolean).join(', ');

  const work = async (lane: Lane): Promise<void> => {
    for (let n; (n = waiting.pop()) !== undefined;) {
      const outcome = await lane.run(points[n]);
      if (over) return;
      if (outcome.refusal) throw new InputError(outcome.refusal);
      if (!outcome.lost) journal?.add(points[n], outcome);
      outcomes[n] = outcome;
      done++;
      if (outcome.error !== undefined) failed++;
      bar?.update(done, describe);
    }
  };
  const signals = [signal, notebookHost()?.signal].filter((given) => given !== undefined);
  let interrupt = (): void => {};
  try {
    await new Promise((resolve, reject) => {
      interrupt = () => {
        const kept = journal ? `Run it again to go on from ${journal.path}.` : 'With a journal, a sweep can resume.';
        const message = `Interrupted after ${known + done} of ${points.length} members. ${kept}`;
        reject(Object.assign(new InterruptedError(known + done), { message }));
      };
      if (signals.some(({ aborted }) => aborted)) return interrupt();
      for (const each of signals) each.addEventListener('abort', interrupt);
      Promise.all(lanes.map(work)).then(resolve, reject);
    });
  } finally {
    over = true;
    for (const each of signals) each.removeEventListener('abort', interrupt);
    for (const lane of lanes) lane.close();
    bar?.finish(done, describe);
  }
  return tableOf(
    points,
    outcomes.map((outcome) => outcome!),
  );
}
