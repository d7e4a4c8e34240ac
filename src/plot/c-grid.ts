/** A diagram of where the variables of the C grid live. */
import { checkNames } from '../checks.js';
import type { Point } from './chart.js';
import { LINE_COLORS } from './colors.js';
import { compose } from './compose.js';
import type { Figure, PlotlyObject } from './figure.js';
import { heading } from './labels.js';
import { FIGURE_OPTIONS, type FigureOptions, type Panel } from './panel.js';
import { filledTrace, pathTrace } from './shapes.js';

interface Variable {
  readonly legend: string;
  readonly symbol: string;
  readonly color: string;
  /** Its place in a cell, whose side is 1. */
  readonly offset: Point;
  /** Its labels in the shaded cell and, along each axis on which it is staggered, in the next. */
  readonly labels: readonly (readonly [number, number, string])[];
}

const [BLUE, RED, GREEN, PINK, AMBER] = LINE_COLORS;
const CELLS = [-1, 0, 1, 2];
const REACH = 0.6;

function marks({ legend, symbol, color, offset, labels }: Variable): PlotlyObject[] {
  const all = CELLS.flatMap((j) => CELLS.map((i) => [i + offset[0], j + offset[1]]));
  const inside = all.filter((point) => point.every((part) => part > -REACH && part < 1 + REACH));
  const trace = (points: readonly (readonly unknown[])[]): PlotlyObject => ({
    ...{ type: 'scatter', hoverinfo: 'skip', marker: { symbol, color, size: 13 } },
    ...{ x: points.map(([x]) => x), y: points.map(([, y]) => y) },
  });
  const text = {
    text: labels.map(([, , label]) => label),
    textposition: 'bottom right',
    textfont: { color, size: 12 },
  };
  return [
    { ...trace(inside), mode: 'markers', opacity: 0.3 },
    { ...trace(labels), mode: 'markers', name: legend, showlegend: true },
    { ...trace(labels.map(([x, y]) => [x + 0.03, y - 0.04])), mode: 'text', ...text },
  ];
}

function view(title: string, directions: string, variables: Variable[]): Panel {
  const [low, high] = [-REACH, 1 + REACH];
  const lines = [0, 1].flatMap((at): Point[][] => [
    [
      [at, low],
      [at, high],
    ],
    [
      [low, at],
      [high, at],
    ],
  ]);
  const cell = filledTrace(
    [
      [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
    ],
    '#edf2f9',
  );
  return {
    title: heading(title, [directions]),
    traces: [cell, pathTrace(lines, { line: { color: '#ccd1da', width: 1 } }), ...variables.flatMap(marks)],
    xaxis: { visible: false, range: [low, high], constrain: 'domain' },
    yaxis: { visible: false, range: [low, high], constrain: 'domain', scaleanchor: 'x' },
  };
}

/** One cell of an ocean from above and from the side, with the indices of its points. */
export function cGrid(options: FigureOptions = {}): Figure {
  checkNames('plot.cGrid', options, FIGURE_OPTIONS);
  const centre = (legend: string, label: string): Variable => ({
    legend,
    symbol: 'circle',
    color: BLUE,
    offset: [0.5, 0.5],
    labels: [[0.5, 0.5, label]],
  });
  const u = (index: string): Variable => ({
    ...{ legend: "'u': west face", symbol: 'triangle-right', color: RED, offset: [0, 0.5] },
    labels: [
      [0, 0.5, `u(i, ${index})`],
      [1, 0.5, `u(i+1, ${index})`],
    ],
  });
  const above = view('From above', 'i grows to the right, j upward', [
    centre("'c': centre, for η, θ, S and pressure", 'η(i, j)'),
    u('j'),
    {
      legend: "'v': south face",
      symbol: 'triangle-up',
      color: GREEN,
      offset: [0.5, 0],
      labels: [
        [0.5, 0, 'v(i, j)'],
        [0.5, 1, 'v(i, j+1)'],
      ],
    },
    {
      legend: "'q': corner, for vorticity",
      symbol: 'square',
      color: PINK,
      offset: [0, 0],
      labels: [[0, 0, 'ζ(i, j)']],
    },
  ]);
  const side = view('From the side', 'i grows to the right, k downward', [
    centre("'c': centre", 'θ(i, k)'),
    u('k'),
    {
      legend: "'w': upper interface",
      symbol: 'triangle-up',
      color: AMBER,
      offset: [0.5, 0],
      labels: [
        [0.5, 1, 'w(i, k)'],
        [0.5, 0, 'w(i, k+1)'],
      ],
    },
  ]);
  return compose([above, side], { width: 760, ...options });
}
