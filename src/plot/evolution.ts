/** Fields through time: Hovmoeller diagrams and animations. */
import { isDeepStrictEqual } from 'node:util';
import { checkNames, checkNumber, POSITIVE } from '../checks.js';
import { InputError } from '../errors.js';
import { checkSameRegion, misplaced } from '../grid/analysis/compatible.js';
import { placeOf } from '../grid/analysis/describe.js';
import { wetness } from '../grid/analysis/measure.js';
import { keptAxes, type Patch } from '../grid/analysis/region.js';
import type { Selection } from '../grid/analysis/selection.js';
import type { Field } from '../grid/field.js';
import { POSITION_NAMES } from '../stencil/position.js';
import { formatDuration } from '../text.js';
import { heatColors, LAND, type ColorOptions } from './colors.js';
import { compose } from './compose.js';
import { commonScale, commonShading, FIELD_OPTIONS, fieldPanel, type FieldPlotOptions } from './fields.js';
import type { Figure, PlotlyObject } from './figure.js';
import { extentOf, heading, rounded, rounder, scaleFor, withUnit } from './labels.js';
import { FIGURE_OPTIONS, filledAxis, type FigureOptions, type Panel } from './panel.js';
import { blocksAlong, rulerFor } from './ruler.js';
import { MAX_CELLS } from './sheet.js';
import { checkList, selected, SELECTION_OPTIONS, usualView } from './view.js';

const [MAX_FRAMES, MAX_ANIMATED_CELLS, MAX_TIMES, MAX_PLACES] = [60, 80_000, 160, 200];
const CONTROLS_ROOM = 72;

/** At most `most` entries, evenly spread, with the first and the last. */
function spread<T>(list: readonly T[], most: number): readonly T[] {
  return list.length <= most
    ? list
    : Array.from({ length: most }, (_, n) => list[Math.round((n * (list.length - 1)) / (most - 1))]);
}

function viewsOf(fields: readonly Field[], options: Selection): Patch[] {
  const views = fields.map((field) => usualView(selected(field, options)));
  for (const view of views) {
    checkSameRegion(views[0], view);
    const { position } = views[0];
    if (view.position !== position)
      throw misplaced(view, position, `The first field lies on ${POSITION_NAMES[position]}`);
  }
  return views;
}

/** One axis of space against time. Time runs upward, or to the right if the axis is z. */
export function hovmoeller(fields: readonly Field[], options: FigureOptions & ColorOptions & Selection = {}): Figure {
  checkNames('plot.hovmoeller', options, [...FIGURE_OPTIONS, ...SELECTION_OPTIONS, 'range', 'colors']);
  const views = viewsOf(spread(checkList('plot.hovmoeller', fields), MAX_TIMES), options);
  const [first, axes, times] = [views[0], keptAxes(views[0].region), views.map((view) => view.time ?? NaN)];
  if (axes.length !== 1)
    throw new InputError(`A Hovmoeller diagram needs fields with one axis. Select a line: { y: ... }, say.`);
  if (times.length < 2 || times.some((time, n) => !(time > (times[n - 1] ?? -Infinity)))) {
    throw new InputError(
      'A Hovmoeller diagram needs two or more fields with rising times. Give a time with field.withTime(seconds).',
    );
  }
  const [{ first: start, count }, ruler, wet] = [first.region[axes[0]], rulerFor(first, axes[0]), wetness(first)];
  const blocks = blocksAlong(first, axes[0], Math.ceil(count / MAX_PLACES));
  const members = blocks.members.map((block) =>
    block.map((n) => (axes[0] === 'z' ? n - start : (n - start) % count)).filter((n) => wet[n] > 0),
  );
  const scale = commonScale(views, options);
  const round = rounder(scale.range[1] - scale.range[0]);
  const rows = views.map(({ values }) =>
    members.map((block) => round(block.reduce((sum, n) => sum + values[n], 0) / block.length)),
  );
  const { size, unit } = scaleFor('s', times.at(-1)!);
  const halfway = [times[0], ...times.map((time, n) => (time + (times[n + 1] ?? time)) / 2)];
  const [space, time] = [blocks.edges.map(ruler.at), rounded(halfway.map((edge) => edge / size))];
  const spaceAxis = filledAxis(ruler.title, ruler.reversed ? extentOf(space).reverse() : extentOf(space));
  const timeAxis = filledAxis(withUnit('time', unit), extentOf(time));
  const upright = axes[0] === 'z';
  const cells = upright
    ? { x: time, y: space, z: members.map((_, n) => rows.map((row) => row[n])) }
    : { x: space, y: time, z: rows };
  const panel: Panel = {
    title: heading(options.title ?? first.name, placeOf(first)),
    traces: [{ type: 'heatmap', name: '', ...cells, ...heatColors(scale, first.unit), hoverongaps: false }],
    xaxis: upright ? timeAxis : spaceAxis,
    yaxis: upright ? spaceAxis : timeAxis,
    shapes: [
      {
        type: 'rect',
        layer: 'below',
        xref: 'x domain',
        yref: 'y domain',
        x0: 0,
        x1: 1,
        y0: 0,
        y1: 1,
        fillcolor: LAND,
        line: { width: 0 },
      },
    ],
  };
  return compose([panel], options);
}

