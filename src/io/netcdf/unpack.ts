import { FILL } from './land.js';
import type { Slab, Variable } from './source.js';

/** What NetCDF leaves where nothing was written. Bytes have no such value. */
const DEFAULT_FILLS: Readonly<Record<string, number>> = {
  h: -32767,
  H: 65535,
  i: -2147483647,
  I: 4294967295,
  q: -(2 ** 63),
  Q: 2 ** 64,
  f: FILL,
  d: FILL,
};

const SIGNED_BITS: Readonly<Record<string, number>> = { b: 8, h: 16, i: 32 };

export function isNumeric({ type }: Variable): boolean {
  return /^[bhiqBHIQfd]$/.test(type);
}

/** The values that the stored numbers stand for, with NaN where one is missing (CF sections 2.5.1 and 8.1). */
export function unpack(
  variable: Variable,
  slab: Slab = { start: variable.shape.map(() => 0), count: variable.shape },
): Float64Array {
  const { type, attributes } = variable;
  const numbers = (name: string): number[] =>
    [attributes[name] ?? []]
      .flat()
      .map((value) => (typeof value === 'string' ? parseFloat(value) : value))
      .filter((value) => !Number.isNaN(value));
  const modulus =
    String(attributes._Unsigned).toLowerCase() === 'true' && type in SIGNED_BITS ? 2 ** SIGNED_BITS[type] : 0;
  const unsigned = (value: number): number => (modulus && value < 0 ? value + modulus : value);
  // Files often mark 32-bit values with a 64-bit attribute.
  const stored = (name: string): number[] =>
    numbers(name).map((value) => (type === 'f' ? Math.fround(value) : unsigned(value)));
  const fills = attributes._FillValue === undefined ? [DEFAULT_FILLS[type]] : stored('_FillValue');
  const marks = [...fills, ...stored('missing_value')];
  const [scale, offset] = [numbers('scale_factor')[0] ?? 1, numbers('add_offset')[0] ?? 0];
  // On packed values, some files give the valid range before unpacking and some after, so it is no guide there.
  const packed = scale !== 1 || offset !== 0;
  const [low = stored('valid_min')[0] ?? -Infinity, high = stored('valid_max')[0] ?? Infinity] = stored('valid_range');
  const values = variable.read(slab);
  for (let n = 0; n < values.length; n++) {
    const value = unsigned(values[n]);
    const missing = !Number.isFinite(value) || marks.includes(value) || (!packed && (value < low || value > high));
    values[n] = missing ? NaN : packed ? value * scale + offset : value;
  }
  return values;
}
