import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkNumber, wholeNumber } from '../../checks.js';
import { parameterRows } from '../../dynamics/parameters/resolve.js';
import { hasZonalFilter } from '../../dynamics/phases/filters.js';
import type { Setup } from '../../dynamics/setup.js';
import { EtastarError, InputError } from '../../errors.js';
import { systemCause } from '../../atomic.js';
import { looksGeographic } from './mitgrid.js';
import { formatNamelists, spell, type Entries } from './namelist/format.js';
import { NAMES } from './namelist/names.js';
import type { Value } from './namelist/settings.js';
import { hasEffect, OVERRIDES_FILE, SCALAR_ROWS, usesShapiroFilter } from './overrides.js';
import { writePickup } from './pickup.js';
import { MAX_TRACERS, tracerNotes } from './read-packages.js';
import { readRunDirectory } from './read-run.js';
import { valueAt } from './rows.js';
import { codeFiles } from './write-code.js';
import { writeForcing, writeGrid, writeInitial } from './write-fields.js';
import { optionEntries, plainEntries, tracerEntries } from './write-options.js';

export { writePickup };

export interface RunDirectoryOptions {
  /** The length of the run. */
  readonly steps: number;
  /** Allows a folder that is not empty. Files of the same names are replaced, and the others stay. */
  readonly overwrite?: boolean;
}

function inGroups(entries: Entries): Record<string, Entries> {
  const groups = Object.entries(NAMES.data).map(([group, names]) => {
    return [group, Object.fromEntries(Object.entries(entries).filter(([name]) => names.includes(name)))];
  });
  return Object.fromEntries(groups);
}

/** A pickup if the model has stepped, and otherwise the initial files. */
function writeStart(folder: string, setup: Setup): Entries {
  const { restart } = setup;
  if (restart && restart.iteration > 0) {
    writePickup(folder, setup);
    return { nIter0: restart.iteration, pickupStrictlyMatch: restart.hasHistory ? undefined : false };
  }
  const rows = parameterRows().filter(([path]) => path.startsWith('initial.'));
  const files = rows.map(([path, { mitgcm }]) => [mitgcm, writeInitial(folder, setup, path.replace('initial.', ''))]);
  // MITgcm would take a wet cell that holds 0 for a mistake.
  return { nIter0: 0, ...Object.fromEntries(files), checkIniTemp: false, checkIniSalt: false };
}

function packageFiles(folder: string, setup: Setup): Record<string, Record<string, Entries>> {
  const { parameters: p, restart } = setup;
  const [shapiro, zonal, tracers] = [usesShapiroFilter(p), hasZonalFilter(p), Object.keys(p.tracers).length > 0];
  const initial = (name: string): string | undefined =>
    restart?.iteration ? undefined : writeInitial(folder, setup, name);
  const used = {
    useSHAP_FILT: shapiro || undefined,
    useZONAL_FILT: zonal || undefined,
    usePTRACERS: tracers || undefined,
  };
  return {
    eedata: { EEPARMS: {} },
    'data.pkg': { PACKAGES: used },
    ...(shapiro && { 'data.shap': { SHAP_PARM01: { Shap_funct: 2, ...plainEntries(p, 'data.shap') } } }),
    ...(zonal && { 'data.zonfilt': { ZONFILT_PARM01: plainEntries(p, 'data.zonfilt') } }),
    ...(tracers && { 'data.ptracers': { PTRACERS_PARM01: tracerEntries(p, initial) } }),
  };
}

/** Reads the folder back, and keeps in data.etastar whatever did not survive the translation. */
function writeOverrides(folder: string, { grid, parameters }: Setup, overrides: Entries, notes: string[]): void {
  const save = (): void => {
    const heading = "# Options that MITgcm lacks. etastar takes these in place of what 'data' says.\n";
    writeFileSync(join(folder, OVERRIDES_FILE), heading + formatNamelists({ ETASTAR: overrides }));
  };
  const { horizontal } = grid.definition;
  if (horizontal.kind === 'curvilinear' && horizontal.geographic !== looksGeographic(grid.nx, horizontal.descriptors)) {
    overrides['grid.geographic'] = horizontal.geographic;
    save();
  }
  const translated = readRunDirectory(folder).setup.parameters;
  for (const [path] of SCALAR_ROWS) {
    const [wanted, got] = [parameters, translated].map((p) => valueAt(p, path) as Value);
    if (wanted === got) continue;
    overrides[path] = wanted;
    const roundOff = typeof wanted === 'number' && Math.abs(wanted - Number(got)) <= 1e-15 * Math.abs(wanted);
    if (roundOff || !hasEffect(path, parameters, grid)) continue;
    const nearest = path.endsWith('.method') ? 'its conjugate gradient' : spell(got);
    notes.push(
      `MITgcm lacks ${path} = ${spell(wanted)}, and will use ${nearest}. ${OVERRIDES_FILE} keeps the true value.`,
    );
  }
  if (Object.keys(overrides).length > 0) save();
}

function writeFiles(folder: string, setup: Setup, steps: number): string[] {
  const notes: string[] = [];
  const [forcing, overrides] = writeForcing(folder, setup, notes);
  const data = inGroups({
    ...optionEntries(setup.parameters, setup.grid),
    ...writeGrid(folder, setup.grid),
    ...writeStart(folder, setup),
    ...forcing,
    nTimeSteps: steps,
    readBinaryPrec: 64,
    writeBinaryPrec: 64,
    useSingleCpuIO: true,
  });
  for (const [name, groups] of Object.entries({ data, ...packageFiles(folder, setup) })) {
    writeFileSync(join(folder, name), formatNamelists(groups));
  }
  mkdirSync(join(folder, 'code'));
  for (const [name, text] of Object.entries(codeFiles(setup))) writeFileSync(join(folder, 'code', name), text);
  writeOverrides(folder, setup, overrides, notes);
  return [...notes, ...tracerNotes(setup.parameters.tracers)];
}

/** Writes a model as a MITgcm run directory, with a `code` folder for genmake2. Returns notes for the user. */
export function writeRunDirectory(folder: string, setup: Setup, { steps, overwrite }: RunDirectoryOptions): string[] {
  checkNumber('steps', steps, wholeNumber(0, 2 ** 31 - 1));
  checkNumber('The number of tracers', Object.keys(setup.parameters.tracers).length, wholeNumber(0, MAX_TRACERS));
  if (setup.packageNames?.length) {
    throw new InputError(
      `A run directory cannot hold code, but this model has packages: ${setup.packageNames.join(', ')}.`,
    );
  }
  let draft: string | undefined;
  try {
    if (!overwrite && existsSync(folder) && readdirSync(folder).length > 0) {
      throw new InputError(`${folder} is not empty. Choose another folder, or pass overwrite: true.`);
    }
    mkdirSync(folder, { recursive: true });
    // Nothing is replaced until everything is written: a field may be invalid, or come from this very folder.
    draft = mkdtempSync(join(folder, '.draft-'));
    const notes = writeFiles(draft, setup, steps);
    const code = readdirSync(join(draft, 'code')).map((name) => join('code', name));
    mkdirSync(join(folder, 'code'), { recursive: true });
    rmSync(join(folder, OVERRIDES_FILE), { force: true });
    for (const name of [...code, ...readdirSync(draft).filter((name) => name !== 'code')]) {
      renameSync(join(draft, name), join(folder, name));
    }
    return notes;
  } catch (error) {
    const cause = systemCause(error);
    throw cause ? new EtastarError(`Cannot write ${folder}: ${cause}.`, { cause: error }) : error;
  } finally {
    if (draft) rmSync(draft, { recursive: true, force: true });
  }
}
