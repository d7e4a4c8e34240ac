/** Panels laid out as one figure, and a figure taken apart again. */
import { isDeepStrictEqual } from 'node:util';
import { checkNumber, between, wholeNumber } from '../checks.js';
import { INK } from './colors.js';
import { Figure, type PlotlyObject } from './figure.js';
import { plain } from './labels.js';
import { aspectOf, AXIS_ROOM, colorBarOf, roomAround, textWidth } from './panel.js';
import type { FigureOptions, Panel, Room } from './panel.js';

const FONT = { family: '"Open Sans", "DejaVu Sans", Arial, sans-serif', size: 13, color: INK };
const PAGE_WIDTHS = [720, 880, 980];
const SIZES = between(200, 4000);
const FOOTER = 30;

/** The width and height of each panel's axes, in pixels. */
function frameSize(panels: Panel[], room: Room, columns: number, rows: number, options: FigureOptions): number[] {
  const pageWidth = options.width ?? PAGE_WIDTHS[columns - 1] ?? 330 * columns;
  const width = Math.max(60, pageWidth / columns - room.left - room.right);
  if (options.height) return [width, Math.max(60, options.height / rows - room.top - room.bottom)];
  const aspects = panels.map(aspectOf);
  const bars = Math.max(...panels.map(({ yaxis }) => yaxis.ticktext?.length ?? 0));
  const usual = bars > 0 ? Math.max(120, 30 * bars) : columns > 1 ? 240 : rows > 1 ? 170 : 310;
  if (aspects.includes(undefined)) return [width, usual];
  const aspect = Math.max(...(aspects as number[]));
  const height = Math.min(width * aspect, rows > 1 ? 280 : 390);
  return [options.width ? width : height / aspect, height];
}

/** Points the references of an annotation or shape at another pair of axes. */
function rebind(item: PlotlyObject, suffix: string): PlotlyObject {
  const keys = ['xref', 'yref', 'axref', 'ayref'].filter((key) => /^[xy]/.test(item[key] ?? ''));
  return { ...item, ...Object.fromEntries(keys.map((key) => [key, item[key].replace(/^([xy])\d*/, `$1${suffix}`)])) };
}

function titleAnnotation(text: string): PlotlyObject {
  const place = { xref: 'x domain', yref: 'y domain', x: 0, y: 1, xanchor: 'left', yanchor: 'bottom', yshift: 4 };
  return { name: 'title', text, ...place, align: 'left', showarrow: false, font: { size: 14 } };
}

/** True if several panels have the very same legend, and it is short enough for one line. */
function haveOneLegend(panels: Panel[], pageWidth: number): boolean {
  const [first, ...others] = panels.map(({ traces }) =>
    traces.filter((trace) => trace.showlegend).map(({ name, mode, line, marker }) => ({ name, mode, line, marker })),
  );
  const width = first.reduce((sum, { name }) => sum + 50 + textWidth([name], 12), 0);
  return (
    others.length > 0 &&
    width > 0 &&
    width < pageWidth - 200 &&
    others.every((other) => isDeepStrictEqual(other, first))
  );
}

