/** Maps and sections: a field in colours, under contours, land and arrows. */
import { describeValue, isArray } from '../checks.js';
import { InputError } from '../errors.js';
import { checkSameGrid } from '../grid/analysis/compatible.js';
import { placeOf, timeOf, wetValues } from '../grid/analysis/describe.js';
import { keptAxes, type Patch } from '../grid/analysis/region.js';
import { patchOf, type Field } from '../grid/field.js';
import { staggerOf } from '../stencil/position.js';
import { formatNumber } from '../text.js';
import { arrows, centredVector } from './arrows.js';
import { chartOf, type Chart } from './chart.js';
import {
  colorAt,
  colorScale,
  heatColors,
  inkOn,
  isUniform,
  markerColors,
  type ColorOptions,
  type ColorScale,
} from './colors.js';
import { contourTraces, curvedContours, levelRuns, type LevelRun, type Levels } from './contours.js';
import type { PlotlyObject } from './figure.js';
import { extentOf, heading, plain, rounded, rounder } from './labels.js';
import { mapLand, sectionLand } from './land.js';
import { FIGURE_OPTIONS, filledAxis, type FigureOptions, type Panel } from './panel.js';
import { rulerFor } from './ruler.js';
import { filledTrace, runOutlines } from './shapes.js';
import { MAX_CELLS, sheetOf, type Sheet } from './sheet.js';
import { onPointsOf } from './view.js';

export interface ShadingOptions extends FigureOptions, ColorOptions {
  /** True for contours of the field itself, or another field to draw as contours. */
  readonly contours?: boolean | Field;
  /** About how many contours, or their values. */
  readonly levels?: Levels;
  /** [u, v], for a map. */
  readonly arrows?: readonly [Field, Field];
  /** @internal Levels that are settled already. */
  readonly contourRuns?: LevelRun[];
}

export const SHADING_OPTIONS = [...FIGURE_OPTIONS, 'range', 'colors', 'contours', 'levels', 'arrows'];
const CURVED_COLORS = 41;

/** Closed faces hold 0. They are drawn so if the scale has a colour for it, and are blank otherwise. */
function shown(patch: Patch, sheet: Sheet, [low, high]: readonly [number, number]): Sheet {
  const [first, last] = extentOf(sheet.values.flat());
  const round = rounder(Math.min(high - low, last - first || Infinity));
  const closed = low <= 0 && high >= 0 && sheet.axes.some((axis) => staggerOf(patch.position)[axis]) ? 0 : null;
  return { ...sheet, values: sheet.values.map((row) => row.map((value) => (value === null ? closed : round(value)))) };
}

function placesOf(patch: Patch, sheet: Sheet, which: 'edges' | 'points'): number[][] {
  return [sheet.columns, sheet.rows].map((blocks, n) => blocks[which].map(rulerFor(patch, sheet.axes[n]).at));
}

function heatMap(patch: Patch, sheet: Sheet, scale: ColorScale): PlotlyObject[] {
  const [x, y] = placesOf(patch, sheet, 'edges');
  const hovertemplate = `%{z:.4~g} ${plain(patch.unit)}<br>at %{x:.5~g}, %{y:.5~g}<extra></extra>`;
  return [
    { type: 'heatmap', x, y, z: sheet.values, ...heatColors(scale, patch.unit), hoverongaps: false, hovertemplate },
  ];
}

/** Curved cells as outlines, one trace for each colour. Unseen markers carry the colour bar and the hover text. */
function curvedCells(patch: Patch, sheet: Sheet, chart: Chart, scale: ColorScale): PlotlyObject[] {
  const [low, high] = scale.range;
  const band = (value: number): number =>
    Math.min(Math.max(Math.floor((CURVED_COLORS * (value - low)) / (high - low)), 0), CURVED_COLORS - 1);
  const bands = Array.from({ length: CURVED_COLORS }, (_, n) =>
    filledTrace(
      runOutlines(sheet, chart, (value) => value !== null && band(value) === n),
      colorAt(scale, (n + 0.5) / CURVED_COLORS),
    ),
  );
  const coarse = shown(patch, sheetOf(patch, 400), scale.range);
  const places = coarse.rows.points.flatMap((j) => coarse.columns.points.map((i) => chart.place(i, j)));
  const [x, y] = [0, 1].map((n) =>
    rounded(
      places.map((place) => place[n]),
      4,
    ),
  );
  const marker = { color: coarse.values.flat(), opacity: 0, ...markerColors(scale, patch.unit) };
  const hovertemplate = `%{marker.color:.4~g} ${plain(patch.unit)}<extra></extra>`;
  return [...bands, { type: 'scatter', mode: 'markers', x, y, marker, hovertemplate }];
}

