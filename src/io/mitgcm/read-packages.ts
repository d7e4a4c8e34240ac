// data.pkg, and the files of the packages that etastar has: the two filters and passive tracers.
import { checkNumber, NON_NEGATIVE, wholeNumber } from '../../checks.js';
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import { PASSIVE_TRACER } from '../../dynamics/parameters/table.js';
import type { Grid } from '../../grid/grid.js';
import type { Clock } from './clock.js';
import { NAMES, words } from './namelist/names.js';
import type { Settings } from './namelist/settings.js';
import { chosen, readRows, type Flat } from './rows.js';
import type { Source } from './source.js';

export const MAX_TRACERS = 99;
/** A PTRACERS_startStepFwd that no run reaches. */
export const NEVER = 1e30;

const IMPLEMENTED = words('useSHAP_FILT useZONAL_FILT usePTRACERS');
const OUTPUT_ONLY = words('useDiagnostics useMNC useLayers useREGRID useSBO usePROFILES useOBSFIT useFLT');
const NO_PHYSICS = words('useRunClock useEMBED_FILES useCAL');

/** The namelist file of each package that is switched on. */
export type PackageFiles = Partial<Record<'data.shap' | 'data.zonfilt' | 'data.ptracers', Settings>>;

export function openPackages(source: Source): PackageFiles {
  const packages = source.settings('data.pkg', NAMES['data.pkg'], false);
  const used = NAMES['data.pkg'].PACKAGES.filter((name) => packages.flag(name));
  for (const name of used.filter((name) => !IMPLEMENTED.includes(name))) {
    if (OUTPUT_ONLY.includes(name)) source.notes.push(`${packages.where(name)} only adds output, which etastar skips.`);
    else if (NO_PHYSICS.includes(name)) source.notes.push(`${packages.where(name)} changes no answer, and is skipped.`);
    else packages.fail(name, 'switches on a package that etastar lacks, and that would change the answer.');
  }
  const files = (['data.shap', 'data.zonfilt', 'data.ptracers'] as const).filter((_, n) =>
    used.includes(IMPLEMENTED[n]),
  );
  return Object.fromEntries(files.map((file) => [file, source.settings(file, NAMES[file])]));
}

export function readFilters(files: PackageFiles): Flat {
  const [shapiro, zonal] = [files['data.shap'], files['data.zonfilt']];
  return { ...(shapiro && readRows(shapiro, 'data.shap')), ...(zonal && readRows(zonal, 'data.zonfilt')) };
}

/** The user's names where all can serve as properties of the state; otherwise tracer01, tracer02 and so on. */
function tracerNames(source: Source, file: Settings, count: number): string[] {
  const given = file.texts('PTRACERS_names');
  const names: string[] = [];
  for (let n = 0; n < count; n++) {
    const name = given[n];
    const taken =
      name !== undefined && (name in {} || /^(u|v|w|eta|theta|salt|phiNH|time|iteration|tracers)$/.test(name));
    const own = `tracer${String(n + 1).padStart(2, '0')}`;
    const usable = name && /^[A-Za-z]\w{0,63}$/.test(name) && !taken && !names.includes(name);
    names.push(usable ? name : own);
    if (name && !usable)
      source.notes.push(`${file.where('PTRACERS_names')}: the tracer '${name}' is called ${own} here.`);
  }
  if (new Set(names).size < count) file.fail('PTRACERS_names', 'gives two tracers the same name.');
  return names;
}

/** Where MITgcm and etastar step the same tracer differently. */
export function tracerNotes(tracers: Parameters['tracers']): string[] {
  const still = Object.entries(tracers).filter(([, { stepping, advection }]) => stepping && advection === 'none');
  return still
    .filter(([, t]) => t.horizontalDiffusivity + t.biharmonicDiffusivity + Math.max(...t.verticalDiffusivity) > 0)
    .map(
      ([name]) => `The tracer ${name} is not advected. MITgcm steps its diffusion forward, etastar by Adams-Bashforth.`,
    );
}

/** Each tracer mixes and moves like salt, unless the file says otherwise. */
export function readTracers(
  source: Source,
  file: Settings,
  grid: Grid,
  clock: Clock,
  main: Flat,
  fresh: boolean,
): Flat {
  const { nx, ny, nr } = grid;
  const count =
    file.number('PTRACERS_numInUse', wholeNumber(0, MAX_TRACERS)) ??
    file.fail(
      'PTRACERS_numInUse',
      'must be set: without it, only the compiled MITgcm knows how many tracers there are.',
    );
  const start = file.number('PTRACERS_Iter0') ?? 0;
  if (start !== 0 && start >= clock.firstIteration) {
    file.fail('PTRACERS_Iter0', 'starts the tracers in the middle of a run, which etastar cannot do.');
  }
  const startTime = clock.origin + clock.dt * clock.firstIteration;
  const options: Flat = {};
  tracerNames(source, file, count).forEach((name, n) => {
    const amount = (key: string): number | undefined => {
      const value = file.numbers(key)[n];
      return value === undefined ? undefined : checkNumber(file.where(key), value, NON_NEGATIVE);
    };
    const column = (key: string, usual: unknown): number[] => {
      const given = file.numbers(key, nr).slice(nr * n, nr * (n + 1));
      return Array.from({ length: nr }, (_, k) => given[k] ?? (Array.isArray(usual) ? usual[k] : (usual ?? 0)));
    };
    const from = file.numbers('PTRACERS_startStepFwd')[n] ?? startTime;
    if (from > startTime && from < NEVER) {
      file.fail('PTRACERS_startStepFwd', 'holds a tracer still for a part of the run, which etastar cannot do.');
    }
    const scheme = file.numbers('PTRACERS_advScheme')[n] ?? source.data.number('saltAdvScheme') ?? 2;
    const initialFile = fresh ? file.texts('PTRACERS_initialFile')[n] : undefined;
    const reference = fresh && file.has('PTRACERS_ref') ? column('PTRACERS_ref', 0) : undefined;
    const where = file.where('PTRACERS_initialFile');
    const tracer = {
      stepping: from <= startTime,
      advection: scheme === 0 ? 'none' : chosen(file.where('PTRACERS_advScheme'), PASSIVE_TRACER.advection, scheme),
      horizontalDiffusivity: amount('PTRACERS_diffKh') ?? main['salt.horizontalDiffusivity'],
      biharmonicDiffusivity: amount('PTRACERS_diffK4') ?? main['salt.biharmonicDiffusivity'],
      verticalDiffusivity:
        amount('PTRACERS_diffKr') ??
        column('PTRACERS_diffKrNr', main['salt.verticalDiffusivity']).map((value) =>
          checkNumber(file.where('PTRACERS_diffKrNr'), value, NON_NEGATIVE),
        ),
      initial: initialFile ? source.records(where, initialFile, { nx, ny, levels: nr })[0] : reference,
    };
    for (const [key, value] of Object.entries(tracer)) options[`tracers.${name}.${key}`] = value;
  });
  return options;
}
