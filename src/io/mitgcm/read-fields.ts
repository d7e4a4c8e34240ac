// The initial state and the forcing. Each file is checked now, and read only when its rows are asked for.
import { POSITIVE } from '../../checks.js';
import type { ForcingSource } from '../../dynamics/parameters/parameter.js';
import { parameterRows } from '../../dynamics/parameters/resolve.js';
import type { Grid } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import type { Settings } from './namelist/settings.js';
import { UPWARD_FLUXES, type Flat } from './rows.js';
import type { Source } from './source.js';

export const MAX_RECORDS = 100_000;

function negated(reader: RowReader): RowReader {
  return { origin: reader.origin, readRows: (rows) => reader.readRows(rows).map((value) => -value) };
}

function summed(a: RowReader, b: RowReader): RowReader {
  const readRows: RowReader['readRows'] = (rows) => {
    const more = b.readRows(rows);
    return a.readRows(rows).map((value, n) => value + more[n]);
  };
  return { origin: `${a.origin} plus ${b.origin}`, readRows };
}

export function readInitialFields(source: Source, { nx, ny, nr }: Grid): Flat {
  const { data } = source;
  const rows = parameterRows().filter(([, { kind, mitgcm }]) => kind === 'field' && data.text(mitgcm));
  const entries = rows.map(([path, { mitgcm, surface }]) => {
    const shape = { nx, ny, levels: surface ? 1 : nr };
    return [path, source.records(data.where(mitgcm), data.text(mitgcm) as string, shape)[0]];
  });
  return Object.fromEntries(entries);
}

/** Records of the forcing files; an interval of 0 stands for steady forcing. */
export interface Cycle {
  readonly interval: number;
  readonly count: number;
}

function readCycle(data: Settings): Cycle {
  if (!data.flag('periodicExternalForcing')) return { interval: 0, count: 1 };
  const [interval, cycle] = ['externForcingPeriod', 'externForcingCycle'].map(
    (name) => data.number(name, POSITIVE) ?? data.fail(name, 'must be set, since periodicExternalForcing is true.'),
  );
  const count = Math.round(cycle / interval);
  if (count > MAX_RECORDS || Math.abs(cycle / interval - count) > 1e-12 * count) {
    data.fail('externForcingCycle', `must be 1 to ${MAX_RECORDS} whole periods of ${interval} s; found ${cycle} s.`);
  }
  return { interval, count };
}

/** The forcing at `path` of the parameter table from its records as MITgcm signs them. */
export function forcingOf(path: string, records: RowReader[], interval: number): ForcingSource {
  const signed = UPWARD_FLUXES.includes(path) ? records.map(negated) : records;
  return interval > 0 ? { records: signed, interval } : signed[0];
}

/** What each of MITgcm's switches takes away. */
const SWITCHED = {
  momForcing: ['windStressX', 'windStressY'],
  tempForcing: ['heatFlux', 'sunlight', 'surfaceTheta', 'thetaRelaxationTime'],
  saltForcing: ['saltFlux', 'surfaceSalt', 'saltRelaxationTime'],
};

export function readForcing(source: Source, { nx, ny }: Grid): Flat {
  const { data } = source;
  const { interval, count } = readCycle(data);
  const open = (name: string): RowReader[] | undefined => {
    const file = data.text(name);
    return file === undefined ? undefined : source.records(data.where(name), file, { nx, ny, levels: 1 }, count);
  };
  const options: Flat = {};
  for (const [path, { kind, mitgcm }] of parameterRows()) {
    const records = kind === 'forcing' && open(mitgcm);
    if (records) options[path] = forcingOf(path, records, interval);
  }

  // The old surfQfile leaves out the sunlight, which the net flux includes.
  const [partial, sunlight] = data.text('surfQfile') ? [open('surfQfile'), open('surfQswFile')] : [];
  if (partial) {
    if (data.text('surfQnetFile')) data.oneOf('surfQnetFile', 'surfQfile');
    const net = partial.map((record, n) => (sunlight ? summed(record, sunlight[n]) : record));
    options['forcing.heatFlux'] = forcingOf('forcing.heatFlux', net, interval);
  }
  if (data.number('selectPenetratingSW') === 0) delete options['forcing.sunlight'];
  for (const [time, file] of [
    ['tauThetaClimRelax', 'thetaClimFile'],
    ['tauSaltClimRelax', 'saltClimFile'],
  ]) {
    if (data.number(time) && !data.text(file)) data.fail(time, `is set, but no ${file} says what to relax to.`);
  }
  for (const [name, parts] of Object.entries(SWITCHED)) {
    if (data.flag(name) === false) for (const part of parts) options[`forcing.${part}`] = undefined;
  }
  return options;
}
