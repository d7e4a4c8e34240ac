// What MITgcm takes at compile time: the grid size, options, packages and users' own Fortran.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { reading } from './files.js';
import { words } from './namelist/names.js';
import type { Source } from './source.js';

export type Size = readonly [nx: number, ny: number, nr: number];

const CODE_FOLDERS = ['code', '../code'];

/** Nx, Ny and Nr from the PARAMETER statements of a SIZE.h, whose values are numbers, names or products of them. */
export function parseSizeHeader(text: string, origin: string): Size {
  const code = text.replace(/^[c*].*|!.*|^ {5}\S/gim, '').replace(/\s/g, '');
  const known = new Map<string, number>();
  for (const [, name, product] of code.toLowerCase().matchAll(/[(,](\w{1,32})=([\w*]{1,200})(?=[,)])/g)) {
    const factors = product.split('*').map((factor) => known.get(factor) ?? Number(factor));
    known.set(
      name,
      factors.reduce((a, b) => a * b),
    );
  }
  const [nx, ny, nr] = ['Nx', 'Ny', 'Nr'].map((name) => {
    const value = known.get(name.toLowerCase()) ?? NaN;
    if (Number.isInteger(value) && value > 0) return value;
    throw new InputError(`${origin}: cannot work out ${name}. Expected a number, or a product such as sNx*nSx*nPx.`);
  });
  return [nx, ny, nr];
}

export function readSizeHeader(source: Source): Size | undefined {
  const name = ['.', ...CODE_FOLDERS].map((folder) => `${folder}/SIZE.h`).find((n) => existsSync(source.path(n)));
  return name === undefined ? undefined : parseSizeHeader(source.text(name), source.path(name));
}

/** Warns of a SIZE.h that was not needed, and that describes another grid than `data` does. */
export function noteOtherSize(source: Source, size: Size): void {
  try {
    const compiled = readSizeHeader(source)?.join(' x ');
    if (compiled === undefined || compiled === size.join(' x ')) return;
    source.notes.push(
      `SIZE.h says ${compiled} cells, but ${source.data.path} describes ${size.join(' x ')}, which is used.`,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Options that change MITgcm's answer with no trace in `data`. etastar acts as if the first were off, the second on. */
const TAKEN_AS_OFF = words(`
  ALLOW_ADAMSBASHFORTH_3 ALLOW_3D_DIFFKR ALLOW_QHYD_STAGGER_TS INCLUDE_CONVECT_INI_CALL EXCLUDE_FFIELDS_LOAD
  OLD_ADV_BCS OLD_GRID_IO USE_OLD_EXTERNAL_FORCING USE_BACKWARD_COMPATIBLE_GRID ISOTROPIC_COS_SCALING
  MOM_BOUNDARY_CONSERVE MOM_VI_ORIGINAL_VISCA4 DISABLE_MULTIDIM_ADVECTION GAD_MULTIDIM_COMPRESSIBLE
  GAD_SMOLARKIEWICZ_HACK CD_CODE_NO_AB_MOMENTUM CD_CODE_NO_AB_CORIOLIS USE_OLD_SHAPIRO_FILTERS NO_SLIP_SHAP
  USE_SHAP_CALC_VORTICITY`);
const TAKEN_AS_ON = words(`
  COSINEMETH_III ATMOSPHERIC_LOADING INCLUDE_PHIHYD_CALCULATION_CODE INCLUDE_CONVECT_CALL
  INCLUDE_CALC_DIFFUSIVITY_CALL REAL4_IS_SLOW`);

/** The last #define or #undef of each name that no condition guards, other than the guards around a whole header. */
function switchesOf(text: string): Map<string, boolean> {
  const switches = new Map<string, boolean>();
  const guards: boolean[] = [];
  for (const [, word, name] of text.matchAll(/^#[ \t]*(\w+)[ \t]*(\w*)/gm)) {
    if (word.startsWith('if'))
      guards.push(/_H_?$/.test(name) || (guards.length < 2 && /^ALLOW_(?!AUTODIFF)/.test(name)));
    else if (word === 'endif') guards.pop();
    else if ((word === 'define' || word === 'undef') && guards.every(Boolean)) switches.set(name, word === 'define');
  }
  return switches;
}

/** Warns of whatever in a code folder would make MITgcm's answer differ from ours. */
export function noteCodeFolder(source: Source, sunlight: boolean): void {
  const folder = CODE_FOLDERS.find(
    (name) => existsSync(source.path(name)) && statSync(source.path(name)).isDirectory(),
  );
  if (folder === undefined) return;
  const files = reading(source.path(folder), () => readdirSync(source.path(folder))).sort();
  const fortran = files.filter((file) => /\.(f|f90)$/i.test(file));
  if (fortran.length > 0) {
    source.notes.push(
      `${source.path(folder)} holds Fortran that etastar cannot run (${fortran.join(', ')}). ` +
        "The results will differ from MITgcm's wherever that code changes the model.",
    );
  }
  for (const file of files.filter((name) => /OPTIONS\.h$/.test(name))) {
    const path = source.path(`${folder}/${file}`);
    if (!existsSync(path)) continue;
    for (const [name, on] of switchesOf(source.text(`${folder}/${file}`))) {
      const differs = on ? TAKEN_AS_OFF.includes(name) : TAKEN_AS_ON.includes(name);
      if (!differs && !(name === 'SHORTWAVE_HEATING' && !on && sunlight)) continue;
      source.notes.push(
        `${path} turns ${name} ${on ? 'on' : 'off'}, which etastar cannot honour. The results may differ from MITgcm's.`,
      );
    }
  }
}
