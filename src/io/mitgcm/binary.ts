// MITgcm's binary files: big-endian floats with no header, x fastest, then y, then level or record.
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { InputError } from '../../errors.js';
import type { RowReader } from '../../grid/sampling.js';
import { inBlocks } from '../../stencil/blocks.js';
import { once } from '../../stencil/source.js';
import { replaceAtomically } from '../../atomic.js';
import { fileSize, reading } from './files.js';

export type Precision = 32 | 64;

export interface Shape {
  readonly nx: number;
  readonly ny: number;
  readonly levels: number;
}

/** Values for a file: all of them, or a way to get some rows at a time. */
export type Content = { readonly values: ArrayLike<number> } | Pick<RowReader, 'readRows'>;

type Floats = Float32Array | Float64Array;
const floats = (precision: Precision, count: number): Floats =>
  precision === 64 ? new Float64Array(count) : new Float32Array(count);
const bytesOf = (values: Floats): Buffer => Buffer.from(values.buffer, values.byteOffset, values.byteLength);

/** Turns big-endian values into this machine's little-endian ones, in place. */
function swap(values: Floats): Floats {
  bytesOf(values)[values instanceof Float64Array ? 'swap64' : 'swap32']();
  return values;
}

/** Runs of `length` values that begin at the given places, one after another, with their bytes as they lie. */
function readRaw(path: string, precision: Precision, starts: readonly number[], length: number): Floats {
  const values = floats(precision, starts.length * length);
  const file = reading(path, () => openSync(path, 'r'));
  try {
    starts.forEach((start, n) => {
      const bytes = bytesOf(values.subarray(n * length, (n + 1) * length));
      for (let done = 0, got; done < bytes.length; done += got) {
        const wanted = Math.min(bytes.length - done, 1 << 30);
        got = reading(path, () => readSync(file, bytes, done, wanted, (start * precision) / 8 + done));
        if (got === 0) throw new InputError(`${path} has become shorter since it was first opened.`);
      }
    });
  } finally {
    closeSync(file);
  }
  return values;
}

export function readRuns(path: string, precision: Precision, starts: readonly number[], length: number): Float64Array {
  const values = swap(readRaw(path, precision, starts, length));
  return values instanceof Float64Array ? values : new Float64Array(values);
}

/** Reads rows of `shape.levels` levels, which begin at level or record `first` of the file. */
export function fileRows(path: string, precision: Precision, { nx, ny, levels }: Shape, first = 0): RowReader {
  return {
    origin: path,
    readRows(rows) {
      const starts = Array.from({ length: levels }, (_, k) => nx * (rows.first + ny * (first + k)));
      return readRuns(path, precision, starts, nx * rows.count);
    },
  };
}

/** Refuses a file of another size, and says which reading would fit. `setting` names what chose the precision. */
export function checkSize(path: string, precision: Precision, { nx, ny, levels }: Shape, setting?: string): void {
  const [found, layer] = [fileSize(path), (nx * ny * precision) / 8];
  const expected = layer * levels;
  if (found === expected) return;
  const other = precision === 64 ? 32 : 64;
  const fits = [];
  if (found * precision === expected * other) {
    fits.push(`It would fit as float${other}${setting ? `: the precision is set by ${setting}=${other}` : ''}.`);
  }
  if (found > 0 && found % layer === 0)
    fits.push(`As float${precision} it holds ${found / layer} x ${nx * ny} values.`);
  if (found === expected + 8) fits.push('It would fit without the record markers of a sequential Fortran file.');
  const shape = [nx, ny, levels].filter((size, axis) => axis === 0 || size > 1).join(' x ');
  throw new InputError(
    [
      `${path} is too ${found < expected ? 'short' : 'long'}:`,
      `expected ${expected} bytes (${shape} values of float${precision}), found ${found}.`,
      ...fits,
    ].join(' '),
  );
}

/** Refuses a file in which a sample is absurd as it stands, and sensible with its bytes reversed. */
export function checkByteOrder(path: string, precision: Precision): void {
  const count = Math.floor((fileSize(path) * 8) / precision);
  const [runs, length] = count > 16384 ? [16, 1024] : [1, count];
  const starts = Array.from({ length: runs }, (_, n) => Math.floor(((n + 0.5) * (count - length)) / runs));
  const little = readRaw(path, precision, starts, length);
  const big = swap(little.slice());
  const largest = precision === 64 ? 1e16 : 1e8;
  const absurd = (value: number): boolean => Math.abs(value) > largest || (value !== 0 && Math.abs(value) < 1e-20);
  let balance = 0;
  for (let n = 0; n < big.length; n++) balance += Number(absurd(big[n])) - 4 * Number(absurd(little[n]));
  if (balance <= 0) return;
  const n = big.findIndex((value, m) => absurd(value) && !absurd(little[m]));
  throw new InputError(
    `${path} seems to be little-endian: it holds ${big[n].toPrecision(3)}, which is ${little[n].toPrecision(3)} in ` +
      `the other byte order. MITgcm's files are big-endian (in NumPy, '>f${precision / 8}').`,
  );
}

const outbox = once(() => new DataView(new ArrayBuffer(1 << 18)));

/** Writes values[from .. to] as the file's values from `start` on. */
function put(
  file: number,
  precision: Precision,
  values: ArrayLike<number>,
  from: number,
  to: number,
  start: number,
): void {
  const [view, width] = [outbox(), precision / 8];
  for (let first = from, count; first < to; first += count) {
    count = Math.min(to - first, view.byteLength / width);
    if (precision === 64) for (let n = 0; n < count; n++) view.setFloat64(8 * n, values[first + n]);
    else for (let n = 0; n < count; n++) view.setFloat32(4 * n, values[first + n]);
    for (let done = 0; done < width * count;) {
      done += writeSync(file, view, done, width * count - done, width * (start + first - from) + done);
    }
  }
}

/** Writes fields of nx x ny columns one after another, atomically. A RowReader is asked for a block of rows at a time. */
export function writeBinary(
  path: string,
  precision: Precision,
  parts: readonly (Shape & Content)[],
  durable = false,
): void {
  const write = (temporary: string): void => {
    const file = openSync(temporary, 'wx');
    const checked = <T extends ArrayLike<number>>(values: T, count: number): T => {
      if (values.length === count) return values;
      throw new InputError(`Cannot write ${path}: expected ${count} values, found ${values.length}.`);
    };
    try {
      let start = 0;
      for (const part of parts) {
        const { nx, ny, levels } = part;
        if ('readRows' in part) {
          inBlocks({ first: 0, count: ny }, nx * levels, ({ first, count }, spare) => {
            const values = checked(part.readRows({ first, count }, spare), nx * count * levels);
            for (let k = 0; k < levels; k++) {
              put(file, precision, values, nx * count * k, nx * count * (k + 1), start + nx * (first + ny * k));
            }
          });
        } else put(file, precision, checked(part.values, nx * ny * levels), 0, nx * ny * levels, start);
        start += nx * ny * levels;
      }
    } finally {
      closeSync(file);
    }
  };
  replaceAtomically(path, write, { durable });
}
