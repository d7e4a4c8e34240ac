import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const PLOTLY = 'application/vnd.plotly.v1+json';

export const code = (source, ...tags) => ({
  cell_type: 'code',
  source,
  metadata: tags.length ? { tags } : {},
  outputs: [],
  execution_count: null,
});
export const markdown = (source) => ({ cell_type: 'markdown', source, metadata: {} });
export const notebook = (...cells) => ({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells });
export const figureCell = code(
  `({ [Symbol.for('Jupyter.display')]: () => ({ '${PLOTLY}': { data: [{ y: [1, 3, 2] }] } }) })`,
);

/** A folder that is removed after the tests of the file. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'etastar-test-')));
  afterAll(() => rmSync(folder, { recursive: true }));
  const write = (name, content) => {
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    return join(folder, name);
  };
  return { folder, write };
}
