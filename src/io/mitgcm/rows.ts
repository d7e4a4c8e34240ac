// Which rows of the parameter table map straight onto a name of MITgcm's, for the reader and the writer alike.
import type { Parameter } from '../../dynamics/parameters/parameter.js';
import { parameterRows, type Parameters } from '../../dynamics/parameters/resolve.js';
import { ADVECTION_SCHEMES } from '../../dynamics/parameters/table.js';
import { InputError } from '../../errors.js';
import { needsAdamsBashforth } from '../../terms/tracer-advection.js';
import type { Settings } from './namelist/settings.js';

/** Options by dotted path, such as 'viscosity.horizontal'. */
export type Flat = Record<string, unknown>;

export function nest(flat: Flat): object {
  const root: Flat = {};
  for (const [path, value] of Object.entries(flat)) {
    const keys = path.split('.');
    const parent = keys.slice(0, -1).reduce((group, key) => (group[key] ??= {}) as Flat, root);
    parent[keys[keys.length - 1]] = value;
  }
  return root;
}

export function valueAt(parameters: Parameters, path: string): unknown {
  return path.split('.').reduce<unknown>((group, key) => (group as Flat | undefined)?.[key], parameters);
}

/** These have a MITgcm name, but need more than a copy of its value. */
const SPECIAL =
  /^(dt$|time\.(dt|origin)|air\.|density\.equation|mixing\.adjustmentInterval|rotation\.(omega|cdTimescale))/;

export type NamelistFile = 'data' | 'data.shap' | 'data.zonfilt';

/** The numbers, flags and choices that one file holds under their own names. */
export function plainRows(file: NamelistFile): [string, Parameter][] {
  const home = (path: string): NamelistFile =>
    path.startsWith('shapiroFilter.') ? 'data.shap' : path.startsWith('zonalFilter.') ? 'data.zonfilt' : 'data';
  return parameterRows().filter(
    ([path, { mitgcm, kind }]) =>
      mitgcm !== '' && ['number', 'flag', 'choice'].includes(kind) && !SPECIAL.test(path) && home(path) === file,
  );
}

/** Our name for MITgcm's value of a choice. */
export function chosen(where: string, row: Parameter, value: unknown): string {
  const offered = Object.entries(row.choices ?? {}).filter(([, theirs]) => theirs !== null);
  const found = offered.find(([, theirs]) => theirs === value);
  if (found) return found[0];
  const list = offered.map(([name, theirs]) => `${theirs} (${name})`).join(', ');
  throw new InputError(`${where}=${value} is not implemented. etastar has ${list}.`);
}

/** The value that a file gives a plain row, checked; undefined if it gives none. */
function readRow(settings: Settings, row: Parameter): unknown {
  const name = row.mitgcm;
  if (!settings.has(name)) return undefined;
  if (row.kind === 'number') return settings.number(name, row.range);
  if (row.kind === 'flag') return settings.flag(name);
  const logical = Object.values(row.choices ?? {}).includes(true);
  return chosen(settings.where(name), row, logical ? settings.flag(name) : settings.number(name));
}

/** MITgcm says "not set" with a negative value of two numbers, and ignores the scheme of a tracer that it does not step. */
function isIdle(settings: Settings, name: string): boolean {
  if (name === 'cg2dTargetResWunit' || name === 'nShapS') return Number(settings.number(name)) < 0;
  const unknown = (): boolean => !Object.values(ADVECTION_SCHEMES).some((scheme) => scheme === settings.number(name));
  return name.endsWith('AdvScheme') && settings.flag(name.replace('AdvScheme', 'Stepping')) === false && unknown();
}

export function readRows(settings: Settings, file: NamelistFile): Flat {
  const rows = plainRows(file).filter(([, row]) => !isIdle(settings, row.mitgcm));
  return Object.fromEntries(rows.map(([path, row]) => [path, readRow(settings, row)]));
}

/** The names of rotation.scheme in the order of selectCoriScheme, in each form of the momentum equations. */
export const CORIOLIS_SCHEMES = {
  flux: ['historical', 'wet-points', 'averaged', 'averaged-wet-points', 'transport-weighted'],
  'vector-invariant': ['historical', 'wet-points', 'transport-weighted', 'averaged'],
};

/** MITgcm counts these fluxes as positive out of the ocean. */
export const UPWARD_FLUXES = ['heatFlux', 'sunlight', 'freshWater', 'saltFlux'].map((name) => `forcing.${name}`);

/** True if Adams-Bashforth steps the tracer, so that a pickup holds its last tendency. */
export function isExtrapolated(tracer: Pick<Parameters['theta'], 'stepping' | 'advection'>): boolean {
  return tracer.stepping && needsAdamsBashforth(tracer.advection);
}
