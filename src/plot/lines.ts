/** Line plots and profiles. */
import { InputError } from '../errors.js';
import { keptAxes } from '../grid/analysis/region.js';
import { checkRange, INK, LINE_COLORS } from './colors.js';
import { curveList, linesOf, wordsFor, type Curve, type Curves, type Line } from './curves.js';
import type { PlotlyObject } from './figure.js';
import { extentOf, heading, plain, rounded, withUnit, type Values } from './labels.js';
import { axis, FIGURE_OPTIONS, type FigureOptions, type Panel } from './panel.js';
import { rulerFor } from './ruler.js';

/** In a profile, x is still the coordinate and y the value, although the coordinate is drawn upright. */
export interface LineOptions extends FigureOptions {
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** In model units: metres and seconds, whatever the axis shows. */
  readonly xRange?: readonly [number, number];
  readonly yRange?: readonly [number, number];
  readonly logX?: boolean;
  readonly logY?: boolean;
}

export const LINE_OPTIONS = [...FIGURE_OPTIONS, 'xLabel', 'yLabel', 'xRange', 'yRange', 'logX', 'logY'];
const [MAX_POINTS, MAX_MARKED] = [1200, 25];

/** The indices to draw. Of a long line, the ends and each stretch's extremes and first gap, so that no spike is lost. */
function thinned(y: Values): number[] {
  const all = y.map((_, n) => n);
  if (y.length <= MAX_POINTS) return all;
  const [kept, stride] = [new Set([0, y.length - 1]), Math.ceil((2 * y.length) / MAX_POINTS)];
  for (let start = 0; start < y.length; start += stride) {
    const stretch = y.slice(start, start + stride);
    const found = [
      ...extentOf(stretch).map((value) => stretch.indexOf(value)),
      stretch.findIndex((value) => !Number.isFinite(value)),
    ];
    for (const n of found) if (n >= 0) kept.add(start + n);
  }
  return all.filter((n) => kept.has(n));
}

function forAxis(values: Values, log = false): Values {
  return log
    ? values.map((value) => (value !== null && value > 0 && value < Infinity ? Number(value.toPrecision(5)) : null))
    : rounded(values, 6);
}

export function lineTrace(
  { label, x, y, style }: Line,
  color: string,
  options: LineOptions = {},
  size = 1,
): PlotlyObject {
  const kept = thinned(y);
  const few = style === undefined && y.length <= MAX_MARKED;
  return {
    type: 'scatter',
    name: plain(label),
    mode: style === 'markers' ? 'markers' : few ? 'lines+markers' : 'lines',
    x: forAxis(
      kept.map((n) => x[n] && x[n] / size),
      options.logX,
    ),
    y: forAxis(
      kept.map((n) => y[n]),
      options.logY,
    ),
    line: { color, width: style === 'dashed' ? 1.6 : 2, dash: style === 'dashed' ? '6px,4px' : 'solid' },
    marker: { color, size: few ? 5 : 7 },
  };
}

function valueAxis(
  title: string,
  name: string,
  values: Values,
  log?: boolean,
  given?: readonly number[],
  size = 1,
): PlotlyObject {
  const range = given && checkRange(name, given).map((end) => end / size);
  if (!log) return axis(title, { range, zeroline: true, zerolinecolor: '#c4c8d0' });
  if (range && range[0] <= 0) throw new InputError(`${name} must lie above 0 on a logarithmic axis.`);
  const [low, high] = range ?? extentOf(values.filter((value) => value! > 0));
  const decades = Math.log10(high / low);
  // Plotly's own labels between decades are bare digits, which are easily misread.
  const ticks =
    decades >= 2
      ? { dtick: Math.ceil(decades / 8) }
      : {
          minorloglabels: 'complete',
          tickformat: low < 1e-3 || high > 1e5 ? '.3~e' : '.6~g',
          ...(decades > 0.7 && { dtick: 'D2' }),
        };
  return axis(title, { type: 'log', range: range?.map(Math.log10), ...ticks });
}

