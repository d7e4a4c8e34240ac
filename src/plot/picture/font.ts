/** The font of all pictures. It ships with the package, so a picture is the same on every machine. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** About as wide as plotly's Open Sans, and with Greek letters and mathematical signs. */
export const FONT_FAMILY = 'DejaVu Sans';
export const FONT_FILES = ['', '-Bold', '-Oblique'].map((style) =>
  createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${style}.ttf`),
);
/** The extent of a line above and below its baseline, in units of the font size. */
export const [ASCENT, DESCENT] = [0.93, 0.24];

/** Reads the advance of each character from a TrueType file's `cmap` (format 4) and `hmtx` tables. */
function readAdvances(path: string): (code: number) => number {
  const font = readFileSync(path);
  const word = (offset: number): number => font.readUInt16BE(offset);
  const table = (tag: string): number => font.readUInt32BE(font.indexOf(tag) + 8);
  const [cmap, hmtx] = [table('cmap'), table('hmtx')];
  const [unitsPerEm, metrics] = [word(table('head') + 18), word(table('hhea') + 34)];
  const subtables = Array.from({ length: word(cmap + 2) }, (_, n) => cmap + font.readUInt32BE(cmap + 8 + 8 * n));
  const map = subtables.find((offset) => word(offset) === 4) ?? 0;
  const length = word(map + 6);

  const glyph = (code: number): number => {
    let end = map + 14;
    while (word(end) < Math.min(code, 0xffff)) end += 2;
    const [start, delta, range] = [1, 2, 3].map((n) => end + 2 + n * length);
    if (code < word(start) || code > 0xffff) return 0;
    const index = word(range) === 0 ? code : word(range + word(range) + 2 * (code - word(start)));
    return (index + word(delta)) & 0xffff;
  };
  return (code) => word(hmtx + 4 * Math.min(glyph(code), metrics - 1)) / unitsPerEm;
}

const [regular, bold] = FONT_FILES.slice(0, 2).map(readAdvances);

/** The width of a line, in units of the font size. */
export function textWidth(text: string, isBold: boolean): number {
  return [...text].reduce((width, character) => width + (isBold ? bold : regular)(character.codePointAt(0) ?? 0), 0);
}
