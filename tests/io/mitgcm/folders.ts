import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { readRunDirectory } from '../../../src/io/mitgcm/read-run.js';

export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));

const root = mkdtempSync(join(tmpdir(), 'etastar-mitgcm-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new folder with the given files. It has a parent of its own, so names may begin with ../ */
export function folderWith(files = {}) {
  const folder = join(mkdtempSync(join(root, 'run-')), 'input');
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Written value by value, so that it shares nothing with the code under test. */
export function binary(values, { bits = 32, littleEndian = false } = {}) {
  const view = new DataView(new ArrayBuffer((values.length * bits) / 8));
  values.forEach((value, n) => view[`setFloat${bits}`]((n * bits) / 8, value, littleEndian));
  return Buffer.from(view.buffer);
}

export const series = (count, f = (n) => n + 1) => Array.from({ length: count }, (_, n) => f(n));

/** A file `data` for 4 x 3 x 2 cells. The text of group n stands on line 3n - 1. */
export function dataFile(groups = {}) {
  const all = { 1: '', 2: '', 3: 'deltaT=100.,', 4: 'delX=4*1.E3, delY=3*2.E3, delR=10., 30.,', 5: '', ...groups };
  return series(5, (n) => ` &PARM0${n + 1}\n ${all[n + 1]}\n &\n`).join('');
}

export const read = (groups, files, options) =>
  readRunDirectory(folderWith({ data: dataFile(groups), ...files }), options);

export const everyRow = (reader, ny = 3) => [...reader.readRows({ first: 0, count: ny })];
