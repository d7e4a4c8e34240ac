import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Outcome, Point } from './definition.js';
import type { Parcel } from './parcel.js';

/** The member: packed, or as the URL of a module that exports it. */
export type Work = Parcel | { readonly module: string };

/** Somewhere to run one member at a time. */
export interface Lane {
  run(point: Point): Promise<Outcome>;
  /** Gives up the member that is running, if any. */
  close(): void;
}

/** A worker thread, started when first needed and again after it has died. */
export function workerLane(work: Work): Lane {
  let worker: Worker | undefined;
  let settle: (outcome: Outcome) => void;
  const hire = (): Worker => {
    const hired = new Worker(new URL('./worker.js', import.meta.url), { workerData: work, execArgv: [] });
    const died = (cause: string): void => {
      if (worker !== hired) return;
      worker = undefined;
      settle({ error: `The worker died before the member had finished: ${cause}.`, lost: true });
    };
    return hired
      .on('message', (outcome: Outcome) => settle(outcome))
      .on('error', (error) => died(error?.message ?? String(error)))
      .on('exit', (status) => died(`it ended with status ${status}`));
  };
  return {
    run: (point) =>
      new Promise((resolve) => {
        settle = resolve;
        (worker ??= hire()).postMessage(point);
      }),
    close() {
      const leaving = worker;
      worker = undefined;
      void leaving?.terminate();
    },
  };
}

export function workerLanes(work: Work, count = availableParallelism()): Lane[] {
  return Array.from({ length: count }, () => workerLane(work));
}
