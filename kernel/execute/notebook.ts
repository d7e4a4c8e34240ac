/** Notebook files, in nbformat 4.5: https://nbformat.readthedocs.io/en/latest/format_description.html */
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Json } from '../runtime/wire.js';

export type Output =
  | { output_type: 'stream'; name: string; text: string }
  | { output_type: 'error'; ename: string; evalue: string; traceback: string[] }
  | { output_type: 'display_data' | 'execute_result'; data: Json; metadata: Json; execution_count?: number | null };

/** In memory, text is one string. On disk it is a list of lines. */
export interface Cell {
  cell_type: 'code' | 'markdown' | 'raw';
  id: string;
  source: string;
  metadata: Json;
  attachments?: Record<string, Json>;
  execution_count?: number | null;
  outputs?: Output[];
}

export interface Notebook {
  cells: Cell[];
  metadata: Json;
  nbformat: 4;
  nbformat_minor: number;
}

export const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const hasTag = ({ metadata: { tags } }: Cell, tag: string): boolean => Array.isArray(tags) && tags.includes(tag);

const joined = (text: unknown): unknown => (Array.isArray(text) ? text.join('') : text);
const lines = (text: unknown): unknown => (typeof text === 'string' ? (text.match(/[^\n]*\n|[^\n]+/g) ?? []) : text);
const isJsonType = (type: string): boolean => /^application\/(.*\+)?json$/.test(type);

function mapText(cell: Cell, convert: (text: unknown) => unknown): Cell {
  // Like Jupyter, keep base64 on one line.
  const isText = (type: string): boolean =>
    convert === joined ? !isJsonType(type) : /^text\/|svg|javascript/.test(type);
  const outputs = cell.outputs?.map((output) => {
    if (output.output_type === 'stream') return { ...output, text: convert(output.text) };
    if (output.output_type === 'error') return output;
    const entries = Object.entries(output.data ?? {}).map(([type, data]) => [
      type,
      isText(type) ? convert(data) : data,
    ]);
    return { ...output, metadata: output.metadata ?? {}, data: Object.fromEntries(entries) };
  });
  return { ...cell, source: convert(cell.source), outputs } as Cell;
}

/** Gives an id to each cell that lacks a valid one of its own. It comes from the source, so it is the same every time. */
export function assignIds(cells: Cell[]): void {
  const taken = new Set<string>();
  const lacking = cells.filter(
    ({ id }) => typeof id !== 'string' || !/^[\w-]{1,64}$/.test(id) || taken.has(id) || !taken.add(id),
  );
  for (const cell of lacking) {
    let id = cell.source;
    do id = createHash('sha256').update(id).digest('hex').slice(0, 8);
    while (taken.has(id));
    taken.add((cell.id = id));
  }
}

export async function readNotebook(path: string): Promise<Notebook> {
  const refuse = (why: string): never => {
    throw new Error(`${path} ${why}.`);
  };
  const text = await readFile(path, 'utf8').catch(({ code, message }: NodeJS.ErrnoException) =>
    refuse(
      code === 'ENOENT'
        ? 'does not exist'
        : code === 'EISDIR'
          ? 'is a folder, not a notebook'
          : `cannot be read: ${message}`,
    ),
  );
  let file: unknown;
  try {
    file = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    refuse('is not a notebook: it is not valid JSON');
  }
  if (!isObject(file) || typeof file.nbformat !== 'number') return refuse('is not a notebook: it has no nbformat');
  if (file.nbformat !== 4) refuse(`is in nbformat ${file.nbformat}, and only version 4 can be read`);
  if (!Array.isArray(file.cells)) return refuse('is not a notebook: it has no list of cells');

  const cells = file.cells.map((cell: unknown, index) => {
    const outputs = isObject(cell) && cell.cell_type === 'code' ? (cell.outputs ?? []) : undefined;
    const sound =
      isObject(cell) &&
      ['code', 'markdown', 'raw'].includes(cell.cell_type as string) &&
      typeof joined(cell.source) === 'string' &&
      (outputs === undefined || (Array.isArray(outputs) && outputs.every(isObject)));
    if (!sound) return refuse(`is damaged: cell ${index + 1} lacks a proper cell_type, source or outputs`);
    return mapText(
      { ...cell, metadata: isObject(cell.metadata) ? cell.metadata : {}, outputs } as unknown as Cell,
      joined,
    );
  });
  assignIds(cells);
  return { cells, metadata: isObject(file.metadata) ? file.metadata : {}, nbformat: 4, nbformat_minor: 5 };
}

/**
 * Sorted keys and an indent of one, as Jupyter writes. A list of numbers stays on one line, though: with a
 * line for each, the indents would be most of a file with figures.
 */
function format(value: unknown, indent: string): string {
  const block = (items: string[], [open, close]: string): string =>
    items.length === 0
      ? open + close
      : `${open}\n${items.map((item) => `${indent} ${item}`).join(',\n')}\n${indent}${close}`;
  if (Array.isArray(value) && !value.every((item) => item === null || typeof item === 'number')) {
    return block(
      value.map((item) => format(item, `${indent} `)),
      '[]',
    );
  }
  if (!isObject(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return block(
    keys.sort().map((key) => `${JSON.stringify(key)}: ${format(value[key], `${indent} `)}`),
    '{}',
  );
}

export function formatNotebook(notebook: Notebook): string {
  return `${format({ ...notebook, cells: notebook.cells.map((cell) => mapText(cell, lines)) }, '')}\n`;
}
