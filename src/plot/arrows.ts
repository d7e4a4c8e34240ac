/** Arrows for a horizontal vector, with a key. */
import { checkVector, interpolate } from '../grid/analysis/calculus.js';
import { checkSameRegion } from '../grid/analysis/compatible.js';
import { wetness } from '../grid/analysis/measure.js';
import { indexer, type Patch, type Region, type Span } from '../grid/analysis/region.js';
import { formatNumber } from '../text.js';
import type { Chart, Point } from './chart.js';
import { INK } from './colors.js';
import type { PlotlyObject } from './figure.js';
import { extentOf, plain, roundUp } from './labels.js';
import { pathTrace } from './shapes.js';

const ARROWS_ALONG = 22;

/** Both components on cell centres. */
export function centredVector(u: Patch, v: Patch): Patch[] {
  if (u.position === 'c' && v.position === 'c') checkSameRegion(u, v);
  else checkVector('A vector', [u, v]);
  return [interpolate(u, 'c'), interpolate(v, 'c')];
}

function everyNth({ first, count }: Span, wanted: number): number[] {
  const stride = Math.ceil(count / Math.max(wanted, 3));
  const skipped = Math.floor(((count - 1) % stride) / 2);
  return Array.from({ length: Math.ceil(count / stride) }, (_, n) => first + skipped + n * stride);
}

/** The lengths on the map of the middle row and the middle column, in units of its x axis. */
function midlines({ x, y }: Region, chart: Chart): number[] {
  const length = ({ first, count }: Span, place: (n: number, near?: number) => Point): number => {
    let sum = 0;
    for (let n = first; n < first + count; n++) {
      const from = place(n);
      const to = place(n + 1, from[0]);
      sum += Math.hypot(to[0] - from[0], (to[1] - from[1]) * chart.yaxis.scaleratio);
    }
    return sum;
  };
  const [i, j] = [x.first + x.count / 2, y.first + y.count / 2];
  return [length(x, (n, near) => chart.place(n, j, near)), length(y, (n, near) => chart.place(i, n, near))];
}

/** The components lie on cell centres, along the grid's axes. They turn as those axes do on the map. */
export function arrows([u, v]: Patch[], chart: Chart, color: string): { trace: PlotlyObject; key: PlotlyObject[] } {
  const [{ range }, ratio] = [chart.xaxis, chart.yaxis.scaleratio as number];
  const [width, height] = [range[1] - range[0], (chart.yaxis.range[1] - chart.yaxis.range[0]) * ratio];
  const side = Math.max(width, height);
  const [alongI, alongJ] = midlines(u.region, chart);
  const [columns, rows] = [
    everyNth(u.region.x, (ARROWS_ALONG * alongI) / side),
    everyNth(u.region.y, (ARROWS_ALONG * alongJ) / side),
  ];
  const [at, wet] = [indexer(u.region), wetness(u)];
  const vectors = rows
    .flatMap((j) => columns.map((i) => ({ i, j, n: at(i, j, u.region.z.first) })))
    .filter(({ n }) => wet[n] > 0)
    .map(({ i, j, n }) => {
      const centre = chart.place(i + 0.5, j + 0.5);
      const direction = (di: number, dj: number): Point => {
        const [from, to] = [-0.5, 0.5].map((s) => chart.place(i + 0.5 + s * di, j + 0.5 + s * dj, centre[0]));
        const [dx, dy] = [to[0] - from[0], (to[1] - from[1]) * ratio];
        return [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)];
      };
      const [a, b] = [direction(1, 0), direction(0, 1)];
      return { centre, east: u.values[n] * a[0] + v.values[n] * b[0], north: u.values[n] * a[1] + v.values[n] * b[1] };
    });
  const fastest = extentOf(vectors.map(({ east, north }) => Math.hypot(east, north)))[1];
  const longest = Math.min(1.3 * Math.max(alongI / columns.length, alongJ / rows.length), side / 8);
  const paths = vectors.flatMap(({ centre: [x, y], east, north }) => {
    const speed = Math.hypot(east, north);
    if (!(speed > fastest / 100 && speed <= fastest)) return [];
    const length = (longest * speed) / fastest;
    const head = Math.min(0.5 * length, side / 60);
    const point = (ahead: number, left: number): Point => [
      x + (ahead * east - left * north) / speed,
      y + (ahead * north + left * east) / speed / ratio,
    ];
    const [tip, barb] = [point(length / 2, 0), length / 2 - head];
    return [[point(-length / 2, 0), tip, point(barb, 0.4 * head), tip, point(barb, -0.4 * head)]];
  });
  const trace = pathTrace(paths, { name: 'arrows', line: { color, width: 1.1, simplify: false } });
  if (fastest === 0) return { trace, key: [] };
  const speed = roundUp(fastest / 2);
  const tip = range[1] - width / 100;
  const key = {
    ...{ name: 'key', text: plain(`${formatNumber(speed)} ${u.unit}`), font: { size: 11 }, xanchor: 'right' },
    ...{
      xref: 'x',
      x: tip,
      axref: 'x',
      ax: tip - (longest * speed) / fastest,
      yref: 'y domain',
      y: 0,
      ay: 0,
      yshift: -36,
    },
    ...{ arrowcolor: INK, arrowwidth: 1.1, arrowhead: 2 },
  };
  return { trace, key: [key] };
}
