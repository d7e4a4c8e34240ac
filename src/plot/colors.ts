/** Colour scales fit for the data. */
import { checkChoice, checkNumber, describeValue, isArray } from '../checks.js';
import { InputError } from '../errors.js';
import { extentOf, plain } from './labels.js';

export const [INK, LAND, RULE] = ['#27303f', '#b9b6ad', '#e6e8ec'];
/** After Okabe and Ito: told apart with any kind of colour vision. */
export const LINE_COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#6f4e9c', '#7f7f7f'];

/** Cynthia Brewer's red-blue, and viridis by van der Walt and Smith. */
const PALETTES = {
  diverging: '2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b'.split(' '),
  sequential: '440154 482878 3e4989 31688e 26828e 1f9e89 35b779 6ece58 b5de2b fde725'.split(' '),
};

export interface ColorOptions {
  /** The values at the two ends of the colour bar. */
  readonly range?: readonly [number, number];
  /** By default, diverging about zero if the values have both signs. */
  readonly colors?: 'diverging' | 'sequential';
}

export type ColorScale = Required<ColorOptions>;

export function checkRange(what: string, range: unknown): [number, number] {
  if (isArray(range) && range.length === 2) {
    const [low, high] = [checkNumber(`${what}[0]`, range[0]), checkNumber(`${what}[1]`, range[1])];
    if (low < high) return [low, high];
    throw new InputError(`${what} must be [low, high] with low below high; found [${low}, ${high}].`);
  }
  throw new InputError(`${what} must be [low, high]; found ${describeValue(range)}.`);
}

/** True if the values differ by round-off at most. */
export function isUniform([low, high]: readonly [number, number]): boolean {
  return high - low <= 1e-13 * Math.max(-low, high);
}

export function colorScale(values: Iterable<number | null>, options: ColorOptions, unit = ''): ColorScale {
  const [low, high] = options.range === undefined ? extentOf(values) : checkRange('range', options.range);
  const size = Math.max(-low, high);
  // Polar water a little below 0 °C does not make temperature a signed quantity.
  const signed = size === 0 || Math.min(-low, high) > (unit === '°C' ? 0.2 : 1e-6) * size;
  const centred = signed && (options.range === undefined || low === -high);
  const colors = checkChoice('colors', options.colors ?? (centred ? 'diverging' : 'sequential'), [
    'diverging',
    'sequential',
  ] as const);
  if (options.range) return { colors, range: [low, high] };
  if (size === 0) return { colors, range: [-1, 1] };
  if (colors === 'diverging') return { colors, range: [-size, size] };
  return { colors, range: isUniform([low, high]) ? [low - size / 10, high + size / 10] : [low, high] };
}

/** The colour of lines and arrows that stand out against a scale. */
export function inkOn({ colors }: ColorScale): string {
  return colors === 'diverging' ? INK : 'white';
}

export function plotlyColors({ colors }: ColorScale): [number, string][] {
  return PALETTES[colors].map((hex, n, all) => [Number((n / (all.length - 1)).toFixed(3)), `#${hex}`]);
}

/** The colour a fraction of the way along a scale. */
export function colorAt({ colors }: ColorScale, fraction: number): string {
  const palette = PALETTES[colors];
  const place = fraction * (palette.length - 1);
  const n = Math.min(Math.floor(place), palette.length - 2);
  const channel = (hex: string, at: number): number => parseInt(hex.slice(at, at + 2), 16);
  const mix = (at: number): number =>
    channel(palette[n], at) * (n + 1 - place) + channel(palette[n + 1], at) * (place - n);
  return `rgb(${[0, 2, 4].map((at) => Math.round(mix(at))).join(',')})`;
}

/** A unit fits above the bar; a longer label runs along it. */
const SHORT_LABEL = 8;

export function colorBar(label: string): object {
  const title = { text: plain(label), side: label.length <= SHORT_LABEL ? 'top' : 'right', font: { size: 12 } };
  return {
    title,
    thickness: 13,
    outlinewidth: 0,
    ticks: '',
    exponentformat: 'power',
    tickfont: { size: 11 },
  };
}

/** The attributes that colour a heat map. */
export function heatColors(scale: ColorScale, label: string): object {
  return { colorscale: plotlyColors(scale), zmin: scale.range[0], zmax: scale.range[1], colorbar: colorBar(label) };
}

/** The attributes that colour markers by their values. */
export function markerColors(scale: ColorScale, label: string): object {
  const [cmin, cmax] = scale.range;
  return { colorscale: plotlyColors(scale), cmin, cmax, showscale: true, colorbar: colorBar(label) };
}