export interface LineLabels {
  readonly title: string;
  readonly details?: readonly string[];
  /** Marked up already. */
  readonly x: string;
  readonly y: string;
  /** Model units for each unit on the x axis. */
  readonly size?: number;
}

/** Where each set of markers is followed by its dashed theory, the two match. Otherwise the first theory is black. */
function colorsOf(lines: Line[]): string[] {
  const nth = (n: number): string => LINE_COLORS[n % LINE_COLORS.length];
  const inPairs = lines.length > 2 && lines.every(({ style }, n) => style === (n % 2 === 0 ? 'markers' : 'dashed'));
  const firstDashed = lines.length > 1 ? lines.findIndex(({ style }) => style === 'dashed') : -1;
  return lines.map((_, n) => (inPairs ? nth(n >> 1) : n === firstDashed ? INK : nth(n)));
}

export function linePanel(lines: Line[], labels: LineLabels, options: LineOptions): Panel {
  const colors = colorsOf(lines);
  const traces = lines.map((line, n): PlotlyObject => {
    const trace = lineTrace(line, colors[n], options, labels.size);
    if (n >= LINE_COLORS.length) trace.line.dash = ['dot', 'dashdot'][Math.floor(n / LINE_COLORS.length - 1) % 2];
    return { ...trace, showlegend: lines.length > 1 };
  });
  const [x, y] = ['x', 'y'].map((key) => traces.flatMap((trace) => trace[key]));
  const [xTitle, yTitle] = [options.xLabel, options.yLabel].map((text) => (text === undefined ? text : plain(text)));
  return {
    title: heading(options.title ?? labels.title, labels.details),
    traces,
    xaxis: valueAxis(xTitle ?? labels.x, 'xRange', x, options.logX, options.xRange, labels.size),
    yaxis: valueAxis(yTitle ?? labels.y, 'yRange', y, options.logY, options.yRange),
  };
}

/** Curves together. Fields lend the plot their coordinate, and stand it upright if that is z. */
export function curvesPanel(curves: Curves | Curve, options: LineOptions): Panel {
  const list = curveList(curves);
  const lines = linesOf(list, options.xRange && checkRange('xRange', options.xRange), options.logX);
  const patches = lines.flatMap((line) => line.patch ?? []);
  if (patches.length === 0)
    return linePanel(lines, { title: '', x: '', y: list.length === 1 ? plain(list[0].label ?? '') : '' }, options);
  const [first, along] = [patches[0], keptAxes(patches[0].region)[0]];
  const rulers = patches.map((patch) => rulerFor(patch, keptAxes(patch.region)[0]));
  const stray = patches.findIndex(
    (patch) =>
      (patch.region.z.role === 'kept') !== (along === 'z') ||
      patch.grid.horizontal.geographic !== first.grid.horizontal.geographic,
  );
  if (stray >= 0)
    throw new InputError(
      `${first.name} runs along ${rulers[0].title}, but ${patches[stray].name} along ${rulers[stray].title}.`,
    );
  const { shared } = wordsFor(first, patches);
  const name = shared[0] === first.name ? shared.shift()! : '';
  const oneUnit = patches.every((patch) => patch.unit === first.unit);
  const labelled = lines.map((line) =>
    oneUnit || !line.patch?.unit ? line : { ...line, label: `${line.label} (${line.patch.unit})` },
  );
  const title = name || [...new Set(patches.map((patch) => patch.name))].slice(0, 4).join(', ');
  const y = name ? withUnit(name, oneUnit ? first.unit : '') : plain(oneUnit ? first.unit : '');
  const panel = linePanel(labelled, { title, details: shared, x: rulers[0].title, y, size: rulers[0].size }, options);
  if (along !== 'z') return panel;
  const { range } = panel.xaxis;
  const direction = !rulers[0].reversed ? {} : range ? { range: [range[1], range[0]] } : { autorange: 'reversed' };
  const traces = panel.traces.map((trace) => ({ ...trace, x: trace.y, y: trace.x }));
  return { ...panel, traces, xaxis: panel.yaxis, yaxis: { ...panel.xaxis, ...direction } };
}
