/** Where the cells of a horizontal grid lie on a map. */
import { axisUnit, type Points } from '../grid/analysis/region.js';
import type { Grid } from '../grid/grid.js';
import { RADIANS_PER_DEGREE, type ColumnFunction } from '../grid/horizontal.js';
import type { PlotlyObject } from './figure.js';
import { extentOf, scaleFor, withUnit } from './labels.js';
import { filledAxis } from './panel.js';
import { rulerFor } from './ruler.js';

export type Point = readonly [number, number];

export interface Chart {
  readonly xaxis: PlotlyObject;
  readonly yaxis: PlotlyObject;
  readonly curved: boolean;
  /** True if the map's axes are longitude and latitude. */
  readonly geographic: boolean;
  /** The place of a point given in cells. A longitude is taken within half a turn of `near`. */
  place(i: number, j: number, near?: number): Point;
}

/** Beyond these ratios of height to width, a map is stretched so that it can be read. */
const [FLATTEST, TALLEST] = [1 / 6, 3];

/** A curvilinear grid that comes this near one pole is seen from above that pole. */
const POLAR_LATITUDE = 84;

type Projection = Pick<Chart, 'place' | 'geographic'> & { titles: string[] };

function rectangular(points: Points): Projection {
  const [x, y] = [rulerFor(points, 'x'), rulerFor(points, 'y')];
  return {
    geographic: points.grid.horizontal.geographic,
    titles: [x.title, y.title],
    place: (i, j) => [x.at(i), y.at(j)],
  };
}

/** A value anywhere in the cell (i, j), from its four corners. */
function bilinear(corner: ColumnFunction, { nx, ny }: Grid, column: number, row: number): number {
  const [i, j] = [Math.min(Math.floor(column), nx - 1), Math.min(Math.floor(row), ny - 1)];
  const [s, t] = [column - i, row - j];
  const along = (n: number): number => (1 - s) * corner(i, n) + s * corner(i + 1, n);
  return (1 - t) * along(j) + t * along(j + 1);
}

/** Distances and bearings from the pole are true. The meridian 0 points to the right. */
function polar(grid: Grid, hemisphere: number): Projection {
  const { xG, yG, radius } = grid.horizontal;
  const distance: ColumnFunction = (i, j) => ((90 - hemisphere * yG(i, j)) * RADIANS_PER_DEGREE * radius) / 1000;
  const x: ColumnFunction = (i, j) => distance(i, j) * Math.cos(xG(i, j) * RADIANS_PER_DEGREE);
  const y: ColumnFunction = (i, j) => hemisphere * distance(i, j) * Math.sin(xG(i, j) * RADIANS_PER_DEGREE);
  return {
    geographic: false,
    titles: ['0°E', hemisphere > 0 ? '90°E' : '90°W'].map((meridian) => `from the pole toward ${meridian} (km)`),
    place: (i, j) => [bilinear(x, grid, i, j), bilinear(y, grid, i, j)],
  };
}

function curvilinear({ grid }: Points): Projection {
  const { xG, yG, xC, geographic, nx, ny } = grid.horizontal;
  const [[west, east], [south, north]] = [extentOf(grid.columns(xG)), extentOf(grid.columns(yG))];
  if (geographic && south > -30 && north > POLAR_LATITUDE) return polar(grid, 1);
  if (geographic && north < 30 && south < -POLAR_LATITUDE) return polar(grid, -1);
  const { size, unit } = scaleFor(axisUnit(grid, 'x'), east - west);
  const toward = (x: number, near: number): number => (geographic ? x - 360 * Math.round((x - near) / 360) : x);
  const middle = xC(nx >> 1, ny >> 1);
  return {
    geographic,
    titles: geographic ? ['longitude (°E)', 'latitude (°N)'] : [withUnit('x', unit), withUnit('y', unit)],
    place(i, j, near = middle) {
      const centre = xC(Math.min(Math.floor(i), nx - 1), Math.min(Math.floor(j), ny - 1));
      const x = bilinear((m, n) => toward(xG(m, n), centre), grid, i, j);
      return [toward(x, near) / size, bilinear(yG, grid, i, j) / size];
    },
  };
}

/** A map of the part of a grid between these edges, with distances in their true proportion. */
export function chartOf(points: Points, columns: readonly number[], rows: readonly number[]): Chart {
  const curved = points.grid.kind === 'curvilinear';
  const { place, titles, geographic } = (curved ? curvilinear : rectangular)(points);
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
