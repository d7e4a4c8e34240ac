// `etastar run`
import { join } from 'node:path';
import { InputError, InstabilityError, InterruptedError } from '../../errors.js';
import { readRunDirectory } from '../../io/mitgcm/read-run.js';
import { drive } from '../../model/run/drive.js';
import { tuneV8 } from '../../model/run/v8.js';
import { announce, largestOf } from '../../mpi/agreement.js';
import { ALONE, type Communicator } from '../../stencil/communicator.js';
import { start } from '../ranks.js';
import { HELP, parseRunArguments, type RunArguments } from './arguments.js';
import { buildModel } from './build.js';
import { CHECKPOINT, checkOutputFolder } from './folder.js';
import { openResults } from './results.js';
import { tasksOf } from './tasks.js';

/** Every rank runs this. Rank 0 alone looks into the output folder, and speaks. */
async function run(args: RunArguments, signal: AbortSignal, ranks: Communicator = ALONE): Promise<number> {
  const leads = ranks.rank === 0;
  const say = (text: string): unknown => leads && console.warn(text);
  const checkpoint = join(args.out, CHECKPOINT);
  const directory = readRunDirectory(args.folder, { size: args.size });
  const { schedule, setup, inputs, notes } = directory;
  const resumed = announce(ranks, [Number(leads && checkOutputFolder(args, inputs))])[0] === 1;
  const model = await buildModel(directory, args, resumed, ranks);
  const end = (setup.restart?.iteration ?? 0) + (args.steps ?? schedule.steps);
  if (model.iteration > end) {
    throw new InputError(
      `${checkpoint} is from step ${model.iteration}, but this run ends at step ${end}. Raise --steps.`,
    );
  }
  const results = await openResults(model, args, directory, resumed);
  notes.forEach(say);
  if (resumed) say(`Going on from step ${model.iteration}.`);
  const { dumpStages, checkpointEvery } = args;
  const tasks = tasksOf(model, results, { ...schedule, dumpStages, checkpointEvery, end, resumed });
  const due = (iteration: number): boolean => tasks.some((task) => task.due(iteration));
  try {
    for (const task of tasks) if (task.first) await task.act();
    for await (const iteration of drive(model.engine, model.guard, { end, due, signal, progress: leads && 'log' })) {
      for (const task of tasks) if (task.due(iteration)) await task.act();
    }
    return 0;
  } catch (error) {
    if (error instanceof InstabilityError) {
      await results.state();
      error.message = error.message.replace('model.state holds', () => `${args.out} holds`);
    }
    if (!(error instanceof InterruptedError)) throw error;
    await results.checkpoint();
    say(`Stopped after step ${model.iteration}, and wrote ${checkpoint}. Add --resume to go on.`);
    return largestOf(ranks)(signal.aborted ? (signal.reason as number) : 0);
  }
}

export function main(argv: string[]): Promise<number> {
  tuneV8();
  return start({ help: HELP, parse: parseRunArguments, act: run }, argv);
}
