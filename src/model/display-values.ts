/** Importing this lets fields and grids show themselves in a notebook and in Node's console. */
import { inspect } from 'node:util';
import { axisName } from '../grid/analysis/describe.js';
import { axisCoordinate, axisUnit, cellCount } from '../grid/analysis/region.js';
import { Field } from '../grid/field.js';
import { Grid } from '../grid/grid.js';
import { DISPLAY } from '../plot/figure.js';
import { extentOf, scaleFor } from '../plot/labels.js';
import { plot } from '../plot/plot.js';
import type { Axis } from '../stencil/position.js';
import { escapeHtml, formatNumber } from '../text.js';

type Bundle = Record<string, unknown>;

function fieldBundle(field: Field): Bundle {
  const isPoint = field.shape.every((count) => count === 1);
  return { ...(!isPoint && plot(field)[DISPLAY]()), 'text/plain': field.toString() };
}

function span(values: Iterable<number>, unit: string): string {
  const [low, high] = extentOf(values);
  const scale = scaleFor(unit, Math.max(-low, high));
  return `${[...new Set([low, high].map((end) => formatNumber(end / scale.size, 4)))].join(' to ')} ${scale.unit}`;
}

function horizontalRow(grid: Grid, axis: Exclude<Axis, 'z'>): string[] {
  const [edge, count] = [axisCoordinate(grid, axis, true), cellCount(grid, axis)];
  const { floor, surface } = grid.topography.ends[axis === 'x' ? 'u' : 'v'];
  const onSeam = (n: number): boolean => (axis === 'x' ? n % grid.nx === 0 : n < grid.nx);
  const sides = surface.some((r, n) => onSeam(n) && r > floor[n]) ? 'periodic' : 'closed';
  const extent = grid.kind === 'curvilinear' ? [] : [span([edge(0), edge(count)], axisUnit(grid, axis))];
  const widths = span(grid.columns(grid.horizontal[axis === 'x' ? 'dxF' : 'dyF']), 'm');
  return [axisName(grid, axis), [`${count} cells of ${widths}`, ...extent, sides].join(', ')];
}

function gridBundle(grid: Grid): Bundle {
  const [{ drF, rF, unit }, { floor, surface }] = [grid.vertical, grid.topography.ends.c];
  const depths = surface.map((r, n) => r - floor[n]).filter((depth) => depth > 0);
  const rows = [
    horizontalRow(grid, 'x'),
    horizontalRow(grid, 'y'),
    [axisName(grid, 'z'), `${grid.nr} level${grid.nr > 1 ? 's' : ''} of ${span(drF, unit)}, ${span(rF, unit)}`],
    ['columns', `${depths.length} of ${grid.nx * grid.ny} open, ${span(depths, unit)} deep`],
  ];
  const body = rows.map(
    ([name, text]) => `<tr><th>${escapeHtml(name)}</th><td style="text-align:left">${escapeHtml(text)}</td></tr>`,
  );
  return {
    'text/html': `<p><b>${escapeHtml(grid.toString())}</b></p><table>${body.join('')}</table>`,
    'text/plain': grid.toString(),
  };
}

function teach<T extends object>(prototype: T, bundle: (value: T) => Bundle): void {
  const method = (f: (value: T) => unknown): PropertyDescriptor => ({
    configurable: true,
    value(this: T) {
      return f(this);
    },
  });
  Object.defineProperties(prototype, { [DISPLAY]: method(bundle), [inspect.custom]: method(String) });
}

teach(Field.prototype, fieldBundle);
teach(Grid.prototype, gridBundle);
