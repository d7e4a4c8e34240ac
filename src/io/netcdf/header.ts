// What etastar needs to read its own files back exactly. It stands in the group `etastar`, which other programs pass
// over: JSON in the attribute `header`, whose arrays point into the variable `numbers`.
import { InputError } from '../../errors.js';
import { VERSION } from '../../version.js';
import type { Hdf5File } from './hdf5.js';

/** Raise this when an older release could misread a new file. Every earlier version must stay readable. */
export const FORMAT_VERSION = 1;
export const GROUP = 'etastar';
const NUMBERS = `${GROUP}/numbers`;

export type Content = 'checkpoint' | 'output';

export function ownAttributes(content: Content): Record<string, string | number> {
  return {
    Conventions: 'CF-1.9',
    source: `etastar ${VERSION}`,
    etastar_content: content,
    etastar_format_version: FORMAT_VERSION,
    etastar_version: VERSION,
  };
}

/** What the file holds, or undefined if etastar did not write it. Refuses a format that is yet to come. */
export function contentOf(file: Hdf5File): Content | undefined {
  const { etastar_content: content, etastar_format_version: format, etastar_version: writer } = file.attributes();
  if (typeof format !== 'number') return undefined;
  if (format > FORMAT_VERSION) {
    throw new InputError(
      `${file.label} has format version ${format}, written by etastar ${writer}. ` +
        `This is etastar ${VERSION}, which reads up to version ${FORMAT_VERSION}: install a newer release.`,
    );
  }
  return content === 'checkpoint' || content === 'output' ? content : undefined;
}

/** Plain data with Float64Arrays. A function stands for the value it returns, which is not kept once written. */
export function writeHeader(file: Hdf5File, header: object): void {
  file.createGroup(GROUP);
  file.create(NUMBERS, { shape: [Infinity], chunks: [1 << 14], compress: true, dimensions: [NUMBERS] });
  let length = 0;
  const text = JSON.stringify(header, (_, given: unknown) => {
    const value = typeof given === 'function' ? given() : given;
    if (typeof value === 'number' && (Object.is(value, -0) || !Number.isFinite(value))) {
      return { $number: value === 0 ? '-0' : String(value) };
    }
    if (!(value instanceof Float64Array)) return value;
    const start = length;
    file.resize(NUMBERS, (length += value.length));
    file.write(NUMBERS, { start: [start], count: [value.length] }, value);
    return { $array: [start, value.length] };
  });
  file.setAttributes(GROUP, { header: text });
}

export function readHeader<Header>(file: Hdf5File): Header {
  if (!file.members().has(GROUP)) {
    throw new InputError(
      `${file.label} has lost its group '${GROUP}', which defines the grid: another program rewrote it.`,
    );
  }
  return JSON.parse(String(file.attributes(GROUP).header), (_, value) => {
    if (value?.$number !== undefined) return Number(value.$number);
    return value?.$array ? file.read(NUMBERS, { start: [value.$array[0]], count: [value.$array[1]] }) : value;
  });
}
