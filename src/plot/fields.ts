/** The plots of fields. */
import { checkNames } from '../checks.js';
import { InputError } from '../errors.js';
import { placeOf, timeOf, wetValues } from '../grid/analysis/describe.js';
import { keptAxes, type Patch } from '../grid/analysis/region.js';
import type { Selection } from '../grid/analysis/selection.js';
import { Field, patchOf } from '../grid/field.js';
import type { Grid } from '../grid/grid.js';
import { colorScale, type ColorOptions, type ColorScale } from './colors.js';
import { compose, panelsOf } from './compose.js';
import { levelRuns } from './contours.js';
import { curveList, type Curve, type Curves } from './curves.js';
import { Figure } from './figure.js';
import { extentOf, withUnit } from './labels.js';
import { curvesPanel, LINE_OPTIONS, linePanel, type LineOptions } from './lines.js';
import { colorBarOf, type Panel } from './panel.js';
import { shadedPanel, SHADING_OPTIONS, type ShadingOptions } from './shading.js';
import { MAX_CELLS } from './sheet.js';
import { checkList, mapView, sectionView, selected, SELECTION_OPTIONS, usualView } from './view.js';

export type MapOptions = ShadingOptions & Selection;
export type FieldPlotOptions = ShadingOptions & LineOptions & Selection;

export interface PanelOptions extends FieldPlotOptions {
  readonly columns?: number;
  /** One colour scale and contour interval for all the fields. A figure keeps its own, so it cannot share one. */
  readonly sharedScale?: boolean;
}

const MAP_OPTIONS = [...SHADING_OPTIONS, ...SELECTION_OPTIONS];
export const FIELD_OPTIONS = [...new Set([...MAP_OPTIONS, ...LINE_OPTIONS])];
const PROFILE_SIZE = { width: 580, height: 480 };

/** A map, section, line or profile, by the axes that the field has. */
export function fieldPanel(patch: Patch, options: FieldPlotOptions, mostCells?: number): Panel {
  const { length } = keptAxes(patch.region);
  if (length === 2) return shadedPanel(patch, options, mostCells);
  if (length === 1) return curvesPanel(new Field(patch), options);
  const labels = {
    title: patch.name,
    details: [...placeOf(patch), ...timeOf(patch)],
    x: '',
    y: withUnit(patch.name, patch.unit),
  };
  const panel = linePanel(
    [{ label: patch.name, x: [0], y: [wetValues(patch)[0] ?? null], style: 'markers' }],
    labels,
    options,
  );
  return { ...panel, xaxis: { ...panel.xaxis, showticklabels: false, ticks: '', showgrid: false } };
}

export function plotField(field: Field, options: FieldPlotOptions = {}): Figure {
  checkNames('plot', options, FIELD_OPTIONS);
  const view = usualView(selected(field, options));
  const isProfile = keptAxes(view.region).join() === 'z';
  return compose([fieldPanel(view, options)], { ...(isProfile && PROFILE_SIZE), ...options });
}

export function plotGrid(grid: Grid, options: FieldPlotOptions = {}): Figure {
  return plotField(grid.depth.rename(grid.fluid === 'ocean' ? 'depth' : 'pressure thickness'), options);
}

/** A field from above: its first level, unless z or k chooses another. */
export function map(field: Field, options: MapOptions = {}): Figure {
  checkNames('plot.map', options, MAP_OPTIONS);
  return compose([shadedPanel(mapView(selected(field, options)), options)], options);
}

/** A vertical slice at the given x, y, i or j, or along x through the middle. */
export function section(field: Field, options: MapOptions = {}): Figure {
  checkNames('plot.section', options, MAP_OPTIONS);
  return compose([shadedPanel(sectionView(selected(field, options)), options)], options);
}

function withFields(curves: Curves | Curve, change: (field: Field) => Field): Curves {
  return curveList(curves).map((curve) => (curve.y instanceof Field ? { ...curve, y: change(curve.y) } : curve));
}

/** Fields with one axis, arrays and functions, together. */
export function lines(curves: Curves | Curve, options: LineOptions & Selection = {}): Figure {
  checkNames('plot.lines', options, [...LINE_OPTIONS, ...SELECTION_OPTIONS]);
  return compose(
    [
      curvesPanel(
        withFields(curves, (field) => new Field(selected(field, options))),
        options,
      ),
    ],
    options,
  );
}

