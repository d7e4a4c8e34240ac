// Notebooks on disk (nbformat 4), laid out as Jupyter writes them, so that saving in either gives small diffs.
import { HttpError, isObject, type JsonObject } from './http.js';

export interface Cell extends JsonObject {
  cell_type: string;
  metadata: JsonObject;
  outputs?: (JsonObject & { data?: JsonObject })[];
}

export interface Notebook extends JsonObject {
  cells: Cell[];
}

export function emptyNotebook(): Notebook {
  return { cells: [], metadata: {}, nbformat: 4, nbformat_minor: 5 };
}

function isCell(cell: unknown): boolean {
  if (!isObject(cell) || typeof cell.cell_type !== 'string' || !isObject((cell.metadata ??= {}))) return false;
  return cell.outputs === undefined || (Array.isArray(cell.outputs) && cell.outputs.every(isObject));
}

export function checkNotebook(value: unknown): Notebook {
  if (isObject(value) && typeof value.nbformat === 'number' && value.nbformat !== 4) {
    throw new HttpError(400, `This notebook has format ${value.nbformat}, and only format 4 can be read.`);
  }
  if (!isObject(value) || !Array.isArray(value.cells) || !value.cells.every(isCell)) {
    throw new HttpError(400, 'This is not a notebook: it has no valid list of cells.');
  }
  return value as Notebook;
}

/** Rewrites each text that a file may hold as a list of lines. `mimeType` is given for the parts of a bundle. */
function convertTexts(notebook: Notebook, convert: (text: unknown, mimeType?: string) => unknown): Notebook {
  for (const cell of notebook.cells) {
    cell.source = convert(cell.source);
    const outputs = cell.outputs ?? [];
    for (const output of outputs) if (output.output_type === 'stream') output.text = convert(output.text);
    const bundles = [...outputs.map(({ data }) => data), ...Object.values(cell.attachments ?? {})];
    for (const bundle of bundles.filter(isObject)) {
      for (const type of Object.keys(bundle)) if (!/[/+]json$/.test(type)) bundle[type] = convert(bundle[type], type);
    }
  }
  return notebook;
}

export function parseNotebook(text: string): Notebook {
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new HttpError(400, `This notebook is not valid JSON: ${(error as Error).message}`);
  }
  return convertTexts(checkNotebook(value), (lines) => (Array.isArray(lines) ? lines.join('') : lines));
}

/** A replacer for JSON.stringify. */
export function sortKeys(_key: string, value: unknown): unknown {
  return isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** Splits the notebook's texts into lines, in place. */
export function formatNotebook(notebook: Notebook): string {
  const toLines = (text: unknown, mimeType = 'text/plain'): unknown =>
    typeof text === 'string' && /^text\/|svg\+xml$|javascript$/.test(mimeType)
      ? (text.match(/[^\n]*\n|[^\n]+/g) ?? [])
      : text;
  return `${JSON.stringify(convertTexts(notebook, toLines), sortKeys, 1)}\n`;
}
