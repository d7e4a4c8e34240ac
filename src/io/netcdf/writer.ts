import { existsSync } from 'node:fs';
import { checkChoice, checkNumber, describeValue, wholeNumber } from '../../checks.js';
import { EtastarError, InputError } from '../../errors.js';
import type { Grid } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import { POSITIONS } from '../../stencil/position.js';
import { replaceAtomically } from '../../atomic.js';
import { readBlock } from './blocks.js';
import { writeCoordinates, writeMetrics } from './coordinates.js';
import { hashTree } from './digest.js';
import { Hdf5File, loadHdf5, type Hdf5 } from './hdf5.js';
import { ownAttributes, writeHeader } from './header.js';
import { FILL, landMarker } from './land.js';
import { surveyOutput } from './output.js';
import { defineRecords, setRecordCount, writeRecord } from './records.js';
import type { OutputRecord, OutputVariable, RecordsHeader, StoredField } from './records.js';

export interface NetcdfWriterOptions {
  readonly variables: readonly OutputVariable[];
  readonly precision: 32 | 64;
  /** Global attributes of a new file, such as its title. */
  readonly attributes?: Readonly<Record<string, string | number>>;
  /** Continues the file if there is one, without its records from this iteration on. Otherwise it is replaced. */
  readonly append?: { readonly fromIteration: number };
}

function checkOptions({ variables, precision, attributes = {}, append }: NetcdfWriterOptions): void {
  checkChoice('precision', precision, [32, 64]);
  if (append) checkNumber('append.fromIteration', append.fromIteration);
  variables.forEach(({ name, position }, n) => {
    checkChoice(`The position of ${name}`, position, POSITIONS);
    if (variables.findIndex((other) => other.name === name) < n)
      throw new InputError(`The output lists ${name} twice.`);
  });
  for (const [name, value] of Object.entries(attributes)) {
    if (!/^[A-Za-z]\w{0,199}$/.test(name) || name.startsWith('etastar_')) {
      throw new InputError(
        `An attribute cannot be called ${describeValue(name)}. Use a letter followed by letters, digits or _, not starting with etastar_.`,
      );
    }
    if (typeof value !== 'string' && typeof value !== 'number') {
      throw new InputError(`The attribute ${name} must be text or a number; found ${describeValue(value)}.`);
    }
  }
}

function checkContinues(path: string, header: RecordsHeader, grid: Grid, options: NetcdfWriterOptions): void {
  const list = (fields: readonly OutputVariable[]): string =>
    fields
      .map(({ name, position, surface }) => `${name} (${position}${surface ? ', surface' : ''})`)
      .sort()
      .join(', ');
  const refuse = (reason: string): never => {
    throw new InputError(`Cannot continue ${path}: ${reason}. Write to another file.`);
  };
  if (header.fill === undefined) refuse('it is a checkpoint');
  if (hashTree(header.grid) !== hashTree(grid.definition)) refuse('it has another grid');
  if (header.precision !== options.precision)
    refuse(`it has ${header.precision} bits a value, not ${options.precision}`);
  if (list(header.fields) !== list(options.variables)) {
    refuse(`it holds ${list(header.fields)}, not ${list(options.variables)}`);
  }
}

/** Streams records to a CF NetCDF-4 file. The file is closed after each one, so others can read it meanwhile. */
export class NetcdfWriter {
  private closed = false;
  private readonly markers: Record<string, ReturnType<typeof landMarker>> = {};

  private constructor(
    private readonly hdf5: Hdf5,
    readonly path: string,
    private readonly grid: Grid,
    private readonly header: RecordsHeader,
    private readonly iterations: number[],
  ) {}

  static async create(path: string, grid: Grid, options: NetcdfWriterOptions): Promise<NetcdfWriter> {
    checkOptions(options);
    const hdf5 = await loadHdf5();
    const { variables, precision, attributes, append } = options;
    if (append && existsSync(path)) {
      const { header, iterations } = surveyOutput(hdf5, path);
      checkContinues(path, header, grid, options);
      const kept = iterations.filter((iteration) => iteration < append.fromIteration);
      new Hdf5File(hdf5, path, 'a').closeAfter((file) => setRecordCount(file, header, kept.length));
      return new NetcdfWriter(hdf5, path, grid, header, kept);
    }
    let header!: RecordsHeader;
    replaceAtomically(path, (temporary) =>
      new Hdf5File(hdf5, temporary, 'w', path).closeAfter((file) => {
        file.setAttributes('/', { ...ownAttributes('output'), ...attributes });
        writeCoordinates(file, grid);
        writeMetrics(file, grid);
        header = defineRecords(file, grid, variables, precision, FILL);
        writeHeader(file, header);
      }),
    );
    return new NetcdfWriter(hdf5, path, grid, header, []);
  }

  /** Of the last record in the file. */
  get lastIteration(): number | undefined {
    return this.iterations.at(-1);
  }

  /** Adds a whole record, or none of it. */
  append(record: OutputRecord): void {
    const { path, grid, header, iterations } = this;
    if (this.closed) throw new EtastarError(`${path} has been closed.`);
    checkNumber(
      `The iteration of the next record of ${path}`,
      record.iteration,
      wholeNumber((this.lastIteration ?? -1) + 1),
    );
    checkNumber('time', record.time);
    const fields = Object.fromEntries(header.fields.map((field) => [field.name, this.withLand(field, record)]));
    new Hdf5File(this.hdf5, path, 'a').closeAfter((file) => {
      try {
        writeRecord(file, grid, header, iterations.length, { ...record, fields });
      } catch (error) {
        setRecordCount(file, header, iterations.length);
        throw error;
      }
    });
    iterations.push(record.iteration);
  }

  close(): void {
    this.closed = true;
  }

  private withLand({ name, position, surface }: StoredField, { fields }: OutputRecord): RowReader {
    if (!Object.hasOwn(fields, name)) throw new InputError(`The record for ${this.path} lacks ${name}.`);
    const place = `${position} ${surface}`;
    const mark = (this.markers[place] ??= landMarker(this.grid, { name, position, surface }));
    return {
      origin: fields[name].origin,
      readRows: (rows) => mark(readBlock(fields[name], this.grid, surface, rows), rows),
    };
  }
}
