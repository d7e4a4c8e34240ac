/** Where the cells of a horizontal grid lie on a map. */
import { axisUnit, type Points } from '../grid/analysis/region.js';
import { RADIANS_PER_DEGREE } from '../grid/horizontal.js';
import type { PlotlyObject } from './figure.js';
import { extentOf, scaleFor, withUnit } from './labels.js';
import { filledAxis } from './panel.js';
import { rulerFor } from './ruler.js';

export type Point = readonly [number, number];

export interface Chart {
  readonly xaxis: PlotlyObject;
  readonly yaxis: PlotlyObject;
  readonly curved: boolean;
  readonly geographic: boolean;
  /** The place of a point given in cells. A longitude is taken within half a turn of `near`. */
  place(i: number, j: number, near?: number): Point;
}

/** Beyond these ratios of height to width, a map is stretched so that it can be read. */
const [FLATTEST, TALLEST] = [1 / 6, 3];

type Projection = Pick<Chart, 'place'> & { titles: string[] };

function rectangular(points: Points): Projection {
  const [x, y] = [rulerFor(points, 'x'), rulerFor(points, 'y')];
  return { titles: [x.title, y.title], place: (i, j) => [x.at(i), y.at(j)] };
}

/** Bilinear between the corners of each cell. */
function curvilinear({ grid }: Points): Projection {
  const { xG, yG, xC, geographic, nx, ny } = grid.horizontal;
  const [west, east] = extentOf(grid.columns(xG));
  const { size, unit } = scaleFor(axisUnit(grid, 'x'), east - west);
  const toward = (x: number, near: number): number => (geographic ? x - 360 * Math.round((x - near) / 360) : x);
  const middle = xC(nx >> 1, ny >> 1);
  return {
    titles: geographic ? ['longitude (°E)', 'latitude (°N)'] : [withUnit('x', unit), withUnit('y', unit)],
    place(column, row, near = middle) {
      const [i, j] = [Math.min(Math.floor(column), nx - 1), Math.min(Math.floor(row), ny - 1)];
      const [s, t] = [column - i, row - j];
      const blend = (f: (i: number, j: number) => number): number =>
        (1 - t) * ((1 - s) * f(i, j) + s * f(i + 1, j)) + t * ((1 - s) * f(i, j + 1) + s * f(i + 1, j + 1));
      const x = blend((m, n) => toward(xG(m, n), xC(i, j)));
      return [toward(x, near) / size, blend(yG) / size];
    },
  };
}

/** A map of the part of a grid between these edges, with distances in their true proportion. */
export function chartOf(points: Points, columns: readonly number[], rows: readonly number[]): Chart {
  const [curved, { geographic }] = [points.grid.kind === 'curvilinear', points.grid.horizontal];
  const { place, titles } = (curved ? curvilinear : rectangular)(points);
  const corners = rows.flatMap((j) => columns.map((i) => place(i, j)));
  const [x, y] = [0, 1].map((n) => extentOf(corners.map((corner) => corner[n])));
  const ratio = geographic ? 1 / Math.cos(((y[0] + y[1]) / 2) * RADIANS_PER_DEGREE) : 1;
  const plainAspect = (y[1] - y[0]) / (x[1] - x[0]);
  const scaleratio = Math.min(Math.max(ratio, FLATTEST / plainAspect), TALLEST / plainAspect);
  return {
    place,
    curved,
    geographic,
    xaxis: filledAxis(titles[0], x),
    yaxis: { ...filledAxis(titles[1], y), scaleanchor: 'x', scaleratio },
  };
}
