import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { checkChoice } from '../../checks.js';
import { InputError } from '../../errors.js';
import { MAX_COLUMNS } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import { checkByteOrder, checkSize, fileRows, readRuns, type Precision, type Shape } from './binary.js';
import { blaming, fileSize, readText } from './files.js';
import { NAMES, type Groups } from './namelist/names.js';
import { Settings } from './namelist/settings.js';

/** A run directory while it is being read: it opens the files, and collects their paths and the notes for the user. */
export class Source {
  readonly notes: string[] = [];
  readonly inputs = new Set<string>();
  readonly data: Settings;
  readonly precision: Precision;

  constructor(readonly folder: string) {
    this.data = this.settings('data', NAMES.data);
    if (this.data.empty)
      throw new InputError(`${this.data.path} sets nothing: it is empty, or has no group such as &PARM01.`);
    this.precision = this.precisionOf('readBinaryPrec');
  }

  precisionOf(name: string): Precision {
    return checkChoice<Precision>(this.data.where(name), this.data.number(name) ?? 32, [32, 64]);
  }

  path(name: string): string {
    return isAbsolute(name) ? name : join(this.folder, name);
  }

  text(name: string): string {
    this.inputs.add(this.path(name));
    return readText(this.path(name));
  }

  /** A namelist file. One that is not needed may be absent, and then sets nothing. */
  settings(name: string, groups: Groups, needed = true): Settings {
    const path = this.path(name);
    return new Settings(path, needed || existsSync(path) ? this.text(name) : '', groups, this.notes);
  }

  /** The path of a binary input. MITgcm also finds it with .data after the name. */
  private locate(file: string): string {
    const path = this.path(file);
    return !existsSync(path) && existsSync(`${path}.data`) ? `${path}.data` : path;
  }

  /** Checks a binary file now, and gives a reader for each of its records. `where` names the parameter that asks for it. */
  records(where: string, file: string, shape: Shape, count = 1): RowReader[] {
    const path = this.locate(file);
    blaming(where, () => {
      checkSize(path, this.precision, { ...shape, levels: shape.levels * count }, 'readBinaryPrec');
      checkByteOrder(path, this.precision);
    });
    this.inputs.add(path);
    return Array.from({ length: count }, (_, n) => fileRows(path, this.precision, shape, n * shape.levels));
  }

  /** All values of the file that a parameter of `data` names; without a shape, as many as it holds. They must be finite. */
  values(name: string, shape?: Shape): Float64Array | undefined {
    const file = this.data.text(name);
    if (file === undefined) return undefined;
    const [where, path] = [this.data.where(name), this.locate(file)];
    shape ??= { nx: Math.ceil((blaming(where, () => fileSize(path)) * 8) / this.precision) || 1, ny: 1, levels: 1 };
    if (shape.nx * shape.ny > MAX_COLUMNS) this.data.fail(name, `names ${path}, which is too large for any grid.`);
    this.records(where, file, shape);
    const values = readRuns(path, this.precision, [0], shape.nx * shape.ny);
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return values;
    const place = shape.ny > 1 ? `i=${bad % shape.nx}, j=${Math.floor(bad / shape.nx)}` : `place ${bad}`;
    return this.data.fail(name, `needs finite values, but ${path} holds ${values[bad]} at ${place} (counted from 0).`);
  }

  /** A list of `count` numbers from `data`, which may be short or have gaps. */
  list(name: string, count: number): (number | undefined)[] {
    const values = this.data.numbers(name);
    if (values.length <= count) return values;
    return this.data.fail(
      name,
      `has ${values.length} values, but there are ${count} places. Is there a decimal comma?`,
    );
  }
}
