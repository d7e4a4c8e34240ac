// Bathymetry, initial state and forcing from other people's NetCDF files.
import { basename } from 'node:path';
import { checkNames, checkNumber, describeValue, POSITIVE, wholeNumber } from '../../checks.js';
import { InputError } from '../../errors.js';
import { AXES } from '../../stencil/position.js';
import { formatBytes } from '../../text.js';
import { recordInterval, ROLES } from './axes.js';
import { classicVariables } from './classic.js';
import { FILE_CREDITS } from './credit.js';
import { hashBytes } from './digest.js';
import { fillGaps } from './gaps.js';
import { Hdf5File, loadHdf5 } from './hdf5.js';
import { circlesTheGlobe, interpolator, type DataFunction } from './interpolate.js';
import { layoutOf, type Layout, type LayoutOptions } from './layout.js';
import { netcdf4Variables } from './netcdf4.js';
import { Bytes, formatOf, type Variables } from './source.js';
import { isNumeric } from './unpack.js';

export interface ReadNetcdfOptions extends LayoutOptions {
  /** Which time record, counted from 0, or from the end if negative. 'all' gives periodic forcing. */
  readonly record?: number | 'all';
  /** With record: 'all', the seconds between records. By default the file's time axis tells. */
  readonly interval?: number;
  /** The result is factor * value + offset. A factor of -1 turns elevation into depth. */
  readonly factor?: number;
  readonly offset?: number;
  /** The result where the file has no value. By default, the nearest value of the same level. */
  readonly missing?: number;
}

export interface PeriodicData {
  readonly records: readonly DataFunction[];
  readonly interval: number;
}

/** In all the records that one call reads. */
const MAX_VALUES = 100e6;

function checkOptions(options: ReadNetcdfOptions): void {
  checkNames('readNetcdf', options, ['record', 'interval', 'factor', 'offset', 'missing', 'region', 'axes']);
  for (const name of ['factor', 'offset', 'missing'] as const) checkNumber(name, options[name] ?? 0);
  if (options.interval !== undefined) {
    checkNumber('interval', options.interval, POSITIVE);
    if (options.record !== 'all') throw new InputError("interval applies only with record: 'all'.");
  }
  checkNames('axes', options.axes ?? {}, ROLES);
  checkNames('region', options.region ?? {}, AXES);
  for (const [axis, range] of Object.entries(options.region ?? {})) {
    if (range !== undefined && !(Array.isArray(range) && range.length === 2 && range.every(Number.isFinite))) {
      throw new InputError(`region.${axis} must be two numbers, [from, to]; found ${describeValue(range)}.`);
    }
  }
}

function chosenRecords(origin: string, { records, size }: Layout, { record }: ReadNetcdfOptions): number[] {
  if (record === undefined && records > 1) {
    throw new InputError(
      `${origin} has ${records} time records. Choose one, as in { record: 0 }, or { record: 'all' } for periodic forcing.`,
    );
  }
  const total = size * (record === 'all' ? records : 1);
  if (total > MAX_VALUES) {
    throw new InputError(
      `${origin} would take ${formatBytes(8 * total)}; the limit is ${MAX_VALUES / 1e6} million values. ` +
        'Read a part of it with region: { x: [from, to], y: [from, to] }.',
    );
  }
  if (record === 'all') return Array.from({ length: records }, (_, n) => n);
  return [
    (checkNumber(`The record of ${origin}`, record ?? 0, wholeNumber(-records, records - 1)) + records) % records,
  ];
}

function readRecord(origin: string, layout: Layout, record: number, options: ReadNetcdfOptions): DataFunction {
  const { factor = 1, offset = 0, missing = NaN } = options;
  const values = layout.read(record);
  for (let n = 0; n < values.length; n++) values[n] = Number.isNaN(values[n]) ? missing : factor * values[n] + offset;
  const { x, y } = layout.lattice;
  if (!fillGaps(values, x?.points.length ?? 1, y?.points.length ?? 1, circlesTheGlobe(x))) {
    throw new InputError(`${origin} has only missing values${layout.records > 1 ? ` in record ${record}` : ''}.`);
  }
  return interpolator(origin, layout.lattice, values);
}

function readVariable(
  bytes: Bytes,
  variables: Variables,
  name: string,
  options: ReadNetcdfOptions,
): DataFunction | PeriodicData {
  const { path } = bytes;
  const data = variables.get(name);
  if (!data || !isNumeric(data)) {
    const listed = [...variables.values()]
      .filter(isNumeric)
      .map(({ name, dimensions }) => `${name}(${dimensions.join(', ')})`);
    throw new InputError(
      `${path} has no numeric variable ${describeValue(name)}. It has ${listed.join(', ') || 'none'}.`,
    );
  }
  const origin = `${name} in ${path}`;
  const layout = layoutOf(path, variables, data, options);
  const chosen = chosenRecords(origin, layout, options);
  const interval = options.record === 'all' ? (options.interval ?? recordInterval(layout.time)) : 0;
  if (interval === undefined) {
    throw new InputError(
      `${origin} has no even time axis in seconds, minutes, hours or days. Give the interval between its records in seconds.`,
    );
  }
  const records = chosen.map((record) => readRecord(origin, layout, record, options));
  const credit = { name: basename(path), sha256: hashBytes(bytes) };
  for (const record of records) FILE_CREDITS.set(record, credit);
  return options.record === 'all' ? { records, interval } : records[0];
}

/**
 * A variable of a NetCDF file, classic or 4, as a function of position that interpolates it linearly. It serves as a
 * grid's depth, an initial field or forcing. With `record: 'all'` the result is periodic forcing.
 */
export function readNetcdf(
  path: string,
  variable: string,
  options: ReadNetcdfOptions & { readonly record: 'all' },
): Promise<PeriodicData>;
export function readNetcdf(
  path: string,
  variable: string,
  options?: ReadNetcdfOptions & { readonly record?: number },
): Promise<DataFunction>;
export async function readNetcdf(
  path: string,
  variable: string,
  options: ReadNetcdfOptions = {},
): Promise<DataFunction | PeriodicData> {
  checkOptions(options);
  const format = Bytes.use(path, formatOf);
  if (!format)
    throw new InputError(
      `${path} is not a NetCDF file: it has the signature of neither the classic format nor NetCDF-4.`,
    );
  const hdf5 = format === 'hdf5' && (await loadHdf5());
  return Bytes.use(path, (bytes) => {
    const read = (variables: Variables): DataFunction | PeriodicData =>
      readVariable(bytes, variables, variable, options);
    return hdf5
      ? new Hdf5File(hdf5, path, 'r').closeAfter((file) => read(netcdf4Variables(file)))
      : read(classicVariables(bytes));
  });
}
