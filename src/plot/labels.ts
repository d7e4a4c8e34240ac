/** Text and numbers as a figure shows them. */
import { SECONDS_PER_DAY } from '../text.js';

/** Plotly reads tags, entities, $mathematics$ and %{templates} in any text. This keeps a user's text as typed. */
export function plain(text: unknown): string {
  return String(text).replace(/[&<>$]|%(?=\{)/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Marked-up text as it reads, line by line. */
export function readable(markup: string): string[] {
  const decode = (line: string): string => line.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));
  return markup.split('<br>').map((line) => decode(line.replace(/<[^>]*>/g, '')));
}

export function withUnit(name: string, unit: string): string {
  return plain(unit === '' ? name : `${name} (${unit})`.trim());
}

const DETAIL_LINE = 46;

/** A title, with details in small grey letters beneath it. */
export function heading(title: string, details: readonly string[] = []): string {
  const lines: string[] = [];
  for (const detail of details) {
    const fits = lines.length > 0 && lines.at(-1)!.length + detail.length < DETAIL_LINE;
    lines.push(fits ? `${lines.pop()}, ${detail}` : detail);
  }
  const small = lines.map((line) => `<span style="font-size:12px;color:#667085">${plain(line)}</span>`);
  return [plain(title), ...small].join('<br>');
}

/** How an axis shows model values: divided by `size`, in `unit`. */
export interface Scale {
  readonly size: number;
  readonly unit: string;
}

/** The unit in which people read values as large as `extent`. */
export function scaleFor(unit: string, extent: number): Scale {
  if (unit === 'm' && extent >= 10e3) return { size: 1e3, unit: 'km' };
  if (unit === 'Pa' && extent >= 1e3) return { size: 100, unit: 'hPa' };
  if (unit === 's' && extent >= 2 * SECONDS_PER_DAY) return { size: SECONDS_PER_DAY, unit: 'days' };
  if (unit === 's' && extent >= 7200) return { size: 3600, unit: 'hours' };
  return { size: 1, unit };
}

export type Values = readonly (number | null)[];

/** The least and the greatest finite value; [0, 0] if there is none. */
export function extentOf(values: Iterable<number | null>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null && Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low <= high ? [low, high] : [0, 0];
}

/** Rounds to about one part in 10^digits of `span`. What is not finite becomes a gap. */
export function rounder(span: number, digits = 4): (value: number | null) => number | null {
  const last = Math.floor(Math.log10(span)) - digits + 1;
  return (value) => {
    if (value === null || !Number.isFinite(value)) return null;
    const kept = span > 0 ? Math.floor(Math.log10(Math.abs(value))) - last + 1 : 6;
    return kept < 1 ? 0 : Number(value.toPrecision(Math.min(kept, 17)));
  };
}

/** Values rounded to what an axis that spans them can show. */
export function rounded(values: Values, digits = 5): (number | null)[] {
  const [low, high] = extentOf(values);
  return values.map(rounder(high - low, digits));
}

/** The smallest of 1, 2, 5, 10 and so on that is not below a value. */
export function roundUp(value: number): number {
  const decade = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((factor) => Number(`${factor}e${decade}`)).find((nice) => nice >= value * (1 - 1e-9))!;
}
