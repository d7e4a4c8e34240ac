// The binary files of a run directory: the grid, the initial state and the forcing, all in float64.
import { join } from 'node:path';
import { isPeriodic, type ForcingSource, type PeriodicForcing } from '../../dynamics/parameters/parameter.js';
import { parameterRows } from '../../dynamics/parameters/resolve.js';
import type { Setup } from '../../dynamics/setup.js';
import { InputError } from '../../errors.js';
import type { Grid } from '../../grid/grid.js';
import { EARTH_RADIUS } from '../../grid/horizontal.js';
import { sample, type FieldSource, type RowReader, type Sampling } from '../../grid/sampling.js';
import { formatDuration } from '../../text.js';
import { writeBinary } from './binary.js';
import { writeMitgrid } from './mitgrid.js';
import type { Entries } from './namelist/format.js';
import { FORCING_ROWS } from './overrides.js';
import type { Cycle } from './read-fields.js';
import { UPWARD_FLUXES, valueAt } from './rows.js';

type ReadRows = RowReader['readRows'];

function writeFields(folder: string, file: string, { nx, ny }: Grid, levels: number, records: ReadRows[]): string {
  const parts = records.map((readRows) => ({ nx, ny, levels, readRows }));
  writeBinary(join(folder, file), 64, parts);
  return file;
}

const sampled = (source: FieldSource, grid: Grid, sampling: Sampling): ReadRows => {
  return (rows) => sample(source, grid, { ...sampling, rows });
};

export function writeGrid(folder: string, grid: Grid): Entries {
  const { horizontal, vertical, topography } = grid.definition;
  const ocean = grid.fluid === 'ocean';
  if (ocean ? topography.surface : topography.floor) {
    throw new InputError(
      `A run directory cannot hold ${ocean ? 'an ocean' : 'an atmosphere'} with a lid of varying height.`,
    );
  }
  const columns = (file: string, values?: Float64Array): string | undefined => {
    if (values) writeBinary(join(folder, file), 64, [{ nx: grid.nx, ny: grid.ny, levels: 1, values }]);
    return values && file;
  };
  const entries: Entries = {
    buoyancyRelation: ocean ? undefined : 'ATMOSPHERIC',
    hFacMin: topography.minFraction,
    hFacMinDr: topography.minThickness,
    delR: vertical.thickness,
    delRc: vertical.centreSpacing,
    [ocean ? 'seaLev_Z' : 'top_Pres']: vertical.top || undefined,
    rSphere: horizontal.radius === EARTH_RADIUS ? undefined : horizontal.radius,
    bathyFile: ocean ? columns('bathymetry.bin', topography.floor) : columns('groundPressure.bin', topography.surface),
    addWwallFile: columns('westWalls.bin', topography.westWalls),
    addSwallFile: columns('southWalls.bin', topography.southWalls),
  };
  if (horizontal.kind !== 'curvilinear') {
    const { kind, dx, dy, x0, y0 } = horizontal;
    const flag = kind === 'spherical' ? 'usingSphericalPolarGrid' : 'usingCartesianGrid';
    return { [flag]: true, delX: dx, delY: dy, xgOrigin: x0, ygOrigin: y0, ...entries };
  }
  // Only under the second name does MITgcm read the angles too.
  writeMitgrid(join(folder, horizontal.angle ? 'grid.face001.bin' : 'tile001.mitgrid'), horizontal);
  return { usingCurvilinearGrid: true, horizGridFile: horizontal.angle && 'grid', ...entries };
}

/** Writes the initial values of a field or tracer, if it has any: from the restart, or else from the parameters. */
export function writeInitial(folder: string, { grid, parameters, restart }: Setup, name: string): string | undefined {
  const path = Object.hasOwn(parameters.tracers, name) ? `tracers.${name}.initial` : `initial.${name}`;
  const source = restart?.fields[name]?.data ?? (valueAt(parameters, path) as FieldSource | undefined);
  if (source === undefined) return undefined;
  const { position = 'c', surface = false } = new Map(parameterRows()).get(path) ?? {};
  // Tracers are numbered, since their names may differ only in case, which some file systems ignore.
  const number = Object.keys(parameters.tracers).indexOf(name) + 1;
  const file = number > 0 ? `initial.${number}.${name}.bin` : `initial.${name}.bin`;
  return writeFields(folder, file, grid, surface ? 1 : grid.nr, [
    sampled(source, grid, { position, surface, name: path }),
  ]);
}

