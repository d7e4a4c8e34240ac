// Reads etastar's own NetCDF files back as fields.
import { resolve } from 'node:path';
import { checkChoice, describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';
import { Field } from '../../grid/field.js';
import { Grid } from '../../grid/grid.js';
import { slabOf } from './blocks.js';
import { Hdf5File, loadHdf5, type Hdf5 } from './hdf5.js';
import { contentOf, readHeader } from './header.js';
import { readClock, type RecordsHeader } from './records.js';
import { Bytes, formatOf } from './source.js';

/** The records that the file had when it was opened. */
export interface NetcdfOutput {
  readonly grid: Grid;
  readonly names: string[];
  readonly iterations: number[];
  /** Model time of each record, in seconds. */
  readonly times: number[];
  /** Of the last record by default. Land holds 0. */
  field(name: string, iteration?: number): Field;
}

export function surveyOutput(
  hdf5: Hdf5,
  path: string,
): { header: RecordsHeader; iterations: number[]; times: number[] } {
  const foreign = new InputError(
    `${path} is not output of etastar. readNetcdf reads the NetCDF files of other programs.`,
  );
  if (Bytes.use(path, formatOf) !== 'hdf5') throw foreign;
  return new Hdf5File(hdf5, path, 'r').closeAfter((file) => {
    if (!contentOf(file)) throw foreign;
    const header = readHeader<RecordsHeader>(file);
    return { header, ...readClock(file, header) };
  });
}

function listed(iterations: readonly number[]): string {
  const shown = iterations.length > 8 ? [...iterations.slice(0, 4), '...', ...iterations.slice(-2)] : iterations;
  return shown.join(', ');
}

/** Holds no file open between calls. A checkpoint reads as output with one record. */
export async function openNetcdfOutput(path: string): Promise<NetcdfOutput> {
  const hdf5 = await loadHdf5();
  const { header, iterations, times } = surveyOutput(hdf5, path);
  const absolute = resolve(path);
  const grid = new Grid(header.grid);
  const names = header.fields.map(({ name }) => name);

  function field(name: string, iteration = iterations.at(-1)): Field {
    const { variable, position, surface, unit } =
      header.fields[names.indexOf(checkChoice(`A field of ${path}`, name, names))];
    if (iterations.length === 0) throw new InputError(`${path} has no record yet.`);
    const index = iterations.indexOf(iteration!);
    if (index < 0)
      throw new InputError(`${path} has no iteration ${describeValue(iteration)}; it has ${listed(iterations)}.`);
    const values = new Hdf5File(hdf5, absolute, 'r', path).closeAfter((file) => {
      const slab = slabOf(grid, surface, { first: 0, count: grid.ny }, index);
      const { shape } = file.describe(variable);
      const sameShape =
        shape.length === slab.count.length &&
        shape.every((size, axis) => (axis === 0 ? size > index : size === slab.count[axis]));
      if (!sameShape || file.read('iteration')[index] !== iteration) {
        throw new InputError(`${path} has been rewritten since it was opened. Open it again.`);
      }
      return file.read(variable, slab);
    });
    for (let n = 0; n < values.length; n++) if (values[n] === header.fill) values[n] = 0;
    return new Field({ grid, position, surface, name, unit, time: times[index], values });
  }

  return { grid, names: [...names], iterations: [...iterations], times: [...times], field };
}