function controls(labels: string[], duration: number, plotHeight: number): PlotlyObject {
  const play = (frames: unknown, time: number): unknown[] => [
    frames,
    { mode: 'immediate', fromcurrent: true, frame: { duration: time, redraw: true }, transition: { duration: 0 } },
  ];
  const y = -62 / plotHeight;
  const buttons = [
    { label: 'Play', method: 'animate', args: play(null, duration) },
    { label: 'Stop', method: 'animate', args: play([null], 0) },
  ];
  const steps = labels.map((label, n) => ({ label, method: 'animate', args: play([String(n)], 0) }));
  return {
    updatemenus: [
      {
        type: 'buttons',
        direction: 'right',
        showactive: false,
        x: 0,
        xanchor: 'left',
        y,
        yanchor: 'top',
        pad: { l: -60 },
        buttons,
      },
    ],
    sliders: [
      {
        x: 0,
        len: 1,
        y,
        yanchor: 'top',
        pad: { l: 70, t: 4 },
        currentvalue: { visible: false },
        font: { size: 11 },
        ticklen: 4,
        minorticklen: 0,
        steps,
      },
    ],
  };
}

/** Maps, sections or lines with a slider, all on one scale. */
export function animation(
  fields: readonly Field[],
  options: FieldPlotOptions & { readonly framesPerSecond?: number } = {},
): Figure {
  checkNames('plot.animation', options, [...FIELD_OPTIONS.filter((name) => name !== 'arrows'), 'framesPerSecond']);
  const duration = 1000 / checkNumber('framesPerSecond', options.framesPerSecond ?? 8, POSITIVE);
  const views = viewsOf(spread(checkList('plot.animation', fields), MAX_FRAMES), options);
  // Contours of the field itself keep their levels, and so their traces, from frame to frame.
  const shading = commonShading(views, options);
  const [low, high] = commonScale(views, { colors: 'sequential' }).range;
  const yRange = options.logY ? undefined : ([low - (high - low) / 20, high + (high - low) / 20] as const);
  const mostCells = Math.min(MAX_CELLS, MAX_ANIMATED_CELLS / views.length / (1 + (shading.contourRuns?.length ?? 0)));
  const panels = views.map((view) => fieldPanel(view, { yRange, ...options, ...shading }, mostCells));
  const changes = (trace: PlotlyObject, n: number): string[] =>
    ['x', 'y', 'z', 'marker'].filter((key) =>
      panels.some((panel) => !isDeepStrictEqual(panel.traces[n][key], trace[key])),
    );
  const figure = compose([structuredClone(panels[0])], options);
  const moving = panels[0].traces
    .map((trace, n) => ({ n, keys: changes(trace, n) }))
    .filter(({ keys }) => keys.length > 0);
  const update = (trace: PlotlyObject, keys: string[]): PlotlyObject =>
    Object.fromEntries(keys.map((key) => [key, key === 'marker' ? { color: trace.marker.color } : trace[key]]));
  figure.frames = panels.map((panel, frame) => ({
    name: String(frame),
    traces: moving.map(({ n }) => n),
    data: moving.map(({ n, keys }) => update(panel.traces[n], keys)),
    layout: { title: { text: panel.title } },
  }));
  const { layout } = figure;
  const labels = views.map(({ time }, n) => (time === undefined ? String(n) : formatDuration(time)));
  Object.assign(layout, controls(labels, duration, layout.height - layout.margin.t - layout.margin.b));
  layout.title.y = 1 - ((1 - layout.title.y) * layout.height) / (layout.height + CONTROLS_ROOM);
  layout.height += CONTROLS_ROOM;
  layout.margin.b += CONTROLS_ROOM;
  return figure;
}
