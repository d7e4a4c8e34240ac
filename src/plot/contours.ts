/** Contour lines. */
import { checkNumber, isArray, wholeNumber } from '../checks.js';
import type { Chart, Point } from './chart.js';
import { isUniform } from './colors.js';
import type { PlotlyObject } from './figure.js';
import { roundUp, type Values } from './labels.js';
import { pathTrace } from './shapes.js';
import type { Sheet } from './sheet.js';

/** About this many evenly spaced levels, or exactly these. */
export type Levels = number | ArrayLike<number>;

export interface LevelRun {
  readonly start: number;
  readonly end: number;
  readonly size: number;
}

/** Each run costs a copy of the field, so evenly spaced levels of one sign share one. */
function evenRuns(levels: ArrayLike<number>): LevelRun[] {
  const sorted = [...new Set(Array.from(levels, (level) => checkNumber('A level', level)))].sort((a, b) => a - b);
  const runs: LevelRun[] = [];
  for (const level of sorted) {
    const run = runs.at(-1);
    const size = run && (run.start === run.end ? level - run.end : run.size);
    const continues = size && run.start < 0 === level < 0 && Math.abs(level - run.end - size) <= 1e-9 * size;
    if (continues) runs[runs.length - 1] = { start: run.start, end: level, size };
    else runs.push({ start: level, end: level, size: 1 });
  }
  return runs;
}

/** Round values within a range. Zero is left out, since it would trace every wall and every speck of round-off. */
export function levelRuns([low, high]: readonly [number, number], levels: Levels = 12): LevelRun[] {
  if (isArray(levels)) return evenRuns(levels);
  checkNumber('levels', levels, wholeNumber(1, 100));
  if (isUniform([low, high])) return [];
  const size = roundUp((high - low) / (1.3 * levels));
  const [first, last] = [Math.floor(low / size) + 1, Math.ceil(high / size) - 1];
  const multiple = (n: number): number => Number((n * size).toPrecision(15));
  return [
    [first, Math.min(last, -1)],
    [Math.max(first, 1), last],
  ]
    .filter(([from, to]) => from <= to)
    .map(([from, to]) => ({ start: multiple(from), end: multiple(to), size }));
}

/** Labelled lines, dashed below zero. */
export function contourTraces(
  x: Values,
  y: Values,
  z: readonly Values[],
  runs: LevelRun[],
  color: string,
): PlotlyObject[] {
  return runs.map(({ start, end, size }) => {
    const largest = Math.max(Math.abs(start), Math.abs(end));
    const labelformat = (largest > 0 && largest < 1e-3) || largest >= 1e6 ? '.3~e' : '.6~g';
    const labels = { showlabels: true, labelformat, labelfont: { size: 10, color } };
    return {
      type: 'contour',
      ...{ x, y, z, autocontour: false, showscale: false, connectgaps: false, hoverinfo: 'skip' },
      contours: { coloring: 'none', start, end: end + size / 4, size, ...labels },
      line: { color, width: 0.9, dash: end < 0 ? '4px,2px' : 'solid' },
    };
  });
}

/** Plotly contours only rectangular grids. On a curved one, each square of points gives its own pieces of line. */
export function curvedContours(
  { columns, rows, values }: Sheet,
  chart: Chart,
  runs: LevelRun[],
  color: string,
): PlotlyObject[] {
  const levels = runs.flatMap(({ start, end, size }) =>
    Array.from({ length: Math.round((end - start) / size) + 1 }, (_, n) => start + n * size),
  );
  const pieces: Point[][] = [];
  for (let j = 0; j + 1 < values.length; j++) {
    for (let i = 0; i + 1 < values[j].length; i++) {
      const square = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ].map(([m, n]) => ({
        x: columns.points[m],
        y: rows.points[n],
        value: values[n][m] ?? NaN,
      }));
      if (square.some(({ value }) => Number.isNaN(value))) continue;
      const [near] = chart.place(square[0].x, square[0].y);
      for (const level of levels) {
        const crossings = square.flatMap((a, n) => {
          const b = square[(n + 1) % 4];
          const share = (level - a.value) / (b.value - a.value);
          return a.value < level === b.value < level
            ? []
            : [chart.place(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y), near)];
        });
        for (let n = 0; n < crossings.length; n += 2) pieces.push(crossings.slice(n, n + 2));
      }
    }
  }
  return [pathTrace(pieces, { name: 'contours', line: { color, width: 0.9 } })];
}