/** A single panel carries the figure's title itself. With several, `options.title` stands above them all. */
export function compose(panels: Panel[], options: FigureOptions & { readonly columns?: number } = {}): Figure {
  for (const name of ['width', 'height'] as const)
    if (options[name] !== undefined) checkNumber(name, options[name], SIZES);
  const usualColumns = panels.length === 3 && panels.every((panel) => (aspectOf(panel) ?? 0) > 0.7) ? 3 : 2;
  const columns = Math.min(panels.length, checkNumber('columns', options.columns ?? usualColumns, wholeNumber(1, 12)));
  const [rows, single] = [Math.ceil(panels.length / columns), panels.length === 1];
  const footer = haveOneLegend(panels, options.width ?? PAGE_WIDTHS[0]) ? FOOTER : 0;
  const room = roomAround(panels, columns, footer === 0);
  const title = single ? panels[0].title : plain(options.title ?? '');
  const banner = single || title === '' ? 0 : 32;
  const [width, height] = frameSize(panels, room, columns, rows, {
    ...options,
    height: options.height && options.height - banner - footer,
  });
  // Narrow axes leave room for a long title at their right.
  const overhang = Math.min(
    400,
    Math.max(
      0,
      textWidth(
        panels.map((panel) => panel.title),
        12,
      ) +
        12 -
        width -
        room.right,
    ),
  );
  const right = room.right + (single && !options.width ? overhang : 0);
  const [stepX, stepY] = [room.left + width + right, room.top + height + room.bottom];
  const [paperX, paperY] = [(columns - 1) * stepX + width, (rows - 1) * stepY + height];
  const layout: PlotlyObject = {
    width: Math.round(columns * stepX),
    height: Math.round(rows * stepY + banner + footer),
    margin: { l: room.left, r: right, t: room.top + banner, b: room.bottom + footer, autoexpand: false },
    font: { ...FONT },
    paper_bgcolor: 'white',
    plot_bgcolor: 'white',
    hovermode: 'closest',
    showlegend: panels.some((panel) => panel.traces.some((trace) => trace.showlegend)),
    annotations: [],
    shapes: [],
  };
  const titleY = 1 - 24 / layout.height;
  layout.title = {
    text: title,
    font: { size: single ? 15 : 17 },
    xref: 'paper',
    x: 0,
    xanchor: 'left',
    y: titleY,
    yanchor: 'bottom',
  };
  const data = panels.flatMap((panel, n) => {
    const suffix = n === 0 ? '' : String(n + 1);
    const [x0, y1] = [((n % columns) * stepX) / paperX, 1 - (Math.floor(n / columns) * stepY) / paperY];
    const [x1, y0] = [Math.min(1, x0 + width / paperX), Math.max(0, y1 - height / paperY)];
    const tie = panel.yaxis.scaleanchor ? { scaleanchor: `x${suffix}` } : {};
    layout[`xaxis${suffix}`] = { ...panel.xaxis, domain: [x0, x1], anchor: `y${suffix}` };
    layout[`yaxis${suffix}`] = { ...panel.yaxis, domain: [y0, y1], anchor: `x${suffix}`, ...tie };
    const legendPlace = room.legendBelow ? { x: x0, y: y0 - AXIS_ROOM / paperY } : { x: x1 + 8 / paperX, y: y1 };
    layout[`legend${suffix}`] = {
      ...(footer ? { x: 0, y: -AXIS_ROOM / paperY, orientation: 'h' } : legendPlace),
      xanchor: 'left',
      yanchor: 'top',
      font: { size: 12 },
      traceorder: 'normal',
    };
    const annotations = [
      ...(single || !panel.title ? [] : [titleAnnotation(panel.title)]),
      ...(panel.annotations ?? []),
    ];
    layout.annotations.push(...annotations.map((item) => rebind(item, suffix)));
    layout.shapes.push(...(panel.shapes ?? []).map((item) => rebind(item, suffix)));
    const barHeight = Math.min(height, width * (aspectOf(panel) ?? Infinity)) / paperY;
    const slack = Math.max(0, width - height / (aspectOf(panel) ?? 0)) / paperX;
    const barPlace = {
      x: x1 - slack / 2,
      xanchor: 'left',
      xpad: 8,
      y: (y0 + y1) / 2,
      yanchor: 'middle',
      ypad: 0,
      len: barHeight,
    };
    return panel.traces.map((trace) => {
      Object.assign(colorBarOf(trace) ?? {}, barPlace);
      // A click on the one legend hides that curve in every panel.
      const entry =
        footer && trace.showlegend ? { showlegend: n === 0, legendgroup: trace.name, legend: 'legend' } : {};
      return {
        showlegend: false,
        ...trace,
        xaxis: `x${suffix}`,
        yaxis: `y${suffix}`,
        legend: `legend${suffix}`,
        ...entry,
      };
    });
  });
  return new Figure(data, layout);
}

/** Copies of the panels of a figure, with whatever its user has changed in them. */
export function panelsOf(figure: Figure): Panel[] {
  const { data, layout } = structuredClone({ data: figure.data, layout: figure.layout });
  const suffixOf = (reference: string | undefined): string => /^x(\d*)/.exec(reference ?? '')?.[1] ?? '';
  const suffixes = [...new Set(data.map((trace) => suffixOf(trace.xaxis)))];
  for (const trace of data) if (trace.legendgroup) trace.showlegend = true;
  return suffixes.map((suffix) => {
    const own = (items: PlotlyObject[] = []): PlotlyObject[] => items.filter((item) => suffixOf(item.xref) === suffix);
    const notes = own(layout.annotations);
    const title =
      suffixes.length > 1 ? notes.find((note) => note.name === 'title')?.text : (layout.title?.text ?? layout.title);
    return {
      title: typeof title === 'string' ? title : '',
      traces: data.filter((trace) => suffixOf(trace.xaxis) === suffix),
      xaxis: { ...layout[`xaxis${suffix}`], matches: undefined },
      yaxis: layout[`yaxis${suffix}`] ?? {},
      annotations: notes.filter((note) => note.name !== 'title'),
      shapes: own(layout.shapes),
    };
  });
}
