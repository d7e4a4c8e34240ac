import { Resvg } from '@resvg/resvg-js';
import { FONT_FAMILY, FONT_FILES } from './font.js';
import { palettePng } from './png.js';

const PALETTE_SIZE = 256;

/** A colour as 0xBBGGRR, and how much it counts. */
type Sample = { colour: number; weight: number };
type Box = { samples: Sample[]; mean: number[]; widest: number; error: number };

const channel = (colour: number, index: number): number => (colour >> (8 * index)) & 0xff;

function box(samples: Sample[]): Box {
  const sum = (term: (colour: number) => number): number =>
    samples.reduce((total, { colour, weight }) => total + weight * term(colour), 0);
  const total = sum(() => 1);
  const mean = [0, 1, 2].map((index) => sum((colour) => channel(colour, index)) / total);
  const errors = mean.map((centre, index) => sum((colour) => (channel(colour, index) - centre) ** 2));
  const error = Math.max(...errors);
  return { samples, mean, widest: errors.indexOf(error), error: samples.length > 1 ? error : 0 };
}

/** Splits the box with the largest squared error at its mean, until the palette is full. */
function partition(samples: Sample[]): Box[] {
  const boxes = [box(samples)];
  while (boxes.length < PALETTE_SIZE) {
    const worst = boxes.reduce((a, b) => (b.error > a.error ? b : a));
    if (worst.error === 0) break;
    const isLow = ({ colour }: Sample): boolean => channel(colour, worst.widest) <= worst.mean[worst.widest];
    boxes[boxes.indexOf(worst)] = box(worst.samples.filter(isLow));
    boxes.push(box(worst.samples.filter((sample) => !isLow(sample))));
  }
  return boxes;
}

/** A palette makes the file about a third of the size, which counts in a notebook under version control. */
export function rasterize(svg: string): Uint8Array {
  const font = { fontFiles: FONT_FILES, loadSystemFonts: false, defaultFontFamily: FONT_FAMILY };
  const { width, height, pixels } = new Resvg(svg, { font, background: 'white', logLevel: 'off' }).render();
  const colours = Uint32Array.from({ length: width * height }, (_, n) => pixels.readUIntLE(4 * n, 3));
  const counts = new Map<number, number>();
  for (const colour of colours) counts.set(colour, (counts.get(colour) ?? 0) + 1);

  const boxes = partition([...counts].map(([colour, weight]) => ({ colour, weight })));
  const indexOf = new Map(boxes.flatMap(({ samples }, index) => samples.map(({ colour }) => [colour, index] as const)));
  const palette = Uint8Array.from(boxes.flatMap(({ mean }) => mean.map(Math.round)));
  return palettePng(
    width,
    height,
    Uint8Array.from(colours, (colour) => indexOf.get(colour) ?? 0),
    palette,
  );
}