/** Fields against z: in the column selected, or else averaged over each level. */
export function profile(curves: Curves | Curve, options: LineOptions & Selection = {}): Figure {
  checkNames('plot.profile', options, [...LINE_OPTIONS, ...SELECTION_OPTIONS]);
  const column = (field: Field): Field => {
    const part = new Field(selected(field, options));
    if (!part.axes.includes('z')) throw new InputError(`A profile needs levels, but ${field.name} has no z axis.`);
    return part.axes.length > 1 ? part.average(part.axes.slice(0, -1)) : part;
  };
  return compose([curvesPanel(withFields(curves, column), options)], { ...PROFILE_SIZE, ...options });
}

export function commonScale(patches: readonly Patch[], options: ColorOptions): ColorScale {
  const extents = patches.map(wetValues).flatMap((values) => (values.some(Number.isFinite) ? extentOf(values) : []));
  return colorScale(extents, options, patches[0]?.unit);
}

/** One colour scale for several fields, and one set of levels for their own contours. */
export function commonShading(patches: readonly Patch[], options: ShadingOptions): ShadingOptions {
  const ownContours = (options.contours ?? options.levels !== undefined) === true;
  const { range } = commonScale(patches, { colors: 'sequential' });
  return { ...commonScale(patches, options), contourRuns: ownContours ? levelRuns(range, options.levels) : undefined };
}

function sharedScaleOf(views: readonly (Patch | Figure)[], options: ShadingOptions): ShadingOptions {
  const patches = views.filter((view): view is Patch => !(view instanceof Figure));
  if (patches.length === 0 || views.some((view) => view instanceof Figure && view.data.some(colorBarOf))) {
    throw new InputError(
      'sharedScale colours fields, but a figure has its scale already. ' +
        'Pass the fields themselves, or give each figure the same range.',
    );
  }
  return commonShading(patches, options);
}

/** Fields and figures side by side. */
export function panels(items: readonly (Field | Figure)[], options: PanelOptions = {}): Figure {
  checkNames('plot.panels', options, [...FIELD_OPTIONS, 'columns', 'sharedScale']);
  const views = checkList('plot.panels', items).map((item) =>
    item instanceof Figure ? item : usualView(selected(item, options)),
  );
  const scale = options.sharedScale ? sharedScaleOf(views, options) : {};
  const each = { ...options, ...scale, title: items.length === 1 ? options.title : undefined };
  const mostCells = MAX_CELLS / Math.min(items.length, 3);
  return compose(
    views.flatMap((view) => (view instanceof Figure ? panelsOf(view) : fieldPanel(view, each, mostCells))),
    options,
  );
}

/** Two fields on one scale, and the first minus the second on a scale of its own. */
export function difference(
  a: Field,
  b: Field,
  options: FieldPlotOptions & { readonly labels?: readonly [string, string]; readonly columns?: number } = {},
): Figure {
  checkNames('plot.difference', options, [...FIELD_OPTIONS, 'labels', 'columns']);
  const usual = [patchOf('The first argument', a).name, patchOf('The second argument', b).name];
  const [first, second] = options.labels ?? (usual[0] === usual[1] ? [`${a.name} (a)`, `${b.name} (b)`] : usual);
  const gap = new Field({ ...a.subtract(b).patch, name: 'difference', time: a.time === b.time ? a.time : undefined });
  const views = [a.rename(first), b.rename(second), gap].map((field) => usualView(selected(field, options)));
  const each = { ...options, title: undefined };
  const gapPanel = fieldPanel(
    views[2],
    { ...each, range: undefined, yRange: undefined, logY: false, colors: 'diverging' },
    MAX_CELLS / 3,
  );
  if (keptAxes(views[0].region).length === 1) {
    return compose(
      [
        curvesPanel(
          views.slice(0, 2).map((view) => new Field(view)),
          each,
        ),
        gapPanel,
      ],
      options,
    );
  }
  const shared = { ...each, ...commonShading(views.slice(0, 2), options) };
  return compose([...views.slice(0, 2).map((view) => fieldPanel(view, shared, MAX_CELLS / 3)), gapPanel], options);
}
