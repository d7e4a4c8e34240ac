// What the readers of the classic format and of NetCDF-4 have in common.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';
import { systemCause } from '../../atomic.js';

export type Attributes = Readonly<Record<string, string | number | readonly number[] | undefined>>;

/** A box of indices, slowest dimension first. */
export interface Slab {
  readonly start: readonly number[];
  readonly count: readonly number[];
}

export interface Variable {
  readonly name: string;
  /** As Python's struct module spells it: b, h, i, q (capitals if unsigned), f or d. Anything else is no number. */
  readonly type: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly attributes: Attributes;
  /** The stored numbers, neither masked nor unpacked. */
  read(slab: Slab): Float64Array;
}

export type Variables = ReadonlyMap<string, Variable>;

export function product(sizes: readonly number[]): number {
  return sizes.reduce((total, size) => total * size, 1);
}

/** A file that is read in pieces. */
export class Bytes {
  readonly size: number;
  private readonly descriptor: number;

  constructor(readonly path: string) {
    if (typeof path !== 'string') throw new InputError(`A path must be text; found ${describeValue(path)}.`);
    this.descriptor = this.attempt(() => openSync(path, 'r'));
    const status = fstatSync(this.descriptor);
    this.size = status.size;
    if (status.isFile()) return;
    this.close();
    throw new InputError(`Cannot read ${path}: it is ${status.isDirectory() ? 'a folder' : 'not a file'}.`);
  }

  static use<T>(path: string, use: (bytes: Bytes) => T): T {
    const bytes = new Bytes(path);
    try {
      return use(bytes);
    } finally {
      bytes.close();
    }
  }

  read(position: number, length: number): Buffer {
    if (position + length > this.size) throw this.cutShort(position + length);
    const buffer = Buffer.allocUnsafe(length);
    for (let done = 0; done < length;) {
      const count = this.attempt(() => readSync(this.descriptor, buffer, done, length - done, position + done));
      if (count === 0) throw this.cutShort(position + length);
      done += count;
    }
    return buffer;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private cutShort(needed: number): InputError {
    return new InputError(
      `${this.path} is cut short or damaged: it has ${this.size} bytes, and needs at least ${needed}.`,
    );
  }

  private attempt<T>(call: () => T): T {
    try {
      return call();
    } catch (cause) {
      throw new InputError(`Cannot read ${this.path}: ${systemCause(cause) ?? (cause as Error).message}.`, { cause });
    }
  }
}

/** Tells the format by its signature. That of HDF5 may also stand at byte 512, 1024, 2048, ... */
export function formatOf(bytes: Bytes): 'classic' | 'hdf5' | undefined {
  const holds = (signature: string, at: number): boolean =>
    at + signature.length <= bytes.size && bytes.read(at, signature.length).toString('latin1') === signature;
  if (['CDF\x01', 'CDF\x02', 'CDF\x05'].some((signature) => holds(signature, 0))) return 'classic';
  for (let at = 0; at < bytes.size; at = Math.max(512, 2 * at)) if (holds('\x89HDF\r\n\x1a\n', at)) return 'hdf5';
  return undefined;
}
