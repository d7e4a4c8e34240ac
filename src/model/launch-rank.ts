// The program that `launch` starts on every rank. Rank 0 reports on standard output, and stops when its input closes.
import { InstabilityError, InterruptedError, type Instability } from '../errors.js';
import { readCheckpoint } from '../io/netcdf/checkpoint.js';
import type { Communicator } from '../stencil/communicator.js';
import { runJob } from '../mpi/job.js';
import { ModelScribe } from './launch-writing.js';
import { Model, Origin } from './model.js';
import { drive } from './run/drive.js';
import { dueEvery, type Interval } from './run/interval.js';
import { tuneV8 } from './run/v8.js';

export interface Orders {
  /** The checkpoints to start from and to write. */
  readonly from: string;
  readonly to: string;
  readonly end: number;
  readonly every?: Interval;
  /** Whether an interrupted run is worth saving. */
  readonly keep: boolean;
  readonly threads?: number;
  readonly library?: string;
  /** Begins each line of news, since launchers print lines of their own. */
  readonly marker: string;
}

export interface News {
  readonly iteration?: number;
  readonly ending?: 'finished' | 'interrupted';
  readonly warning?: string;
  readonly error?: string;
  readonly instability?: Instability;
}

tuneV8();

const REPORTS = 200;
const orders = JSON.parse(process.argv[2]) as Orders;
let instability: Instability | undefined;

function tell(news: News): void {
  process.stdout.write(`${orders.marker}${JSON.stringify(news)}\n`);
}

async function run(communicator: Communicator): Promise<number> {
  const leads = communicator.rank === 0;
  const stop = new AbortController();
  if (leads) process.stdin.on('end', () => stop.abort()).resume();
  const checkpoint = await readCheckpoint(orders.from, { verify: leads });
  const model = new Model(new Origin(checkpoint.setup, { threads: orders.threads, communicator }));
  checkpoint.close();
  console.warn = (warning: string) => tell({ warning });
  const [scribe, { end, every, to }] = [new ModelScribe(model), orders];
  const stride = Math.ceil((end - model.iteration) / REPORTS);
  const saving = every ? dueEvery('checkpoint.every', every, model.parameters) : () => false;
  const due = (iteration: number): boolean => iteration % stride === 0 || saving(iteration);
  try {
    for await (const iteration of drive(model.engine, model.guard, {
      end,
      due,
      signal: stop.signal,
      progress: false,
    })) {
      if (leads) tell({ iteration });
      if (iteration < end && saving(iteration)) await scribe.checkpoint(to);
    }
  } catch (error) {
    if (error instanceof InstabilityError) instability = error.details;
    if (!(error instanceof InterruptedError)) throw error;
  }
  const finished = model.iteration === end;
  if (finished || orders.keep) await scribe.checkpoint(to);
  if (leads) tell({ iteration: model.iteration, ending: finished ? 'finished' : 'interrupted' });
  return 0;
}

const describe = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const report = (error: string): void => tell({ error, instability });

// Whoever launched the run may be gone.
process.stdout.on('error', () => {});
runJob(run, { library: orders.library, describe, report })
  .catch((error: unknown) => (report(describe(error)), 1))
  .then((status) => process.exit(status));
