/** Looking into the elliptic solve: residual histories, the matrix and its spectrum. */
import { checkNames, describeValue, isArray } from '../checks.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../text.js';
import { colorScale, heatColors, markerColors } from './colors.js';
import { compose } from './compose.js';
import { curveList, linesOf } from './curves.js';
import type { Figure } from './figure.js';
import { extentOf, heading } from './labels.js';
import { LINE_OPTIONS, linePanel, type LineOptions } from './lines.js';
import { FIGURE_OPTIONS, filledAxis, type FigureOptions } from './panel.js';

/** The residual after each iteration, or something that holds it, such as a solved stage. */
export type History = ArrayLike<number> | { readonly residuals: ArrayLike<number>; readonly solver?: unknown };

export interface SmallOperator {
  /** Dense, row by row. */
  matrix(): { size: number; values: Float64Array };
  eigenvalues(): Float64Array;
}

type HasOperator = SmallOperator | { readonly operator: SmallOperator };

const LARGEST_HEAT_MAP = 100;

function isHistory(value: unknown): value is History {
  return isArray(value) ? typeof value[0] !== 'object' : isArray((value as { residuals?: unknown } | null)?.residuals);
}

export function residuals(
  histories: History | readonly History[] | { readonly [label: string]: History },
  options: LineOptions = {},
): Figure {
  checkNames('plot.residuals', options, LINE_OPTIONS);
  const all = isHistory(histories) || typeof histories !== 'object' || histories === null ? [histories] : histories;
  const curves = Object.entries(all).map(([key, history]: [string, unknown]) => {
    if (!isHistory(history)) {
      throw new InputError(
        `plot.residuals takes arrays of residuals or solved stages; found ${describeValue(history)}.`,
      );
    }
    const solver =
      'solver' in history && typeof history.solver === 'string' ? history.solver : `solve ${Number(key) + 1}`;
    return { label: Array.isArray(all) ? solver : key, y: 'residuals' in history ? history.residuals : history };
  });
  const lines = linesOf(curveList(curves));
  const panel = linePanel(lines, { title: 'Convergence', x: 'iteration', y: 'residual' }, { logY: true, ...options });
  if (!options.logX && lines.every(({ x }) => x.length <= 8)) panel.xaxis.dtick = 1;
  return compose([panel], options);
}

function operatorOf(source: HasOperator, method: keyof SmallOperator): SmallOperator {
  const found = [source, (source as { operator?: unknown } | null)?.operator] as (SmallOperator | undefined)[];
  const operator = found.find((candidate) => typeof candidate?.[method] === 'function');
  if (operator) return operator;
  throw new InputError(
    `This plot takes an elliptic operator, with a method ${method}(); found ${describeValue(source)}.`,
  );
}

/** The entries of the matrix in colour. Zeros are blank. */
export function matrix(operator: HasOperator, options: FigureOptions = {}): Figure {
  checkNames('plot.matrix', options, FIGURE_OPTIONS);
  const { size, values } = operatorOf(operator, 'matrix').matrix();
  const filled: number[] = [];
  values.forEach((value, n) => value !== 0 && filled.push(n));
  const entry = (n: number): number | null => (values[n] === 0 ? null : Number(values[n].toPrecision(4)));
  const [scale, indices] = [
    colorScale(values, { colors: 'diverging' }),
    Array.from({ length: Math.min(size, LARGEST_HEAT_MAP) }, (_, n) => n),
  ];
  const trace =
    size <= LARGEST_HEAT_MAP
      ? {
          type: 'heatmap',
          z: indices.map((row) => indices.map((column) => entry(column + size * row))),
          hoverongaps: false,
          ...heatColors(scale, ''),
        }
      : {
          ...{
            type: 'scatter',
            mode: 'markers',
            x: filled.map((n) => n % size),
            y: filled.map((n) => Math.floor(n / size)),
          },
          marker: {
            symbol: 'square',
            size: Math.max(2, 390 / size),
            color: filled.map(entry),
            ...markerColors(scale, ''),
          },
        };
  const title = heading(options.title ?? 'Matrix of the operator', [
    `${size} × ${size}`,
    `${filled.length} entries are not zero`,
  ]);
  const yaxis = { ...filledAxis('row', [size - 0.5, -0.5]), scaleanchor: 'x' };
  return compose(
    [{ title, traces: [{ name: '', ...trace }], xaxis: filledAxis('column', [-0.5, size - 0.5]), yaxis }],
    options,
  );
}

/** The sizes of the eigenvalues in rising order. Those of the null space are counted, not drawn. */
export function spectrum(operator: HasOperator, options: LineOptions = {}): Figure {
  checkNames('plot.spectrum', options, LINE_OPTIONS);
  const sizes = Array.from(operatorOf(operator, 'eigenvalues').eigenvalues(), Math.abs).sort((a, b) => a - b);
  const roundOff = 8 * Number.EPSILON * sizes.length * (sizes.at(-1) ?? 0);
  const y = sizes.map((size) => (size > roundOff ? size : null));
  const [[smallest, largest], zeros] = [extentOf(y), y.filter((size) => size === null).length];
  const details = [
    ...(smallest > 0 ? [`condition number ${formatNumber(largest / smallest)}`] : []),
    ...(zeros > 0 ? [`leaving out a null space of dimension ${zeros}`] : []),
  ];
  const line = { label: 'eigenvalues', x: y.map((_, n) => n + 1), y, style: 'markers' } as const;
  const labels = { title: 'Spectrum of the operator', details, x: 'mode', y: '|eigenvalue|' };
  return compose([linePanel([line], labels, { logY: true, ...options })], options);
}
