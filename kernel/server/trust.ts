// Which saved outputs JupyterLab may show as they are. It strips scripts, styles and SVG from all others.
//
// As in Jupyter, an output is trusted if this user's session made it, or if the user said so. The outputs of
// the course are trusted too. The record is kept by cell, so editing one cell leaves the others as they were.
import { createHash } from 'node:crypto';
import { appendFile, mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isObject, readNotebook, type Cell, type Notebook } from '../execute/notebook.js';
import { ignoreMissing } from './http.js';

/** JupyterLab and the file list the same keys in different orders. */
function sortKeys(_key: string, value: unknown): unknown {
  return isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** Text and errors cannot hold anything active, so a cell with nothing else has no digest. */
function digestOf(cell: Cell): string | undefined {
  const bundles = (cell.outputs ?? []).flatMap((output) => ('data' in output ? [output.data] : []));
  return bundles.length > 0 ? createHash('sha256').update(JSON.stringify(bundles, sortKeys)).digest('hex') : undefined;
}

export class Trust {
  private course?: Promise<Set<string | undefined>>;

  constructor(
    private readonly recordFile: string,
    private readonly courseNotebooks: string[],
  ) {}

  /** Sets `metadata.trusted` on each code cell, whatever the file itself claims. */
  async mark(notebook: Notebook): Promise<void> {
    const recorded = await this.recorded();
    for (const cell of notebook.cells) {
      delete cell.metadata.trusted;
      if (cell.cell_type !== 'code') continue;
      const digest = digestOf(cell);
      cell.metadata.trusted = !digest || recorded.has(digest) || (await this.courseDigests()).has(digest);
    }
  }

  /** Records the outputs that JupyterLab marked as trusted, and takes the marks out for saving. */
  async record(notebook: Notebook): Promise<void> {
    const recorded = await this.recorded();
    const added = notebook.cells
      .filter((cell) => cell.metadata.trusted === true)
      .map(digestOf)
      .filter((digest) => digest && !recorded.has(digest));
    for (const cell of notebook.cells) delete cell.metadata.trusted;
    if (added.length === 0) return;
    // Losing the record costs only the trust, and must not cost the save.
    await mkdir(dirname(this.recordFile), { recursive: true, mode: 0o700 })
      .then(() => appendFile(this.recordFile, `${added.join('\n')}\n`, { mode: 0o600 }))
      .catch((error: Error) => console.error(`Could not record the trusted outputs: ${error.message}`));
  }

  /** Read each time, because other servers of this user add to it. */
  private async recorded(): Promise<Set<string>> {
    return new Set((await readFile(this.recordFile, 'utf8').catch(ignoreMissing))?.split('\n'));
  }

  private courseDigests(): Promise<Set<string | undefined>> {
    const digestsIn = (path: string): Promise<(string | undefined)[]> =>
      readNotebook(path)
        .then(({ cells }) => cells.map(digestOf))
        .catch(() => []);
    return (this.course ??= Promise.all(this.courseNotebooks.map(digestsIn)).then((all) => new Set(all.flat())));
  }
}
