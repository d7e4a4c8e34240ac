/** A quantity over two parameters, such as a growth factor over a stability plane. */
import { checkNames, checkNumber, wholeNumber } from '../checks.js';
import { checkTable, unitOf, type Table } from '../diagnostics/table.js';
import { InputError } from '../errors.js';
import { checkReturned } from '../grid/sampling.js';
import { checkRange, colorScale, heatColors, INK, inkOn, type ColorOptions } from './colors.js';
import { compose } from './compose.js';
import { contourTraces, levelRuns, type Levels } from './contours.js';
import { curveList, linesOf, type Curve, type Curves } from './curves.js';
import type { Figure } from './figure.js';
import { extentOf, heading, plain, rounded, rounder, type Values } from './labels.js';
import { lineTrace } from './lines.js';
import { FIGURE_OPTIONS, filledAxis, type FigureOptions } from './panel.js';
import { numbersOf, numericColumns } from './tables.js';

export interface PlaneOptions extends FigureOptions, ColorOptions {
  /** For a function, the range of each parameter. For a table, its column: by default the first three with numbers. */
  readonly x?: readonly [number, number] | string;
  readonly y?: readonly [number, number] | string;
  readonly value?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** The title of the colour bar. */
  readonly label?: string;
  /** Samples of a function along each axis. Default 61. */
  readonly points?: number;
  readonly contours?: boolean;
  readonly levels?: Levels;
  /** Drawn on top: y as a function of x, points as { x, y }, or several of these. */
  readonly curves?: Curves | Curve;
}

interface Samples {
  readonly x: number[];
  readonly y: number[];
  readonly z: Values[];
  readonly labels: string[];
}

const OPTIONS = [
  'x',
  'y',
  'value',
  'xLabel',
  'yLabel',
  'label',
  'points',
  'contours',
  'levels',
  'curves',
  'range',
  'colors',
];
const CURVE_COLORS = ['#e8291c', INK, '#ff9d00', '#cc79a7'];
const MAX_POINTS = 400;

function fromFunction(f: (x: number, y: number) => number, options: PlaneOptions): Samples {
  const length = checkNumber('points', options.points ?? 61, wholeNumber(2, MAX_POINTS));
  const [x, y] = (['x', 'y'] as const).map((name) => {
    const [low, high] = checkRange(name, options[name]);
    return Array.from({ length }, (_, n) => low + ((high - low) * n) / (length - 1));
  });
  return { x, y, z: y.map((b) => x.map((a) => checkReturned('plot.plane', f(a, b)))), labels: ['x', 'y', ''] };
}

function fromTable(table: Table, options: PlaneOptions): Samples {
  const given = [options.x, options.y, options.value];
  const spare = numericColumns(table).filter((name) => !given.includes(name));
  const names = given.map((name) => name ?? spare.shift()) as string[];
  if (names.some((name) => typeof name !== 'string'))
    throw new InputError('plot.plane needs three columns of numbers, named by x, y and value.');
  const [xs, ys, values] = names.map((name) => numbersOf(table, name));
  const [x, y] = [xs, ys].map((column) =>
    [...new Set(column as number[])].filter(Number.isFinite).sort((a, b) => a - b),
  );
  if ([x, y].some(({ length }) => length < 2 || length > MAX_POINTS)) {
    throw new InputError(
      `plot.plane needs 2 to ${MAX_POINTS} different values of each parameter; found ${x.length} and ${y.length}.`,
    );
  }
  const z = y.map(() => x.map((): number | null => null));
  values.forEach((value, n) => {
    const [i, j] = [x.indexOf(xs[n]!), y.indexOf(ys[n]!)];
    if (i < 0 || j < 0) return;
    if (z[j][i] !== null)
      throw new InputError(`The table has more than one row for ${names[0]} = ${x[i]}, ${names[1]} = ${y[j]}.`);
    z[j][i] = value;
  });
  return { x, y, z, labels: names.map((name) => (unitOf(table, name) ? `${name} (${unitOf(table, name)})` : name)) };
}

export function plane(source: ((x: number, y: number) => number) | Table, options: PlaneOptions = {}): Figure {
  checkNames('plot.plane', options, [...FIGURE_OPTIONS, ...OPTIONS]);
  const isFunction = typeof source === 'function';
  const samples = isFunction ? fromFunction(source, options) : fromTable(checkTable('plot.plane', source), options);
  const scale = colorScale(samples.z.flat(), options);
  const z = samples.z.map((row) => row.map(rounder(scale.range[1] - scale.range[0], 5)));
  const [x, y] = [rounded(samples.x), rounded(samples.y)];
  // A table's outermost cells are shown whole.
  const [xRange, yRange] = [samples.x, samples.y].map((v): [number, number] =>
    isFunction ? extentOf(v) : [1.5 * v[0] - 0.5 * v[1], 1.5 * v.at(-1)! - 0.5 * v.at(-2)!],
  );
  const runs =
    (options.contours ?? options.levels !== undefined)
      ? levelRuns(options.range ?? extentOf(z.flat()), options.levels)
      : [];
  const curves = options.curves === undefined ? [] : curveList(options.curves);
  const overlays = (curves.length > 0 ? linesOf(curves, xRange) : []).map((line, n) => ({
    ...lineTrace({ ...line, style: curves[n].style ?? 'line' }, CURVE_COLORS[n % CURVE_COLORS.length]),
    showlegend: curves[n].label !== undefined,
  }));
  const cells = {
    type: 'heatmap',
    name: '',
    x,
    y,
    z,
    hoverongaps: false,
    ...heatColors(scale, options.label ?? samples.labels[2]),
  };
  const xaxis = filledAxis(plain(options.xLabel ?? samples.labels[0]), xRange);
  const yaxis = filledAxis(plain(options.yLabel ?? samples.labels[1]), yRange);
  const traces = [cells, ...contourTraces(x, y, z, runs, inkOn(scale)), ...overlays];
  return compose([{ title: heading(options.title ?? ''), traces, xaxis, yaxis }], {
    width: 600,
    height: 500,
    ...options,
  });
}
