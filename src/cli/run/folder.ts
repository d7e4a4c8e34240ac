// What an output folder may already hold.
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import type { RunArguments } from './arguments.js';

export const CHECKPOINT = 'checkpoint.nc';
export const STATE_FILE = 'state.nc';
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
