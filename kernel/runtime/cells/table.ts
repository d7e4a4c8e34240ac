/** Arquero tables as HTML and text. */
import { inspect } from 'node:util';
import { escapeHtml } from '../../../src/text.js';

/** The part of a table used here. Matching by shape spares every kernel the loading of arquero. */
interface Table {
  numRows(): number;
  columnNames(): string[];
  indices(): Uint32Array;
  column(name: string): { at(row: number): unknown };
}

const MAX_ROWS = 30;
const MAX_COLUMNS = 40;
const MAX_TEXT = 200;
const GAP = '…';

export function isTable(value: unknown): value is Table {
  const methods = ['numRows', 'columnNames', 'indices', 'column', 'reify'];
  return methods.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');
}

function format(value: unknown): string {
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    const rounded = Number(value.toPrecision(6));
    return Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e6 ? rounded.toExponential() : String(rounded);
  }
  const text = typeof value === 'string' ? value : inspect(value, { breakLength: Infinity, depth: 1 });
  return text.length > MAX_TEXT ? text.slice(0, MAX_TEXT) + GAP : text;
}

/** The first and last items, with `undefined` for those left out. */
function ends<T>(
  items: { length: number; slice(start: number, end?: number): Iterable<T> },
  limit: number,
): (T | undefined)[] {
  if (items.length <= limit) return [...items.slice(0)];
  return [...items.slice(0, limit / 2), undefined, ...items.slice(-limit / 2)];
}

export function tableBundle(table: Table): Record<string, string> {
  const names = ends(table.columnNames(), MAX_COLUMNS);
  const head = names.map((name) => name ?? GAP);
  // indices() follows the table's filter and order.
  const body = ends<number>(table.indices(), MAX_ROWS).map((row) =>
    names.map((name) => (row === undefined || name === undefined ? GAP : format(table.column(name).at(row)))),
  );
  const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
  const size = `${count(table.numRows(), 'row')} × ${count(table.columnNames().length, 'column')}`;

  // Jupyter would typeset text between two dollar signs, but for these classes.
  const plain = 'class="tex2jax_ignore mathjax_ignore"';
  const htmlRow = (tag: string, row: string[]): string =>
    `<tr>${row.map((text) => `<${tag}>${escapeHtml(text)}</${tag}>`).join('')}</tr>`;
  const rows = body.map((row) => htmlRow('td', row)).join('\n');
  const widths = head.map((name, column) => Math.max(name.length, ...body.map((row) => row[column].length)));
  const lines = [head, ...body].map((row) => row.map((text, column) => text.padStart(widths[column])).join('  '));
  return {
    'text/plain': [...lines, size].join('\n'),
    'text/html': `<table ${plain}><thead>${htmlRow('th', head)}</thead><tbody>\n${rows}\n</tbody></table><small>${size}</small>`,
  };
}
