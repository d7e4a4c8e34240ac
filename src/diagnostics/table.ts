/** Arquero tables with units, and their CSV files. */
import { checkTable, columnValues, type Table } from '../grid/analysis/tables.js';
import { saveFile } from '../atomic.js';

export { checkTable, columnValues, isTable, makeTable, unitOf, type Table } from '../grid/analysis/tables.js';

/** RFC 4180: text with a comma, a quote or a line break goes in quotes, and its quotes are doubled. */
function csvCell(value: unknown): string {
  if (value === null || value === undefined) return '';
  const text = value instanceof Date ? value.toISOString() : String(value);
  return /[",\r\n]|^\s|\s$|^$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes a table as CSV, with every number in the shortest form that reads back to the same value. */
export function saveCsv(table: Table, path: string): void {
  const names = checkTable('saveCsv', table).columnNames();
  const columns = names.map((name) => columnValues(table, name));
  const rows = Array.from({ length: table.numRows() }, (_, row) => columns.map((column) => column[row]));
  saveFile(path, [names, ...rows].map((row) => `${row.map(csvCell).join(',')}\n`).join(''));
}
