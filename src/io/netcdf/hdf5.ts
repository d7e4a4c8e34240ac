// The few HDF5 operations that make up NetCDF-4: variables, dimension scales and attributes.
import { closeSync, openSync } from 'node:fs';
import type { Dataset, File, Group } from 'h5wasm/node';
import { EtastarError, InputError } from '../../errors.js';
import { systemCause } from '../../atomic.js';
import { Guard, type SystemCalls } from './hdf5-guard.js';
import type { Attributes, Slab } from './source.js';

export type Hdf5 = typeof import('h5wasm/node');

export async function loadHdf5(): Promise<Hdf5> {
  const hdf5 = await import('h5wasm/node');
  await hdf5.ready;
  return hdf5;
}

const TYPES = { float32: '<f', float64: '<d', int64: '<q' } as const;
export type NumberType = keyof typeof TYPES;

export interface NewVariable {
  readonly type?: NumberType;
  /** Infinity marks a dimension that starts empty and grows. */
  readonly shape: readonly number[];
  /** All the values, or else the shape of the pieces in which they will be stored. */
  readonly values?: Float64Array;
  readonly chunks?: readonly number[];
  readonly compress?: boolean;
  /** A variable whose only dimension bears its own name defines that dimension. */
  readonly dimensions?: readonly string[];
  readonly attributes?: Attributes;
}

/** Links between variables and their dimensions, which NetCDF does not show as attributes. */
const LINK_ATTRIBUTES = ['DIMENSION_LIST', 'REFERENCE_LIST'];

function ranges({ start, count }: Slab): [number, number][] {
  return start.map((first, axis) => [first, first + count[axis]]);
}

/** An open file. Every failure is thrown as an error that names it, and nothing is printed. */
export class Hdf5File {
  private readonly guard: Guard;
  private file?: File;

  /** `label` names the file in messages, where `path` is only a temporary one. */
  constructor(
    hdf5: Hdf5,
    path: string,
    private readonly mode: 'r' | 'a' | 'w',
    readonly label = path,
  ) {
    this.guard = new Guard(hdf5.FS as unknown as SystemCalls);
    // The 1.8 format has checksums on its headers, and no "open for writing" mark that a kill would leave behind.
    const options = mode === 'r' ? {} : ({ track_order: true, libver: 'v108' } as const);
    const open = (): void => {
      // Node says why a file cannot be opened more plainly than HDF5 does.
      closeSync(openSync(path, mode === 'a' ? 'r+' : mode));
      this.file = new hdf5.File(path, mode, options);
    };
    this.closeOnFailure(() => this.call(open));
  }

  /** Runs `use` and closes the file. The first failure is the one reported. */
  closeAfter<T>(use: (file: Hdf5File) => T): T {
    const result = this.closeOnFailure(use);
    this.close();
    return result;
  }

  closeOnFailure<T>(use: (file: Hdf5File) => T): T {
    try {
      return use(this);
    } catch (error) {
      try {
        this.close();
      } catch {
        // It follows from the first failure.
      }
      throw error;
    }
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    if (file) this.call(() => file.close());
  }

  /** The names in the root group, each with whether it is a variable. */
  members(): Map<string, boolean> {
    const names = this.on('/', (root: Group) => root.keys());
    return new Map(names.map((name) => [name, this.on(name, (item: object) => 'slice' in item)]));
  }

  attributes(path = '/'): Attributes {
    return this.on(path, ({ attrs }: Group) => {
      const names = Object.keys(attrs).filter((name) => !LINK_ATTRIBUTES.includes(name));
      const single = (value: unknown): unknown => (Array.isArray(value) && value.length === 1 ? value[0] : value);
      return Object.fromEntries(names.map((name) => [name, single(attrs[name].json_value ?? '')])) as Attributes;
    });
  }

