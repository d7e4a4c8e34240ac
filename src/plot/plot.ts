/** `plot`, and every kind of figure as one of its members. */
import { describeValue } from '../checks.js';
import { isTable, type Table } from '../diagnostics/table.js';
import { InputError } from '../errors.js';
import { keptAxes } from '../grid/analysis/region.js';
import { Field } from '../grid/field.js';
import { Grid } from '../grid/grid.js';
import { cGrid } from './c-grid.js';
import { animation, hovmoeller } from './evolution.js';
import { difference, lines, map, panels, plotField, plotGrid, profile, section } from './fields.js';
import type { FieldPlotOptions, PanelOptions } from './fields.js';
import type { Figure } from './figure.js';
import { plane } from './plane.js';
import { matrix, residuals, spectrum } from './solvers.js';
import {
  budget,
  hasTable,
  numericColumns,
  series,
  type BudgetOptions,
  type HasTable,
  type SeriesOptions,
} from './tables.js';
import { selected, usualView } from './view.js';

export { Figure } from './figure.js';

/** A map, section, line or profile, by the axes that the field has; of three axes, the first level. For a grid, its depth. */
function plotAnything(subject: Field | Grid, options?: FieldPlotOptions): Figure;
/** Fields with one axis as lines together; anything else side by side. */
function plotAnything(subjects: readonly (Field | Figure)[], options?: PanelOptions): Figure;
/** A time series; or bars, if the first column holds names and there is no time. */
function plotAnything(table: Table, options?: SeriesOptions): Figure;
/** A bar for each term. */
function plotAnything(budget: HasTable, options?: BudgetOptions): Figure;
function plotAnything(subject: unknown, options: object = {}): Figure {
  if (subject instanceof Field) return plotField(subject, options);
  if (subject instanceof Grid) return plotGrid(subject, options);
  if (hasTable(subject)) return budget(subject, options);
  if (isTable(subject)) {
    const numeric = numericColumns(subject);
    const isSeries = numeric.includes('time') || numeric.includes(subject.columnNames()[0]) || 'x' in options;
    return isSeries ? series(subject, options as SeriesOptions) : budget(subject, options);
  }
  if (Array.isArray(subject) && typeof subject[0] !== 'number') {
    const isLine = (item: unknown): boolean =>
      item instanceof Field && keptAxes(usualView(selected(item, options)).region).length === 1;
    return subject.every(isLine) && !('columns' in options) ? lines(subject, options) : panels(subject, options);
  }
  throw new InputError(
    `plot takes a field, a list of fields, a table, a budget or a grid; found ${describeValue(subject)}. ` +
      'For arrays and functions, use plot.lines.',
  );
}

/**
 * Draws a field, a list of fields, a table, a budget or a grid. For other figures use its members: map, section,
 * profile, lines, series, hovmoeller, animation, panels, difference, residuals, matrix, spectrum, budget, plane, cGrid.
 */
export const plot = Object.assign(plotAnything, {
  map,
  section,
  profile,
  lines,
  series,
  hovmoeller,
  animation,
  panels,
  difference,
  residuals,
  matrix,
  spectrum,
  budget,
  plane,
  cGrid,
});
