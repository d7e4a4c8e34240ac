/** Arquero tables whose columns know their units. Arquero loads with the first table. */
import { createRequire } from 'node:module';
import type { ColumnTable } from 'arquero';
import { describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';

export type Table = ColumnTable;
export type Columns = Readonly<Record<string, ArrayLike<unknown>>>;
type Measured = Record<string, { unit: string; values: ArrayLike<unknown> } | undefined>;

/** The table keeps the arrays. Its units travel as a parameter, which arquero hands on to derived tables. */
export function makeTable(columns: Columns, units: Readonly<Record<string, string | undefined>> = {}): Table {
  const { table } = createRequire(import.meta.url)('arquero') as typeof import('arquero');
  const measured = Object.entries(columns).map(([name, values]) => [name, { unit: units[name] ?? '', values }]);
  return table(columns).params({ measured: Object.fromEntries(measured) }) as Table;
}

export function isTable(value: unknown): value is Table {
  const methods = ['numRows', 'columnNames', 'array', 'reify'];
  return methods.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');
}

export function checkTable(what: string, value: unknown): Table {
  if (isTable(value)) return value;
  throw new InputError(`${what} takes an arquero table; found ${describeValue(value)}.`);
}

/** A column's values, as the table filters and orders them. */
export function columnValues(table: Table, name: string): unknown[] {
  const column = table.column(name)!;
  return Array.from(table.indices(), (row) => column.at(row));
}

/** The unit of a column: blank if it is unknown, or if new values have been derived under the old name. */
export function unitOf(table: Table, name: string): string {
  const entry = (table.params() as { measured?: Measured } | undefined)?.measured?.[name];
  if (!entry?.unit || !table.column(name)) return '';
  if ((table.column(name) as unknown) === entry.values) return entry.unit;
  const original = new Set(Array.from(entry.values));
  return columnValues(table, name).every((value) => original.has(value)) ? entry.unit : '';
}
