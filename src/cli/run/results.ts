// The files that a run leaves in its output folder.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { systemCause } from '../../atomic.js';
import { writeGridFiles } from '../../io/mitgcm/grid-files.js';
import { writeMds } from '../../io/mitgcm/mds.js';
import { writePickup } from '../../io/mitgcm/pickup.js';
import type { RunDirectory } from '../../io/mitgcm/read-run.js';
import { ModelScribe } from '../../model/launch-writing.js';
import type { Model } from '../../model/model.js';
import { netcdfOutput, stateNames } from '../../model/run/output.js';
import type { RunArguments } from './arguments.js';
import { CHECKPOINT, earlierResults, STATE_FILE } from './folder.js';
import type { StageField } from './stages.js';

const MDS_NAMES: Readonly<Record<string, string>> = {
  eta: 'Eta',
  u: 'U',
  v: 'V',
  w: 'W',
  theta: 'T',
  salt: 'S',
  phiNH: 'PNH',
};

/** Each writes the model's present iteration. All ranks must call. */
export interface Results {
  state(): Promise<void>;
  stages(fields: readonly StageField[]): void;
  pickup(): Promise<void>;
  checkpoint(): Promise<void>;
}

function prepareFolder({ out, existing }: RunArguments, inputs: readonly string[]): void {
  try {
    mkdirSync(out, { recursive: true });
    if (existing === 'overwrite') for (const path of earlierResults(out, inputs)) rmSync(path);
  } catch (cause) {
    throw new InputError(`Cannot write in ${out}: ${systemCause(cause) ?? cause}.`, { cause });
  }
}

/** Prepares the output folder. Call it only once the model has been built, so that bad input costs no results. */
export async function openResults(
  model: Model,
  args: RunArguments,
  { schedule, inputs }: RunDirectory,
  resumed: boolean,
): Promise<Results> {
  const [{ out, format }, { grid, engine, parameters }] = [args, model];
  const [{ nx, ny }, precision, scribe] = [grid, schedule.writeBinaryPrec, new ModelScribe(model)];
  const { tile, work } = engine.core;
  const writeFields = (fields: readonly StageField[]): void =>
    scribe.writeEach(fields, ({ name, variable: { levels } }, readRows) =>
      writeMds(out, name, { nx, ny, levels, readRows, precision, iteration: model.iteration, time: model.time }),
    );
  const passive = Object.keys(parameters.tracers);
  const state = stateNames(engine).map((field) => {
    const { variable } = work.carried.get(field)!;
    const name = MDS_NAMES[field] ?? `PTRACER${String(passive.indexOf(field) + 1).padStart(2, '0')}`;
    return { name, variable, data: variable.data };
  });
  let appendState: () => void;
  await scribe.write(async () => {
    prepareFolder(args, inputs);
    if (format === 'mds') return;
    const existing = resumed ? 'append' : 'refuse';
    appendState = await netcdfOutput(engine, { path: join(out, STATE_FILE), precision, existing }, scribe.fields);
  });
  if (format === 'mds') writeGridFiles(out, grid, precision, parameters, tile.communicator);
  return {
    state: async () => (format === 'mds' ? writeFields(state) : scribe.write(appendState)),
    stages: writeFields,
    pickup: () => scribe.write(() => writePickup(out, scribe.setup())),
    checkpoint: () => scribe.checkpoint(join(out, CHECKPOINT)),
  };
}
