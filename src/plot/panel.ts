/** One pair of axes with what is drawn in it, and its room on the page. */
import { INK, RULE } from './colors.js';
import type { PlotlyObject } from './figure.js';
import { readable } from './labels.js';

/** All text is marked up for plotly already. Traces, annotations and shapes refer to the axes 'x' and 'y'. */
export interface Panel {
  title: string;
  traces: PlotlyObject[];
  xaxis: PlotlyObject;
  yaxis: PlotlyObject;
  annotations?: PlotlyObject[];
  shapes?: PlotlyObject[];
}

export interface FigureOptions {
  readonly title?: string;
  /** In pixels. */
  readonly width?: number;
  readonly height?: number;
}

export const FIGURE_OPTIONS = ['title', 'width', 'height'];

export function axis(title: string, more: PlotlyObject = {}): PlotlyObject {
  const frame = { showline: true, mirror: true, linecolor: INK, ticks: 'outside', ticklen: 4, zeroline: false };
  const text = {
    title: { text: title, standoff: 8, font: { size: 13 } },
    tickfont: { size: 11 },
    exponentformat: 'power',
  };
  return { ...text, ...frame, gridcolor: RULE, ...more };
}

/** An axis that its cells fill from end to end. */
export function filledAxis(title: string, range: readonly number[]): PlotlyObject {
  return axis(title, { range: [...range], showgrid: false, constrain: 'domain' });
}

/** Height over width, where the axes are tied to each other. */
export function aspectOf({ xaxis, yaxis }: Panel): number | undefined {
  if (!yaxis.scaleanchor || !xaxis.range || !yaxis.range) return undefined;
  return Math.abs((yaxis.range[1] - yaxis.range[0]) / (xaxis.range[1] - xaxis.range[0])) * (yaxis.scaleratio ?? 1);
}

export function colorBarOf(trace: PlotlyObject): PlotlyObject | undefined {
  return trace.showscale === false ? undefined : (trace.colorbar ?? trace.marker?.colorbar);
}

/** The width in pixels of the longest of some texts, near enough. */
export function textWidth(texts: readonly unknown[], size: number): number {
  const lengths = texts.flatMap((text) => readable(String(text)).map((line) => line.length));
  return 0.58 * size * lengths.reduce((a, b) => Math.max(a, b), 0);
}

export interface Room {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  readonly legendBelow: boolean;
}

export const AXIS_ROOM = 54;
const [LEGEND_LINE, WIDEST_SIDE_LEGEND] = [20, 230];

/** Powers of ten, many digits or a title along the bar take more room. */
function colorBarRoom(trace: PlotlyObject): number {
  const [low, high] = [trace.zmin ?? trace.marker?.cmin, trace.zmax ?? trace.marker?.cmax];
  const size = Math.max(-low, high);
  const isBrief = size >= 0.02 && size < 1e4 && high - low > size / 100;
  return (isBrief ? 70 : 96) + (colorBarOf(trace)?.title?.side === 'top' ? 0 : 14);
}

/** The pixels that panels need around their axes. A legend goes to the right if there is room for it there. */
export function roomAround(panels: readonly Panel[], columns: number, ownLegends: boolean): Room {
  const traces = panels.flatMap((panel) => panel.traces);
  const entries = panels.map((panel) =>
    panel.traces.filter((trace) => ownLegends && trace.showlegend).map((trace) => trace.name),
  );
  const legendLines = Math.max(...entries.map((names) => names.length));
  const legendWidth = legendLines > 0 ? 66 + textWidth(entries.flat(), 12) : 0;
  const bars = traces.filter(colorBarOf).map(colorBarRoom);
  const hasBar = bars.length > 0;
  const legendBelow = columns > 1 || hasBar || legendWidth > WIDEST_SIDE_LEGEND;
  const categories = panels.flatMap(({ yaxis }) => yaxis.ticktext ?? []);
  const titleLines = Math.max(...panels.map(({ title }) => (title === '' ? 0 : readable(title).length)));
  return {
    left: panels.every(({ yaxis }) => yaxis.visible === false)
      ? 12
      : Math.max(panels.every(aspectOf) ? 72 : 84, 20 + textWidth(categories, 12)),
    right: hasBar ? Math.max(...bars) : Math.max(22, legendBelow ? 0 : legendWidth),
    top: 16 + 20 * titleLines,
    bottom: AXIS_ROOM + (legendBelow && legendLines > 0 ? 12 + LEGEND_LINE * legendLines : 0),
    legendBelow,
  };
}
