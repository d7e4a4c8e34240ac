// data.etastar: the true values of options that MITgcm lacks, under etastar's own names. MITgcm never opens it.
import { NON_NEGATIVE, wholeNumber } from '../../checks.js';
import { parameterRows, type Parameters } from '../../dynamics/parameters/resolve.js';
import { hasZonalFilter } from '../../dynamics/phases/filters.js';
import type { Grid } from '../../grid/grid.js';
import type { Settings } from './namelist/settings.js';
import { forcingOf, MAX_RECORDS } from './read-fields.js';
import type { Flat } from './rows.js';
import type { Source } from './source.js';

export const OVERRIDES_FILE = 'data.etastar';

export const SCALAR_ROWS = parameterRows().filter(([, { kind }]) => ['number', 'flag', 'choice'].includes(kind));
export const FORCING_ROWS = parameterRows().filter(([, { kind }]) => kind === 'forcing');

export function openOverrides(source: Source): Settings {
  const forcing = FORCING_ROWS.flatMap(([path]) => [`${path}.file`, `${path}.records`, `${path}.interval`]);
  const names = [...SCALAR_ROWS.map(([path]) => path), ...forcing, 'grid.geographic'];
  return source.settings(OVERRIDES_FILE, { ETASTAR: names }, false);
}

export function readOverrides(source: Source, file: Settings, { nx, ny, nr }: Grid): Flat {
  const options: Flat = {};
  for (const [path, row] of SCALAR_ROWS.filter(([path]) => file.has(path))) {
    const value = row.kind === 'number' ? file.number(path) : row.kind === 'flag' ? file.flag(path) : file.text(path);
    options[path] = row.check(file.where(path), value, nr);
  }
  for (const [path] of FORCING_ROWS) {
    const name = file.text(`${path}.file`);
    if (name === undefined) continue;
    const count = file.number(`${path}.records`, wholeNumber(1, MAX_RECORDS));
    const records = source.records(file.where(`${path}.file`), name, { nx, ny, levels: 1 }, count);
    options[path] = forcingOf(path, records, file.number(`${path}.interval`, NON_NEGATIVE) ?? 0);
  }
  return options;
}

/** False for an option that has no effect among the others, so that nobody needs to hear about it. */
export function hasEffect(path: string, p: Parameters, grid: Grid): boolean {
  const moving = p.momentum.stepping;
  const idle: [RegExp, boolean][] = [
    [/^rotation\.cd/, p.rotation.scheme !== 'c-d'],
    [/^rotation\.scheme/, !moving || p.rotation.kind === 'none'],
    [/^rotation\.kind/, p.rotation.kind === 'auto'],
    [/^momentum\.metricTerms/, grid.kind !== 'spherical' || p.momentum.form !== 'flux' || !p.momentum.advection],
    [/^momentum\.deepMetricTerms/, grid.kind === 'cartesian'],
    [/^momentum\.vorticity/, p.momentum.form === 'flux'],
    [/^verticalBalance/, !moving],
    [/^(surface\.exactConservation|freshWater\.as)/, p.surface.kind === 'rigid-lid'],
    [/^density\.equation/, grid.fluid === 'atmosphere'],
    [/^mixing\.adjustmentInterval/, !p.mixing.convectiveAdjustment],
    [/^forcing\.thetaRelaxationTime/, p.forcing.surfaceTheta === undefined],
    [/^forcing\.saltRelaxationTime/, p.forcing.surfaceSalt === undefined],
    [/^pressureSolver\./, p.verticalBalance !== 'non-hydrostatic'],
    [/^shapiroFilter\./, !usesShapiroFilter(p)],
    [/^zonalFilter\./, !hasZonalFilter(p)],
  ];
  return !idle.some(([pattern, holds]) => holds && pattern.test(path));
}

export function usesShapiroFilter({ shapiroFilter: { flowOrder, thetaOrder, saltOrder } }: Parameters): boolean {
  return flowOrder + thetaOrder + saltOrder > 0;
}
