// Fields along an unlimited time axis: the layout that output files and checkpoints share.
import type { Grid, GridDefinition } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import type { Position } from '../../stencil/position.js';
import { chunkShape, readBlock, rowBlocks, slabOf } from './blocks.js';
import { cfUnit, claimName, usualNames } from './cf.js';
import { auxiliaryCoordinates, dimensionsOf } from './coordinates.js';
import type { Hdf5File } from './hdf5.js';
import { GROUP } from './header.js';

export interface OutputVariable {
  readonly name: string;
  readonly position: Position;
  readonly surface: boolean;
  readonly unit: string;
  /** The fields of the state have these by default. */
  readonly longName?: string;
  readonly standardName?: string;
}

export interface StoredField extends Pick<OutputVariable, 'name' | 'position' | 'surface' | 'unit'> {
  /** Its name in the file, which differs where CF does not allow the name or the grid has taken it. */
  readonly variable: string;
}

export interface RecordsHeader {
  readonly grid: GridDefinition;
  readonly fields: readonly StoredField[];
  readonly precision: 32 | 64;
  /** The value that stands for land, if any does. */
  readonly fill?: number;
}

export interface OutputRecord {
  readonly iteration: number;
  /** Model time in seconds. */
  readonly time: number;
  readonly fields: Readonly<Record<string, RowReader>>;
}

const CLOCK = ['time', 'iteration'] as const;

/** Adds the time axis and the variables, with no record yet, to a file that has its coordinates. */
export function defineRecords(
  file: Hdf5File,
  grid: Grid,
  variables: readonly OutputVariable[],
  precision: 32 | 64,
  fill?: number,
): RecordsHeader {
  const clock = { shape: [Infinity], chunks: [128], dimensions: ['time'] };
  // A model has no date. With this epoch, a decoded time is the model time as a Unix time.
  const epoch = { units: 'seconds since 1970-01-01 00:00:00', calendar: 'proleptic_gregorian' };
  file.create('time', {
    ...clock,
    attributes: { standard_name: 'time', long_name: 'model time', ...epoch, axis: 'T' },
  });
  file.create('iteration', { ...clock, type: 'int64', attributes: { long_name: 'steps taken', units: '1' } });
  const taken = new Set([...file.members().keys(), GROUP]);
  const fields = variables.map(({ name, position, surface, unit, longName, standardName }) => {
    const variable = claimName(name, taken);
    const [long, standard] = usualNames(name, grid);
    file.create(variable, {
      type: `float${precision}`,
      shape: [Infinity, ...(surface ? [] : [grid.nr]), grid.ny, grid.nx],
      chunks: [1, ...chunkShape(grid, surface)],
      dimensions: ['time', ...dimensionsOf(grid, position, surface)],
      attributes: {
        _FillValue: fill,
        long_name: longName ?? long,
        standard_name: standardName ?? standard,
        units: cfUnit(unit, grid),
        coordinates: ['iteration', ...auxiliaryCoordinates(grid, position)].join(' '),
      },
    });
    return { name, variable, position, surface, unit };
  });
  return { grid: grid.definition, fields, precision, fill };
}

function alongTime({ fields }: RecordsHeader): string[] {
  return [...CLOCK, ...fields.map(({ variable }) => variable)];
}

export function setRecordCount(file: Hdf5File, header: RecordsHeader, count: number): void {
  for (const variable of alongTime(header)) file.resize(variable, count);
}

/** Makes record `index` the last one, and fills it. */
export function writeRecord(
  file: Hdf5File,
  grid: Grid,
  header: RecordsHeader,
  index: number,
  record: OutputRecord,
): void {
  setRecordCount(file, header, index + 1);
  for (const { name, variable, surface } of header.fields) {
    for (const rows of rowBlocks(grid, surface)) {
      file.write(variable, slabOf(grid, surface, rows, index), readBlock(record.fields[name], grid, surface, rows));
    }
  }
  for (const name of CLOCK) file.write(name, { start: [index], count: [1] }, [record[name]]);
}

/** The records that every variable has: a kill can leave the last one with only some. */
export function readClock(file: Hdf5File, header: RecordsHeader): { iterations: number[]; times: number[] } {
  const count = Math.min(...alongTime(header).map((variable) => file.describe(variable).shape[0]));
  const [times, iterations] = CLOCK.map((name) => [...file.read(name, { start: [0], count: [count] })]);
  return { iterations, times };
}
