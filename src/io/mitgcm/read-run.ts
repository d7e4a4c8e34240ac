import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { checkNumber, describeValue, wholeNumber } from '../../checks.js';
import { resolveParameters, type ParameterOptions } from '../../dynamics/parameters/resolve.js';
import type { Restart } from '../../dynamics/restart.js';
import type { Setup } from '../../dynamics/setup.js';
import { InputError } from '../../errors.js';
import { readClock, readSchedule, type Schedule } from './clock.js';
import { noteCodeFolder, type Size } from './code-folder.js';
import { blaming, reading } from './files.js';
import { iterationSuffix } from './mds.js';
import { NAMES } from './namelist/names.js';
import { hasEffect, openOverrides, readOverrides } from './overrides.js';
import { readPickup } from './pickup.js';
import { readForcing, readInitialFields } from './read-fields.js';
import { readGrid } from './read-grid.js';
import { readOptions } from './read-options.js';
import { openPackages, readFilters, readTracers, tracerNotes } from './read-packages.js';
import { nest, type Flat } from './rows.js';
import { Source } from './source.js';
import { refuseUnsupported } from './unsupported.js';

export { readPickup, type Schedule };

/** A MITgcm run directory as plain data. */
export interface RunDirectory {
  readonly setup: Setup;
  readonly schedule: Schedule;
  /** Warnings for the user. */
  readonly notes: string[];
  /** Paths of the files that the run depends on. */
  readonly inputs: string[];
}

function checkFolder(folder: string): void {
  if (typeof folder !== 'string' || folder.includes('\0')) {
    throw new InputError(`A run directory is given by its path; found ${describeValue(folder)}.`);
  }
  if (!reading(folder, () => statSync(folder)).isDirectory()) {
    throw new InputError(`${folder} is a file. Give the folder that holds the file 'data'.`);
  }
  if (existsSync(join(folder, 'data'))) return;
  const advice = existsSync(join(folder, 'input', 'data')) ? ` Did you mean ${join(folder, 'input')}?` : '';
  throw new InputError(`${folder} is not a MITgcm run directory: it has no file called 'data'.${advice}`);
}

function readRestart(source: Source, { grid, parameters }: Setup, iteration: number): Restart {
  const { data, folder, inputs } = source;
  const suffix = data.text('pickupSuff') ?? iterationSuffix(iteration);
  const strict = iteration > 0 && (data.flag('pickupStrictlyMatch') ?? true);
  const cause = ['pickupSuff', 'nIter0', 'startTime'].find((name) => data.has(name)) as string;
  const restart = blaming(data.where(cause), () => readPickup(folder, suffix, grid, parameters, { strict, inputs }));
  if (restart.iteration !== iteration) {
    source.notes.push(`pickup.${suffix} is from step ${restart.iteration}, but the run counts from step ${iteration}.`);
  }
  // From step 0 MITgcm steps forward, whatever tendencies the pickup holds.
  const hasHistory = iteration > 0 && Object.keys(restart.fields).some((name) => name.endsWith('.history'));
  return { iteration, hasHistory: hasHistory || (iteration > 0 && restart.hasHistory), fields: restart.fields };
}

/** Reads and checks a run directory. `size` serves where neither the spacings, a grid file nor a SIZE.h give it. */
export function readRunDirectory(folder: string, { size }: { readonly size?: Size } = {}): RunDirectory {
  checkFolder(folder);
  if (size) [0, 1, 2].forEach((axis) => checkNumber(`size[${axis}]`, size[axis], wholeNumber(1)));
  const source = new Source(folder);
  const { data } = source;
  const packages = openPackages(source);
  const overrides = openOverrides(source);
  const clock = readClock(data);
  const grid = readGrid(source, size, overrides.flag('grid.geographic'));
  const fresh = clock.firstIteration === 0 && !data.text('pickupSuff');

  const main = readOptions(source, grid, clock);
  const tracers = packages['data.ptracers'];
  const options: Flat = {
    ...main,
    ...readForcing(source, grid),
    ...(fresh && readInitialFields(source, grid)),
    ...readFilters(packages),
    ...(tracers && readTracers(source, tracers, grid, clock, main, fresh)),
  };
  const replaced = readOverrides(source, overrides, grid);
  const given = nest({ ...options, ...replaced }) as ParameterOptions;
  const parameters = blaming(data.path, () => resolveParameters(given, grid));
  const setup = { grid, parameters };

  const others = [...Object.values(packages), source.settings('eedata', NAMES.eedata, false)];
  refuseUnsupported(data, others, setup, source.notes);
  for (const path of Object.keys(replaced).filter((path) => hasEffect(path, parameters, grid))) {
    const where = overrides.where(overrides.has(path) ? path : `${path}.file`);
    source.notes.push(`${where} takes the place of what 'data' says, so MITgcm's answer may differ.`);
  }
  source.notes.push(...tracerNotes(parameters.tracers));
  noteCodeFolder(source, parameters.forcing.sunlight !== undefined);
  return {
    setup: fresh ? setup : { ...setup, restart: readRestart(source, setup, clock.firstIteration) },
    schedule: readSchedule(source, clock, grid.fluid === 'ocean'),
    notes: source.notes,
    inputs: [...source.inputs],
  };
}
