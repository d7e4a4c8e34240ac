/** Land, drawn over a field so that coasts and floors lie where the model has them. */
import { levelOf, wetness } from '../grid/analysis/measure.js';
import type { Patch } from '../grid/analysis/region.js';
import type { Axis } from '../stencil/position.js';
import type { Chart, Point } from './chart.js';
import { LAND } from './colors.js';
import type { PlotlyObject } from './figure.js';
import { blocksAlong, rulerFor } from './ruler.js';
import { filledTrace, runOutlines } from './shapes.js';
import { cellsUnder, sheetOf } from './sheet.js';

/** A block of a thinned map is land if most of it is. */
export function mapLand(patch: Patch, chart: Chart, limit: number): PlotlyObject[] {
  const cells = cellsUnder(patch);
  const wet = wetness(cells);
  const sheet = sheetOf(
    { ...cells, values: wet },
    limit,
    wet.map(() => 1),
  );
  const outlines = runOutlines(sheet, chart, (share) => share! < 0.5);
  return outlines.length > 0 ? [filledTrace(outlines, LAND, 'land')] : [];
}

/** The floor and the ground cut through partial cells. Where columns are merged, the longest shows. */
export function sectionLand(patch: Patch, axis: Axis, stride: number): PlotlyObject[] {
  const [cells, { grid, region }] = [cellsUnder(patch), patch];
  const { floor, surface } = grid.topography.ends[levelOf(cells.position) as 'c' | 'u' | 'v'];
  const [along, vertical, blocks] = [rulerFor(patch, axis), rulerFor(patch, 'z'), blocksAlong(cells, axis, stride)];
  const [top, bottom] = [grid.vertical.rF[0], grid.vertical.rF[grid.nr]];
  const other = region[axis === 'x' ? 'y' : 'x'];
  const wetColumns = blocks.members.map((block) =>
    block
      .flatMap((n) =>
        Array.from({ length: other.count }, (_, m) =>
          axis === 'x' ? n + grid.nx * (other.first + m) : other.first + m + grid.nx * n,
        ),
      )
      .filter((column) => surface[column] > floor[column]),
  );
  const floors = wetColumns.map((columns) => columns.reduce((r, column) => Math.min(r, floor[column]), top));
  const grounds = wetColumns.map((columns) =>
    columns.reduce((r, column) => Math.max(r, surface[column]), columns.length ? bottom : top),
  );
  const outline = (ends: number[], base: number): Point[][] => {
    if (ends.every((r) => r === base)) return [];
    const steps = ends.flatMap((r, n) => [n, n + 1].map((edge) => [blocks.edges[edge], r]));
    const corners = [[blocks.edges[0], base], ...steps, [blocks.edges.at(-1)!, base]];
    const turns = corners.filter(([, r], n) => corners[n - 1]?.[1] !== r || corners[n + 1]?.[1] !== r);
    return [turns.map(([edge, r]) => [along.at(edge), r / vertical.size])];
  };
  const outlines = [...outline(floors, bottom), ...outline(grounds, top)];
  return outlines.length > 0 ? [filledTrace(outlines, LAND, 'land')] : [];
}