  /** `type` is as Python's struct module spells it, after a mark for the byte order. */
  describe(path: string): { shape: number[]; type: string; dimensions: (string | undefined)[] } {
    return this.on(path, (variable: Dataset) => {
      const shape = variable.shape ?? [];
      const isScale = variable.get_scale_name() !== null;
      const linked = 'DIMENSION_LIST' in variable.attrs;
      const dimensions = shape.map((_, axis) =>
        linked ? variable.get_attached_scales(axis)[0] : isScale && axis === 0 ? variable.path : undefined,
      );
      return { shape, type: String(variable.dtype), dimensions: dimensions.map((name) => name?.replace(/^\/+/, '')) };
    });
  }

  read(path: string, slab?: Slab): Float64Array {
    return this.on(path, (variable: Dataset) => {
      if ((slab?.count ?? variable.shape ?? []).includes(0)) return new Float64Array(0);
      const values = variable.slice(slab ? ranges(slab) : []) as Float64Array | Float32Array | BigInt64Array;
      if (values instanceof Float64Array) return values;
      return typeof values[0] === 'bigint'
        ? Float64Array.from(values as BigInt64Array, Number)
        : new Float64Array(values as Float32Array);
    });
  }

  createGroup(name: string): void {
    this.on('/', (root: Group) => root.create_group(name, true));
  }

  create(
    name: string,
    { type = 'float64', shape, values, chunks, compress, dimensions = [], attributes }: NewVariable,
  ): void {
    this.on('/', (root: Group) => {
      // h5wasm wants all values at once, so a variable that is filled in pieces starts empty and is then resized.
      const variable = root.create_dataset({
        name,
        dtype: TYPES[type],
        data: values ?? [],
        shape: values ? [...shape] : shape.map(() => 0),
        maxshape: shape.map((size) => (size === Infinity ? null : size)),
        chunks: chunks && [...chunks],
        ...(compress && { compression: 'gzip', compression_opts: 1 }),
        track_order: true,
      });
      if (!values) variable.resize(shape.map((size) => (size === Infinity ? 0 : size)));
      if (dimensions[0] === name) variable.make_scale(name);
      else dimensions.forEach((dimension, axis) => variable.attach_scale(axis, `/${dimension}`));
    });
    this.setAttributes(name, attributes ?? {}, type);
  }

  /** Numbers are stored as doubles, except _FillValue, which must have the variable's own type. */
  setAttributes(path: string, attributes: Attributes, fillType: NumberType = 'float64'): void {
    this.on(path, (owner: Group) => {
      for (const [name, value] of Object.entries(attributes)) {
        if (value === undefined) continue;
        if (typeof value === 'string') {
          // Text of fixed length is what NetCDF calls char. 'A' is ASCII and 'S' is UTF-8.
          const bytes = Buffer.byteLength(value);
          owner.create_attribute(name, value, null, `${bytes === value.length ? 'A' : 'S'}${Math.max(bytes, 1)}`);
        } else owner.create_attribute(name, [value].flat(), null, TYPES[name === '_FillValue' ? fillType : 'float64']);
      }
    });
  }

  /** Sets the length of the first dimension. */
  resize(path: string, length: number): void {
    this.on(path, (variable: Dataset) => variable.resize([length, ...variable.shape!.slice(1)]));
  }

  write(path: string, slab: Slab, values: Float64Array | number[]): void {
    if (values.length > 0) this.on(path, (variable: Dataset) => variable.write_slice(ranges(slab), values));
  }

  private on<Item, T>(path: string, use: (item: Item) => T): T {
    const { file } = this;
    if (!file) throw new EtastarError(`${this.label} has been closed.`);
    return this.call(() => {
      const item = path === '/' ? file : file.get(path);
      if (item === null) throw new Error(`cannot open ${path}`);
      return use(item as Item);
    });
  }

  private call<T>(operation: () => T): T {
    try {
      return this.guard.run(operation);
    } catch (cause) {
      const reason = systemCause(cause) ?? `HDF5 reports "${cause instanceof Error ? cause.message : cause}"`;
      if (this.mode !== 'r') throw new EtastarError(`Cannot write ${this.label}: ${reason}.`, { cause });
      const verdict = systemCause(cause) ? '' : 'it is damaged, or not plain NetCDF-4. ';
      throw new InputError(`Cannot read ${this.label}: ${verdict}${reason}.`, { cause });
    }
  }
}
