// The files that a run leaves in its output folder.
import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { stateNames, netcdfOutput } from '../../model/run/output.js';
import { InputError } from '../../errors.js';
import type { Schedule } from '../../io/mitgcm/clock.js';
import { writeGridFiles } from '../../io/mitgcm/grid-files.js';
import { writeMds } from '../../io/mitgcm/mds.js';
import type { RowReader } from '../../grid/sampling.js';
import type { Model } from '../../model/model.js';
import type { RunArguments } from './arguments.js';

export const CHECKPOINT = 'checkpoint.nc';
const STATE_FILE = 'state.nc';
const MDS_NAMES: Readonly<Record<string, string>> = {
  eta: 'Eta',
  u: 'U',
  v: 'V',
  w: 'W',
  theta: 'T',
  salt: 'S',
  phiNH: 'PNH',
};
const RESULT =
  /^(checkpoint\.nc|state\.nc|(Eta|[UVWTS]|PNH|PH|Ustar|Vstar|EtaStar|PTRACER\d+|pickup\w*)\.(\d{10}|ckpt[AB])(\.\d{3}\.\d{3})?\.(data|meta))$/;

/** Earlier results in the output folder. Files that this run reads are not among them. */
export function earlierResults(out: string, inputs: readonly string[]): string[] {
  if (!existsSync(out)) return [];
  const read = new Set(inputs.map((path) => realpathSync(path)));
  const paths = readdirSync(out)
    .filter((name) => RESULT.test(name))
    .map((name) => join(out, name));
  return paths.filter((path) => !existsSync(path) || !read.has(realpathSync(path)));
}

/** Refuses to touch earlier results unless asked. Returns whether there is a checkpoint to resume from. */
export function checkOutputFolder({ out, existing }: RunArguments, inputs: readonly string[]): boolean {
  const hasCheckpoint = existsSync(join(out, CHECKPOINT));
  if (existing === 'resume' && hasCheckpoint) return true;
  const [earlier] = earlierResults(out, inputs);
  if (earlier === undefined || existing === 'overwrite') return false;
  const cure = hasCheckpoint ? '--resume to go on from its checkpoint, ' : '';
  const cause = existing === 'resume' ? `${out} has no ${CHECKPOINT} to resume from, but it` : out;
  throw new InputError(
    `${cause} holds earlier results (${earlier}). Use ${cure}--overwrite to replace them, or another --out.`,
  );
}

export interface ResultWriter {
  state(): void;
  /** Any other field, for the model's present iteration. */
  field(name: string, levels: number, reader: Pick<RowReader, 'readRows'>): void;
}

/** Prepares the output folder. Call it only once the model has been built, so that bad input costs no results. */
export async function resultWriter(
  model: Model,
  args: RunArguments,
  schedule: Schedule,
  inputs: readonly string[],
  resumed: boolean,
): Promise<ResultWriter> {
  const { out, format, existing } = args;
  const { grid, engine, parameters } = model;
  const precision = schedule.writeBinaryPrec;
  mkdirSync(out, { recursive: true });
  if (existing === 'overwrite') for (const path of earlierResults(out, inputs)) rmSync(path);
  const field: ResultWriter['field'] = (name, levels, { readRows }) => {
    writeMds(out, name, {
      nx: grid.nx,
      ny: grid.ny,
      levels,
      readRows,
      precision,
      iteration: model.iteration,
      time: model.time,
    });
  };
  if (format === 'netcdf') {
    const state = await netcdfOutput(engine, {
      path: join(out, STATE_FILE),
      precision,
      existing: resumed ? 'append' : 'refuse',
    });
    return { state, field };
  }
  writeGridFiles(out, grid, precision, parameters);
  const [{ fields }, passive] = [engine.restart(), Object.keys(parameters.tracers)];
  const state = (): void => {
    for (const name of stateNames(engine)) {
      const file = MDS_NAMES[name] ?? `PTRACER${String(passive.indexOf(name) + 1).padStart(2, '0')}`;
      field(file, fields[name].surface ? 1 : grid.nr, fields[name].data);
    }
  };
  return { state, field };
}
