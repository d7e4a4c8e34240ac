import { constants } from 'node:os';
import { join } from 'node:path';
import { monitor } from '../../diagnostics/monitor.js';
import { modelTime } from '../../dynamics/core.js';
import { isDue } from '../../dynamics/schedule.js';
import type { Setup } from '../../dynamics/setup.js';
import { InputError, InstabilityError, InterruptedError } from '../../errors.js';
import { writePickup } from '../../io/mitgcm/pickup.js';
import { readRunDirectory, type RunDirectory } from '../../io/mitgcm/read-run.js';
import { Model, Origin } from '../../model/model.js';
import { drive } from '../../model/run/drive.js';
import type { Due } from '../../model/run/interval.js';
import { HELP, parseRunArguments, type RunArguments } from './arguments.js';
import { CHECKPOINT, checkOutputFolder, resultWriter, type ResultWriter } from './results.js';

function withSolver(setup: Setup, method: RunArguments['solver']): Setup {
  if (!method) return setup;
  const { parameters: p } = setup;
  const pressureSolver = { ...p.pressureSolver, method: method === 'direct' ? ('auto' as const) : method };
  return { ...setup, parameters: { ...p, solver: { ...p.solver, method }, pressureSolver } };
}

/** A resumed run takes its options from the directory, and its state from the checkpoint. */
async function buildModel({ setup, inputs }: RunDirectory, args: RunArguments, resumed: boolean): Promise<Model> {
  const build = (from: Setup): Model =>
    new Model(new Origin(withSolver(from, args.solver), { threads: args.threads }, { inputs }));
  if (!resumed) return build(setup);
  const path = join(args.out, CHECKPOINT);
  const [{ readCheckpoint }, { provenance }] = await Promise.all([
    import('../../io/netcdf/checkpoint.js'),
    import('../../io/provenance.js'),
  ]);
  const checkpoint = await readCheckpoint(path);
  try {
    const [ours, its] = [setup, checkpoint.setup].map(({ grid, parameters }) => provenance({ grid, parameters }));
    if (ours.grid.sha256 !== its.grid.sha256 || setup.parameters.dt !== checkpoint.setup.parameters.dt) {
      throw new InputError(
        `${path} has another grid or time step than ${args.folder}, so the run cannot go on from it.`,
      );
    }
    return build({ ...setup, restart: checkpoint.setup.restart });
  } finally {
    checkpoint.close();
  }
}

/** Takes the next step phase by phase, and returns what --dump-stages writes. The model stays where it is. */
function stageFields(model: Model): [name: string, values: Float64Array][] {
  const assembled = model.predict().assembleEtaStar();
  const last = (name: string): Float64Array | undefined =>
    Object.values(assembled.phases).findLast(({ fields }) => name in fields)?.fields[name].values;
  const fields = { PH: last('phiTotal'), Ustar: last('uStar'), Vstar: last('vStar'), EtaStar: last('etaStar') };
  return Object.entries(fields).filter((entry): entry is [string, Float64Array] => entry[1] !== undefined);
}

function writeStages({ grid: { nx, ny } }: Model, results: ResultWriter, fields: ReturnType<typeof stageFields>): void {
  for (const [name, values] of fields) {
    const levels = values.length / (nx * ny);
    results.field(name, levels, {
      readRows({ first, count }) {
        const rows = new Float64Array(nx * count * levels);
        for (let k = 0; k < levels; k++)
          rows.set(values.subarray(nx * (first + ny * k), nx * (first + count + ny * k)), nx * count * k);
        return rows;
      },
    });
  }
}

/** Aborts at the first SIGINT or SIGTERM. A second one of the same kind ends the process at once. */
function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.once(name, () => controller.abort(name));
  return controller.signal;
}

async function run(args: RunArguments): Promise<number> {
  const signal = stopSignal();
  const directory = readRunDirectory(args.folder, { size: args.size });
  const { schedule, inputs } = directory;
  const resumed = checkOutputFolder(args, inputs);
  const model = await buildModel(directory, args, resumed);
  for (const note of directory.notes) console.warn(note);
  if (resumed) console.warn(`Going on from step ${model.iteration}.`);
  const results = await resultWriter(model, args, schedule, inputs, resumed);
  const { parameters: p, engine, guard } = model;
  const end = (directory.setup.restart?.iteration ?? 0) + (args.steps ?? schedule.steps);
  const every =
    (seconds: number): Due =>
    (iteration) =>
      isDue(seconds, modelTime(p, iteration), p.dt);
  const orLast =
    (due: Due, wanted = true): Due =>
    (iteration) =>
      due(iteration) || (wanted && iteration === end);
  const { chkptFreq, pChkptFreq, dumpFreq } = schedule;
  const [rolling, permanent, dump] = [every(chkptFreq), every(pChkptFreq), every(dumpFreq)];
  const counted: Due = (iteration) => args.checkpointEvery !== undefined && iteration % args.checkpointEvery === 0;
  const statistics = monitor(engine.core, schedule.monitorSelect);
  const checkpoint = join(args.out, CHECKPOINT);
  const writeCheckpoint = async (): Promise<void> =>
    (await import('../../io/netcdf/checkpoint.js')).writeCheckpoint(checkpoint, model.setup());
  let stages: ReturnType<typeof stageFields> = [];

  const report = { due: every(schedule.monitorFreq), act: (): unknown => process.stdout.write(statistics()) };
  const prepareStages = {
    due: (iteration: number) => iteration + 1 === args.dumpStages && iteration < end,
    act: () => (stages = stageFields(model)),
  };
  const tasks: { due: Due; act(): unknown }[] = [
    report,
    { due: orLast((iteration) => dump(iteration) || iteration === args.dumpStages), act: results.state },
    { due: (iteration) => iteration === args.dumpStages, act: () => writeStages(model, results, stages.splice(0)) },
    { due: permanent, act: () => writePickup(args.out, model.setup()) },
    {
      due: orLast(
        (n) => rolling(n) || permanent(n) || counted(n),
        chkptFreq + pChkptFreq > 0 || args.checkpointEvery !== undefined,
      ),
      act: writeCheckpoint,
    },
    prepareStages,
  ];
  if (!resumed) {
    if (report.due(model.iteration)) report.act();
    if (model.iteration === end || (dumpFreq > 0 && schedule.dumpInitAndLast)) results.state();
  }
  if (prepareStages.due(model.iteration)) prepareStages.act();
  try {
    const due: Due = (iteration) => tasks.some((task) => task.due(iteration));
    for await (const iteration of drive(engine, guard, { end, due, signal, progress: 'log' })) {
      for (const task of tasks) if (task.due(iteration)) await task.act();
    }
    return 0;
  } catch (error) {
    if (error instanceof InstabilityError) {
      results.state();
      error.message = error.message.replace('model.state holds', `${args.out} holds`);
    }
    if (!(error instanceof InterruptedError)) throw error;
    await writeCheckpoint();
    console.warn(`Stopped after step ${model.iteration}, and wrote ${checkpoint}. Add --resume to go on.`);
    return 128 + constants.signals[signal.reason as 'SIGINT' | 'SIGTERM'];
  }
}

export async function main(argv: string[]): Promise<number> {
  const args = parseRunArguments(argv);
  if (args) return run(args);
  console.log(HELP);
  return 0;
}
