// A whole model in one NetCDF-4 file: its state as a CF record, and everything else in the header.
import { resolveParameters, type ParameterOptions } from '../../dynamics/parameters/resolve.js';
import type { CarriedField, Restart } from '../../dynamics/restart.js';
import type { Setup } from '../../dynamics/setup.js';
import { InputError } from '../../errors.js';
import { Grid } from '../../grid/grid.js';
import { sample } from '../../grid/sampling.js';
import { VERSION } from '../../version.js';
import { replaceAtomically } from '../../atomic.js';
import { slabOf } from './blocks.js';
import { isSealed, seal } from './checkpoint-seal.js';
import { writeCoordinates } from './coordinates.js';
import { Hdf5File, loadHdf5 } from './hdf5.js';
import { contentOf, ownAttributes, readHeader, writeHeader } from './header.js';
import { grouped, mapFields, parameterValues, samplingOf } from './parameter-values.js';
import { defineRecords, writeRecord, type RecordsHeader } from './records.js';
import { Bytes, formatOf } from './source.js';

interface CheckpointHeader extends RecordsHeader {
  /** Read back as options, so a parameter that the file lacks takes its default. */
  readonly parameters: object;
  readonly restart?: Omit<Restart, 'fields'>;
  readonly packageNames: readonly string[];
}

export interface Checkpoint {
  /** The fields of its restart read from the file, until that is closed. */
  readonly setup: Setup;
  close(): void;
}

/** Fields are sampled one at a time, as the header is written. A restart replaces the initial ones. */
function storedParameters({ grid, parameters, restart }: Setup): object {
  const kept = parameterValues(parameters).filter(({ path }) => !(restart && /^initial\.|\.initial$/.test(path)));
  return grouped(
    kept.map((entry) => ({
      path: entry.path,
      value: mapFields(entry, (source) => () => sample(source, grid, samplingOf(entry))),
    })),
  );
}

function fill(file: Hdf5File, setup: Setup): void {
  const { grid, parameters, restart, packageNames = [] } = setup;
  const carried = Object.entries(restart?.fields ?? {});
  const iteration = restart?.iteration ?? 0;
  file.setAttributes('/', { title: 'etastar checkpoint', ...ownAttributes('checkpoint') });
  writeCoordinates(file, grid);
  const variables = carried.map(([name, { position, surface, unit }]) => ({ name, position, surface, unit }));
  const records = defineRecords(file, grid, variables, 64);
  writeHeader(file, {
    ...records,
    parameters: storedParameters(setup),
    restart: restart && { iteration, hasHistory: restart.hasHistory },
    packageNames,
  } satisfies CheckpointHeader);
  writeRecord(file, grid, records, 0, {
    iteration,
    time: parameters.time.origin + iteration * parameters.dt,
    fields: Object.fromEntries(carried.map(([name, { data }]) => [name, data])),
  });
}

/** Replaces the file in one step, or leaves it as it was. */
export async function writeCheckpoint(path: string, setup: Setup): Promise<void> {
  const hdf5 = await loadHdf5();
  replaceAtomically(path, (temporary) => {
    new Hdf5File(hdf5, temporary, 'w', path).closeAfter((file) => fill(file, setup));
    seal(temporary);
  });
}

function rebuild(file: Hdf5File): Setup {
  const header = readHeader<CheckpointHeader>(file);
  try {
    const grid = new Grid(header.grid);
    const fields = header.fields.map(({ name, variable, position, surface, unit }): [string, CarriedField] => [
      name,
      {
        position,
        surface,
        unit,
        data: { origin: file.label, readRows: (rows) => file.read(variable, slabOf(grid, surface, rows, 0)) },
      },
    ]);
    return {
      grid,
      parameters: resolveParameters(header.parameters as ParameterOptions, grid),
      restart: header.restart && { ...header.restart, fields: Object.fromEntries(fields) },
      packageNames: header.packageNames,
    };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const writer = file.attributes().etastar_version;
    throw new InputError(
      `${file.label}, written by etastar ${writer}, does not suit etastar ${VERSION}. ${cause.message}`,
      { cause },
    );
  }
}

/**
 * The whole file first streams through its checksum. Where several processes read one checkpoint, all but one can
 * pass `verify: false` and then read no more than the header and their own rows.
 */
export async function readCheckpoint(path: string, { verify = true } = {}): Promise<Checkpoint> {
  const hdf5 = await loadHdf5();
  const sound = Bytes.use(path, (bytes) => {
    const format = formatOf(bytes);
    if (format === 'hdf5') return !verify || isSealed(bytes);
    const found = format ? 'classic NetCDF from another program' : bytes.size ? 'damaged, or not NetCDF' : 'empty';
    throw new InputError(`${path} is not an etastar checkpoint: it is ${found}.`);
  });
  return new Hdf5File(hdf5, path, 'r').closeOnFailure((file) => {
    const content = contentOf(file);
    if (content !== 'checkpoint') {
      const found = content
        ? 'output, which lacks the options and the history'
        : 'data from another program; readNetcdf reads that';
      throw new InputError(`${path} is not an etastar checkpoint: it holds ${found}.`);
    }
    if (!sound) {
      throw new InputError(
        `${path} is damaged: it does not match its checksum. It was cut short or changed after it was saved.`,
      );
    }
    return { setup: rebuild(file), close: () => file.close() };
  });
}
