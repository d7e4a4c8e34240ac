// The .meta file that describes each MDS .data file.
import { describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';
import type { Precision } from './binary.js';
import { parseNumber } from './namelist/parse.js';

/** Along one axis: the size of the whole domain, and the part that this file holds, counted from 0. */
export interface Extent {
  readonly size: number;
  readonly first: number;
  readonly count: number;
}

export interface Meta {
  /** x, then y and level where the file has them. */
  readonly extents: readonly Extent[];
  readonly precision: Precision;
  readonly records: number;
  readonly iteration?: number;
  /** Seconds; the end of the span for a time mean. */
  readonly time?: number;
  /** Names, where the file holds several fields. */
  readonly fields?: readonly string[];
}

function entriesOf(text: string, fail: (message: string) => never): Map<string, string> {
  const entries = new Map<string, string>();
  const next = /\s+|\/\/.*|\/\*[^]*?\*\/|(\w{1,64})\s*=\s*(?:\[([^[\]]*)\]|\{([^{}]*)\})\s*;/y;
  for (let at = 0; at < text.length; at = next.lastIndex) {
    const match = next.exec(text) ?? fail(`expected name = [ ... ]; found ${describeValue(text.slice(at))}.`);
    if (match[1]) entries.set(match[1].toLowerCase(), match[2] ?? match[3]);
  }
  return entries;
}

export function parseMeta(text: string, origin: string): Meta {
  const fail = (message: string): never => {
    throw new InputError(`${origin}: ${message}`);
  };
  const entries = entriesOf(text, fail);
  const numbers = (name: string): number[] | undefined => {
    const tokens = entries.get(name.toLowerCase())?.match(/[^\s,]+/g);
    const values = tokens?.map(parseNumber);
    return !values || values.every(Number.isFinite) ? values : fail(`${name} must hold numbers.`);
  };
  const whole = (name: string, count: number, least: number): number[] => {
    const values = numbers(name) ?? fail(`${name} is missing.`);
    if (values.length === count && values.every((n) => Number.isSafeInteger(n) && n >= least)) return values;
    return fail(`${name} must hold ${count} whole number${count > 1 ? 's' : ''} of ${least} or more.`);
  };
  const texts = (name: string): string[] | undefined => {
    const quoted = entries.get(name.toLowerCase())?.match(/'[^']*'/g);
    return quoted?.map((item) => item.slice(1, -1).trim());
  };

  const [dimensions] = whole('nDims', 1, 1);
  if (dimensions > 3) fail(`nDims is ${dimensions}; the limit is 3.`);
  const list = whole('dimList', 3 * dimensions, 1);
  const extents = Array.from({ length: dimensions }, (_, axis) => {
    const [size, from, to] = list.slice(3 * axis);
    if (from > to || to > size) fail(`dimList gives the range ${from} to ${to} on an axis of ${size}.`);
    return { size, first: from - 1, count: to - from + 1 };
  });
  const format = (texts('dataprec') ?? texts('format'))?.join();
  if (format !== 'float32' && format !== 'float64') fail("dataprec must be 'float32' or 'float64'.");
  const fields = texts('fldList');
  if (entries.has('nflds') && whole('nFlds', 1, 0)[0] !== (fields?.length ?? 0)) fail('nFlds and fldList disagree.');
  return {
    extents,
    precision: format === 'float64' ? 64 : 32,
    records: whole('nrecords', 1, 1)[0],
    iteration: entries.has('timestepnumber') ? whole('timeStepNumber', 1, 0)[0] : undefined,
    time: numbers('timeInterval')?.at(-1),
    fields,
  };
}

/** MITgcm reads these lines by column, so the widths matter. */
export function formatMeta({ extents, precision, records, iteration, time, fields }: Meta): string {
  const pad = (value: number, width: number): string => String(value).padStart(width);
  const width = extents.some(({ size }) => size >= 10000) ? 10 : 5;
  const axes = extents.map(({ size, first, count }) => [size, first + 1, first + count].map((n) => pad(n, width)));
  const lines = [
    `nDims = [ ${pad(extents.length, 3)} ];`,
    'dimList = [',
    axes.map((axis) => axis.join(',')).join(',\n '),
    '];',
    `dataprec = [ 'float${precision}' ];`,
    `nrecords = [ ${pad(records, 10)} ];`,
  ];
  if (iteration !== undefined) lines.push(`timeStepNumber = [ ${pad(iteration, 10)} ];`);
  if (time !== undefined) {
    const digits = time.toExponential(12).replace(/e([+-])(\d+)/, (_, sign, n) => `E${sign}${n.padStart(2, '0')}`);
    lines.push(`timeInterval = [${digits.padStart(20)} ];`);
  }
  if (fields) {
    lines.push(`nFlds = [ ${pad(fields.length, 4)} ];`, 'fldList = {');
    const quoted = fields.map((name) => `'${name.padEnd(8)}'`);
    for (let n = 0; n < quoted.length; n += 20) lines.push(quoted.slice(n, n + 20).join(' '));
    lines.push('};');
  }
  return lines.map((line) => ` ${line}\n`).join('');
}