function contoursOf(
  patch: Patch,
  options: ShadingOptions,
  limit: number,
  color: string,
  chart?: Chart,
): { traces: PlotlyObject[]; notes: string[] } {
  const { contours = options.levels !== undefined, levels } = options;
  if (contours === false) return { traces: [], notes: [] };
  const source = contours === true ? patch : onPointsOf(patch, patchOf('contours', contours));
  const extent = extentOf(wetValues(source));
  const [sheet, runs] = [
    shown(source, sheetOf(source, limit), extent),
    options.contourRuns ?? levelRuns(extent, levels),
  ];
  const [x, y] = placesOf(source, sheet, 'points');
  const traces = chart?.curved
    ? curvedContours(sheet, chart, runs, color)
    : contourTraces(x, y, sheet.values, runs, color);
  const interval = chart?.curved && !isArray(levels) && runs.length > 0 ? ` every ${formatNumber(runs[0].size)}` : '';
  const unit = source.unit && (interval ? ` ${source.unit}` : ` in ${source.unit}`);
  return { traces, notes: source === patch && !interval ? [] : [`contours of ${source.name}${interval}${unit}`] };
}

function vectorOn(patch: Patch, pair: unknown): Patch[] {
  if (!Array.isArray(pair) || pair.length !== 2)
    throw new InputError(`arrows must be [u, v]; found ${describeValue(pair)}.`);
  if (keptAxes(patch.region).includes('z')) throw new InputError('Arrows are drawn on maps, but this is a section.');
  const [u, v] = pair.map((component) => patchOf('Each component of arrows', component));
  checkSameGrid(patch, u);
  return centredVector(u, v).map((component) => onPointsOf(patch, component));
}

/** What a reader could not tell from the colours. */
function remarks(values: Float64Array, { strides }: Sheet): string[] {
  const [extent, unsound] = [extentOf(values), values.filter((value) => !Number.isFinite(value)).length];
  return [
    ...(unsound > 0 ? [`${unsound} values are not finite`] : []),
    ...(unsound === 0 && values.length > 0 && isUniform(extent) ? [`${formatNumber(extent[0], 6)} everywhere`] : []),
    ...(strides[0] * strides[1] > 1 ? [`means of ${strides.join(' × ')} cells`] : []),
  ];
}

/** A field with two axes. */
export function shadedPanel(patch: Patch, options: ShadingOptions, mostCells = MAX_CELLS): Panel {
  const isMap = !keptAxes(patch.region).includes('z');
  // A curved cell costs the coordinates of its corners.
  const limit = isMap && patch.grid.kind === 'curvilinear' ? mostCells / 4 : mostCells;
  const values = wetValues(patch);
  const scale = colorScale(values, options, patch.unit);
  const sheet = shown(patch, sheetOf(patch, limit), scale.range);
  const chart = isMap ? chartOf(patch, sheet.columns.edges, sheet.rows.edges) : undefined;
  const contours = contoursOf(patch, options, limit, inkOn(scale), chart);
  const land = chart ? mapLand(patch, chart, limit) : sectionLand(patch, sheet.axes[0], sheet.strides[0]);
  const cells = chart?.curved ? curvedCells(patch, sheet, chart, scale) : heatMap(patch, sheet, scale);
  const vector = options.arrows && arrows(vectorOn(patch, options.arrows), chart!, inkOn(scale));
  const [x, y] = placesOf(patch, sheet, 'edges');
  const [along, vertical] = sheet.axes.map((axis) => rulerFor(patch, axis));
  const details = [...placeOf(patch), ...timeOf(patch), ...remarks(values, sheet), ...contours.notes];
  return {
    title: heading(options.title ?? patch.name, details),
    traces: [...cells, ...contours.traces, ...land, ...(vector ? [vector.trace] : [])],
    xaxis: chart?.xaxis ?? filledAxis(along.title, extentOf(x)),
    yaxis: chart?.yaxis ?? filledAxis(vertical.title, vertical.reversed ? extentOf(y).reverse() : extentOf(y)),
    annotations: vector?.key,
  };
}
