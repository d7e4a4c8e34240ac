/** Lines and filled outlines as plotly traces. */
import type { Chart, Point } from './chart.js';
import type { PlotlyObject } from './figure.js';
import { rounded } from './labels.js';
import type { Sheet } from './sheet.js';

/** Many separate paths in one trace. */
export function pathTrace(paths: readonly (readonly Point[])[], style: PlotlyObject): PlotlyObject {
  const along = (n: number): (number | null)[] =>
    rounded(paths.flatMap((path) => [...path.map((point) => point[n]), null]));
  return { type: 'scatter', mode: 'lines', x: along(0), y: along(1), hoverinfo: 'skip', ...style };
}

/** The thin edge in the same colour closes the hairline gaps between neighbours. */
export function filledTrace(outlines: readonly (readonly Point[])[], color: string, name?: string): PlotlyObject {
  const closed = outlines.map((outline) => [...outline, outline[0]]);
  return pathTrace(closed, { name, fill: 'toself', fillcolor: color, line: { color, width: 0.6, simplify: false } });
}

/** The outline of each run of chosen blocks along a row. Only a curved run needs more than its four corners. */
export function runOutlines(sheet: Sheet, chart: Chart, chosen: (value: number | null) => boolean): Point[][] {
  const [x, y, { curved }] = [sheet.columns.edges, sheet.rows.edges, chart];
  const outlines: Point[][] = [];
  sheet.values.forEach((row, j) => {
    const longitude = (i: number): number => chart.place(sheet.columns.points[i], sheet.rows.points[j])[0];
    const jumps = (i: number): boolean => curved && chart.geographic && Math.abs(longitude(i) - longitude(i - 1)) > 180;
    for (let start = 0, end = 1; start < row.length; start = end++) {
      if (!chosen(row[start])) continue;
      while (end < row.length && chosen(row[end]) && !jumps(end)) end++;
      const edges = curved ? x.slice(start, end + 1) : [x[start], x[end]];
      const side = (at: number): Point[] =>
        edges.map((edge, n) => chart.place(edge, at, curved ? longitude(Math.min(start + n, end - 1)) : undefined));
      outlines.push([...side(y[j]), ...side(y[j + 1]).reverse()]);
    }
  });
  return outlines;
}
