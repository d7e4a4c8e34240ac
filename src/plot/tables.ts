/** The plots of tables: series and budgets. */
import { checkNames } from '../checks.js';
import { checkTable, columnValues, isTable, unitOf, type Table } from '../diagnostics/table.js';
import { InputError } from '../errors.js';
import { formatNumber, nearestName } from '../text.js';
import { INK, LINE_COLORS } from './colors.js';
import { compose } from './compose.js';
import type { Figure } from './figure.js';
import { extentOf, heading, plain, scaleFor, withUnit, type Values } from './labels.js';
import { LINE_OPTIONS, linePanel, type LineOptions } from './lines.js';
import { axis, FIGURE_OPTIONS, type FigureOptions } from './panel.js';

export interface SeriesOptions extends LineOptions {
  /** The column along the x axis: by default 'time', or else the first. */
  readonly x?: string;
  /** By default all the other columns of numbers. */
  readonly y?: string | readonly string[];
}

export interface BudgetOptions extends FigureOptions {
  /** The column that names the bars: by default the first with text. */
  readonly label?: string;
  /** The columns that give their lengths: by default the first with numbers, and those in the same unit. */
  readonly value?: string | readonly string[];
}

/** What `model.budget` returns. */
export interface HasTable {
  readonly table: Table;
  readonly name?: string;
}

export function hasTable(value: unknown): value is HasTable {
  return isTable((value as Partial<HasTable> | null | undefined)?.table);
}

const CLOCKS = ['time', 'iteration', 'step', 'day', 'days'];

export function numericColumns(table: Table): string[] {
  const isNumber = (value: unknown): boolean => typeof value === 'number' || value === null || value === undefined;
  return table.columnNames().filter((name) => columnValues(table, name).every(isNumber));
}

function checkColumn(table: Table, name: string): string {
  if (table.columnNames().includes(name)) return name;
  throw new InputError(
    `The table has no column '${name}'. Did you mean '${nearestName(String(name), table.columnNames())}'?`,
  );
}

export function numbersOf(table: Table, name: string): Values {
  return columnValues(table, checkColumn(table, name)).map((value) => {
    if (typeof value === 'number' || value === null || value === undefined) return value ?? null;
    throw new InputError(`The column '${name}' does not hold numbers.`);
  });
}

/** Columns against time. Those in different units get panels of their own, one above the other. */
export function series(table: Table, options: SeriesOptions = {}): Figure {
  checkNames('plot.series', options, [...LINE_OPTIONS, 'x', 'y']);
  const numeric = numericColumns(checkTable('plot.series', table));
  const along = options.x ?? (numeric.includes('time') ? 'time' : numeric[0]);
  const others = numeric.filter((name) => name !== along && !(CLOCKS.includes(along) && CLOCKS.includes(name)));
  const names = [options.y ?? others].flat();
  if (names.length === 0)
    throw new InputError(`A series needs two columns of numbers; the table has ${numeric.join(', ') || 'none'}.`);
  const x = numbersOf(table, along);
  const { size, unit } = scaleFor(unitOf(table, along), Math.max(...extentOf(x).map(Math.abs)));
  const units = names.map((name) => unitOf(table, name));
  const groups = [...new Set(units)];
  const panels = groups.map((shared) => {
    const members = names.filter((_, n) => units[n] === shared);
    const listed = members.join(', ');
    const y = members.length === 1 || listed.length <= 20 ? withUnit(listed, shared) : withUnit('value', shared);
    const lines = members.map((label) => ({ label, x, y: numbersOf(table, label) }));
    return linePanel(
      lines,
      { title: '', x: withUnit(along, unit), y, size },
      groups.length > 1 ? { ...options, title: '' } : options,
    );
  });
  for (const panel of panels.slice(1)) panel.xaxis.matches = 'x';
  return compose(panels, { ...options, columns: 1 });
}

/** A bar for each term of a budget, each row of a table, or each column if the table is one row of numbers. */
export function budget(source: HasTable | Table, options: BudgetOptions = {}): Figure {
  const { table, name: quantity } = hasTable(source) ? source : { table: source, name: undefined };
  checkNames('plot.budget', options, [...FIGURE_OPTIONS, 'label', 'value']);
  const numeric = numericColumns(checkTable('plot.budget', table));
  const label = options.label ?? table.columnNames().find((name) => !numeric.includes(name));
  const candidates = numeric.filter((name) => name !== label && !CLOCKS.includes(name));
  const names = [
    options.value ?? candidates.filter((name) => unitOf(table, name) === unitOf(table, candidates[0])),
  ].flat();
  if (names.length === 0 || (label === undefined && table.numRows() !== 1)) {
    throw new InputError('plot.budget needs a column of names and a column of numbers, or a single row of numbers.');
  }
  const terms = label === undefined ? names : columnValues(table, checkColumn(table, label));
  const groups =
    label === undefined
      ? [{ name: '', values: names.map((name) => numbersOf(table, name)[0]) }]
      : names.map((name) => ({ name, values: numbersOf(table, name) }));
  const rows = terms.map((_, n) => n);
  const traces = groups.map(({ name, values }, n) => ({
    ...{ type: 'bar', orientation: 'h', name: plain(name), showlegend: groups.length > 1, x: values, y: rows },
    marker: {
      color:
        groups.length > 1
          ? LINE_COLORS[n % LINE_COLORS.length]
          : values.map((value) => LINE_COLORS[value! > 0 ? 1 : 0]),
    },
    text: values.map((value) => (value === null ? '' : formatNumber(value))),
    ...{ textposition: 'outside', textfont: { size: 11 }, cliponaxis: false, constraintext: 'none', hoverinfo: 'x' },
  }));
  const [low, high] = extentOf([0, ...groups.flatMap(({ values }) => values)]);
  const margin = (high - low || 1) / 6;
  const [name, unit] = [
    groups.length === 1 && groups[0].name !== 'value' ? groups[0].name : '',
    unitOf(table, names[0]),
  ];
  const range = [low < 0 ? low - margin : -margin / 8, high + margin];
  const xaxis = axis(name ? withUnit(name, unit) : plain(unit), { range, zeroline: true, zerolinecolor: INK });
  const yaxis = axis('', {
    tickvals: rows,
    ticktext: terms.map(plain),
    range: [rows.length - 0.4, -0.6],
    showgrid: false,
    tickfont: { size: 12 },
  });
  const title = heading(options.title ?? (quantity ? `Budget of ${quantity}` : ''));
  return compose([{ title, traces, xaxis, yaxis }], options);
}