const MAX_RESAMPLED = 2000;

/** MITgcm has one interval and one cycle for all forcing: the shortest interval, and a cycle that all repeat in. */
function commonCycle(forcings: PeriodicForcing[]): Cycle {
  const interval = Math.min(...forcings.map((forcing) => forcing.interval));
  const lengths = forcings.map((forcing) => (forcing.records.length * forcing.interval) / interval);
  const least = Math.round(Math.max(...lengths));
  const limit = Math.max(MAX_RESAMPLED, ...forcings.map(({ records }) => records.length));
  for (let count = least; count <= limit; count++) {
    if (lengths.every((length) => Math.abs(count / length - Math.round(count / length)) < 1e-9))
      return { interval, count };
  }
  return least <= limit ? { interval, count: least } : { interval: (interval * least) / limit, count: limit };
}

/** Record n of `cycle` from records at another interval, by the linear interpolation that the model uses. */
function resampled(records: ReadRows[], interval: number, cycle: Cycle, n: number): ReadRows {
  if (records.length === 1) return records[0];
  const place = ((n + 0.5) * cycle.interval) / interval - 0.5 + records.length;
  const [before, weight] = [Math.floor(place), place % 1];
  return (rows) => {
    const after = records[(before + 1) % records.length](rows);
    return records[before % records.length](rows).map((value, m) => value + weight * (after[m] - value));
  };
}

/** Returns the entries of `data` and of data.etastar, which names the true records wherever MITgcm gets others. */
export function writeForcing(folder: string, { grid, parameters }: Setup, notes: string[]): [Entries, Entries] {
  const given = FORCING_ROWS.flatMap(([path, row]) => {
    const source = valueAt(parameters, path) as ForcingSource | undefined;
    return source === undefined ? [] : [{ path, row, source }];
  });
  const periodic = given.map(({ source }) => source).filter(isPeriodic);
  const cycle = periodic.length > 0 ? commonCycle(periodic) : { interval: 0, count: 1 };
  const [entries, overrides]: Entries[] = [{}, {}];
  if (periodic.length > 0) {
    entries.periodicExternalForcing = true;
    entries.externForcingPeriod = cycle.interval;
    entries.externForcingCycle = cycle.interval * cycle.count;
  }
  for (const { path, row, source } of given) {
    const { records: sources, interval } = isPeriodic(source) ? source : { records: [source], interval: 0 };
    const records = sources.map((record): ReadRows => {
      const read = sampled(record, grid, { position: row.position ?? 'c', surface: true, name: path });
      return UPWARD_FLUXES.includes(path) ? (rows) => read(rows).map((value) => -value) : read;
    });
    const name = path.replace('forcing.', '');
    const fits = interval === cycle.interval && records.length === cycle.count;
    const common = fits
      ? records
      : Array.from({ length: cycle.count }, (_, n) => resampled(records, interval, cycle, n));
    entries[row.mitgcm] = writeFields(folder, `${name}.bin`, grid, 1, common);
    if (fits) continue;
    overrides[`${path}.file`] = writeFields(folder, `${name}.etastar.bin`, grid, 1, records);
    overrides[`${path}.records`] = records.length;
    overrides[`${path}.interval`] = interval;
    if (records.length === 1) continue;
    notes.push(
      `MITgcm has one cycle for all forcing, so it gets ${path} interpolated to ${cycle.count} records, ` +
        `${formatDuration(cycle.interval)} apart. data.etastar names the true records.`,
    );
  }
  return [entries, overrides];
}
