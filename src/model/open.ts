import { statSync } from 'node:fs';
import { checkNames } from '../checks.js';
import { amendParameters } from '../dynamics/parameters/amend.js';
import type { ParameterOptions } from '../dynamics/parameters/resolve.js';
import { InputError } from '../errors.js';
import { openMdsOutput, type MdsOutput } from '../io/mitgcm/mds-output.js';
import { readRunDirectory } from '../io/mitgcm/read-run.js';
import { Model, Origin, type Extras } from './model.js';

export interface OpenRunOptions extends Partial<ParameterOptions>, Extras {
  /** [nx, ny, nr], where neither the spacings, a grid file nor a SIZE.h give it. */
  readonly size?: readonly [number, number, number];
}

/** A model from a MITgcm run directory, with MITgcm's defaults. Options replace what the directory says. */
export async function openRun(folder: string, options: OpenRunOptions = {}): Promise<Model> {
  checkNames('openRun', options, Object.keys(options ?? {}));
  const { size, packages, threads, ...changes } = options;
  const { setup, schedule, notes, inputs } = readRunDirectory(folder, { size });
  for (const note of notes) console.warn(note);
  const parameters =
    Object.keys(changes).length > 0 ? amendParameters(setup.parameters, changes, setup.grid) : setup.parameters;
  const end = (setup.restart?.iteration ?? 0) + schedule.steps;
  return new Model(new Origin({ ...setup, parameters }, { packages, threads }, { inputs, end }, changes));
}

/** Stored results: their grid, their times, and each variable as a field. */
export type Output = MdsOutput;

/** Opens a NetCDF file that etastar wrote, or a folder of MDS files from etastar or MITgcm. */
export async function openOutput(path: string): Promise<Output> {
  const found = typeof path === 'string' ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (!found) throw new InputError(`Cannot open ${String(path)}: there is no such file or folder.`);
  if (found.isDirectory()) return openMdsOutput(path);
  const { openNetcdfOutput } = await import('../io/netcdf/output.js');
  return openNetcdfOutput(path);
}
