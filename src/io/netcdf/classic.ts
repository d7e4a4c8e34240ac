// The classic NetCDF formats: CDF-1, CDF-2 (64-bit offsets) and CDF-5 (64-bit counts too). All are big-endian.
//
//   header    = magic  records  [dimension]  [attribute]  [variable]      each list after a tag and a count
//   dimension = name  length                                              0 for the record dimension
//   attribute = name  type  count  values                                 names and values padded to 4 bytes
//   variable  = name  rank  dimension ids  [attribute]  type  size  begin
import { InputError } from '../../errors.js';
import { product, type Attributes, type Bytes, type Slab, type Variable, type Variables } from './source.js';

interface NumberType {
  readonly code: string;
  readonly size: number;
  at(buffer: Buffer, offset: number): number;
}

/** In the order of nc_type, from 1. */
const TYPES: readonly NumberType[] = [
  { code: 'b', size: 1, at: (buffer, offset) => buffer.readInt8(offset) },
  { code: 'text', size: 1, at: (buffer, offset) => buffer[offset] },
  { code: 'h', size: 2, at: (buffer, offset) => buffer.readInt16BE(offset) },
  { code: 'i', size: 4, at: (buffer, offset) => buffer.readInt32BE(offset) },
  { code: 'f', size: 4, at: (buffer, offset) => buffer.readFloatBE(offset) },
  { code: 'd', size: 8, at: (buffer, offset) => buffer.readDoubleBE(offset) },
  { code: 'B', size: 1, at: (buffer, offset) => buffer[offset] },
  { code: 'H', size: 2, at: (buffer, offset) => buffer.readUInt16BE(offset) },
  { code: 'I', size: 4, at: (buffer, offset) => buffer.readUInt32BE(offset) },
  { code: 'q', size: 8, at: (buffer, offset) => Number(buffer.readBigInt64BE(offset)) },
  { code: 'Q', size: 8, at: (buffer, offset) => Number(buffer.readBigUInt64BE(offset)) },
];

const TAGS = { dimensions: 10, variables: 11, attributes: 12 };

const padded = (length: number): number => 4 * Math.ceil(length / 4);

interface Entry {
  readonly name: string;
  readonly dimensions: readonly { name: string; length: number }[];
  readonly attributes: Attributes;
  readonly type: NumberType;
  readonly begin: number;
}

function parseHeader(bytes: Bytes): { records: number | 'streaming'; entries: Entry[] } {
  let position = 0;
  const damaged = (): never => {
    throw new InputError(`${bytes.path} is damaged: its NetCDF header makes no sense at byte ${position}.`);
  };
  const take = (length: number): Buffer => bytes.read((position += padded(length)) - padded(length), length);
  const whole = (size: number): number => (size === 4 ? take(4).readUInt32BE() : Number(take(8).readBigUInt64BE()));
  const version = take(4)[3];
  const countSize = version === 5 ? 8 : 4;
  const count = (): number => whole(countSize);
  const text = (length: number): string => take(length).toString().replace(/\0+$/, '');
  const type = (): NumberType => TYPES[whole(4) - 1] ?? damaged();
  const repeat = <T>(item: () => T): T[] => {
    const length = count();
    return 4 * length > bytes.size - position ? damaged() : Array.from({ length }, item);
  };
  const list = <T>(tag: number, item: () => T): T[] => ([0, tag].includes(whole(4)) ? repeat(item) : damaged());
  const attribute = (): [string, Attributes[string]] => {
    const [name, { code, size, at }, length] = [text(count()), type(), count()];
    if (code === 'text') return [name, text(length)];
    const buffer = take(size * length);
    return [name, length === 1 ? at(buffer, 0) : Array.from({ length }, (_, n) => at(buffer, size * n))];
  };

  const records = count();
  const dimensions = list(TAGS.dimensions, () => ({ name: text(count()), length: count() }));
  list(TAGS.attributes, attribute);
  const entries = list(TAGS.variables, () => ({
    name: text(count()),
    dimensions: repeat(() => dimensions[count()] ?? damaged()),
    attributes: Object.fromEntries(list(TAGS.attributes, attribute)),
    type: type(),
    // Not used: it overflows for a large variable, and follows from the shape.
    size: count(),
    begin: whole(version === 1 ? 4 : 8),
  }));
  return { records: records === 2 ** (8 * countSize) - 1 ? 'streaming' : records, entries };
}

/** `strides` are in bytes. Dimensions whose values follow one another in the file are read in one piece. */
function readSlab(
  bytes: Bytes,
  { type, begin }: Entry,
  strides: readonly number[],
  { start, count }: Slab,
): Float64Array {
  const last = begin + strides.reduce((sum, stride, axis) => sum + stride * (start[axis] + count[axis] - 1), 0);
  if (product(count) === 0) return new Float64Array(0);
  // Refuses a file that is cut short before anything is allocated.
  bytes.read(last, type.size);
  const values = new Float64Array(product(count));
  let [outer, run, filled] = [count.length, 1, 0];
  while (outer > 0 && strides[outer - 1] === run * type.size) run *= count[--outer];
  const visit = (axis: number, position: number): void => {
    if (axis < outer) {
      for (let n = 0; n < count[axis]; n++) visit(axis + 1, position + strides[axis] * n);
      return;
    }
    const buffer = bytes.read(position, run * type.size);
    for (let n = 0; n < run; n++) values[filled++] = type.at(buffer, type.size * n);
  };
  visit(0, begin + strides.reduce((sum, stride, axis) => sum + stride * start[axis], 0));
  return values;
}

export function classicVariables(bytes: Bytes): Variables {
  const header = parseHeader(bytes);
  const hasRecords = ({ dimensions }: Entry): boolean => dimensions[0]?.length === 0;
  const strideAfter = ({ dimensions, type }: Entry, axis: number): number =>
    type.size * product(dimensions.slice(axis + 1).map(({ length }) => length));
  // A record holds one slice of each record variable. The slices are padded, unless there is only one.
  const interleaved = header.entries.filter(hasRecords);
  const slices = interleaved.map((entry) => strideAfter(entry, 0));
  const recordSize = slices.length === 1 ? slices[0] : slices.reduce((sum, size) => sum + padded(size), 0);
  const records =
    header.records === 'streaming'
      ? Math.floor((bytes.size - interleaved[0]?.begin) / recordSize) || 0
      : header.records;
  const variables = header.entries.map((entry): [string, Variable] => {
    const { name, dimensions, attributes, type } = entry;
    const strides = dimensions.map((_, axis) =>
      axis === 0 && hasRecords(entry) ? recordSize : strideAfter(entry, axis),
    );
    const shape = dimensions.map(({ length }) => length || records);
    const read = (slab: Slab): Float64Array => readSlab(bytes, entry, strides, slab);
    return [name, { name, type: type.code, dimensions: dimensions.map(({ name }) => name), shape, attributes, read }];
  });
  return new Map(variables);
}
