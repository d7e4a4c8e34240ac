// The built command line, and run directories for it in a scratch folder.
import { spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const MAIN = here('../../dist/src/cli/main.js');
export const FIXTURES = here('fixtures');
export const CASES = readdirSync(FIXTURES);
export const library = () => createRequire(import.meta.url)(here('../../dist/src/index.js'));

/** Starts a program. `printed` waits for some text on either stream. */
export function started([program, ...args]: string[], env = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const text = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (text[name] += chunk));
  const ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...text })));
  const printed = (wanted: string) =>
    new Promise((resolve, reject) => {
      const look = () => (text.stdout + text.stderr).includes(wanted) && resolve(text);
      for (const name of ['stdout', 'stderr']) child[name].on('data', look);
      void ended.then(() => reject(new Error(`It ended without printing ${wanted}: ${text.stderr}`)));
    });
  return { child, ended, printed };
}

export const etastar = (...args: string[]) => started([process.execPath, MAIN, ...args]).ended;

export async function succeeds(running) {
  const result = await running;
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** Gives a new path at each call. */
export function useScratch() {
  const root = mkdtempSync(join(tmpdir(), 'etastar-cli-'));
  afterAll(() => rmSync(root, { recursive: true }));
  let count = 0;
  const path = (ending = '') => join(root, `${count++}${ending}`);
  /** A case holds only the files in which it differs from free-surface. `edits` replace text in its namelist. */
  const input = (name = 'free-surface', edits: Record<string, string> = {}) => {
    const folder = path();
    for (const layer of ['free-surface', name]) cpSync(join(FIXTURES, layer, 'input'), folder, { recursive: true });
    let data = readFileSync(join(folder, 'data'), 'utf8');
    for (const [old, text] of Object.entries(edits)) {
      expect(data).toContain(old);
      data = data.replace(old, text);
    }
    writeFileSync(join(folder, 'data'), data);
    return folder;
  };
  const file = (text: string, ending: string) => {
    const name = path(ending);
    writeFileSync(name, text);
    return name;
  };
  return { path, input, file };
}

export function readValues(path: string): number[] {
  const bytes = readFileSync(path);
  return Array.from({ length: bytes.length / 8 }, (_, n) => bytes.readDoubleBE(8 * n));
}

/** The bytes of a folder's files whose names match. NetCDF files are left out, since HDF5 stamps them with the time. */
export function contents(folder: string, pattern = /\.(data|meta)$/) {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  expect(names.length).toBeGreaterThan(0);
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'base64')]));
}

/** The step of a folder's checkpoint, and a hash of all its fields. */
export async function checkpointOf(folder: string) {
  const { iteration, state } = (await library().Model.load(join(folder, 'checkpoint.nc'))).provenance();
  return { iteration, state };
}

/** Puts NaN in a wet cell of the northern half. */
export function spoilTheta(folder: string): string {
  const bytes = readFileSync(join(folder, 'hydrogTheta.bin'));
  bytes.writeDoubleBE(NaN, 8 * (20 * 13 + 4));
  writeFileSync(join(folder, 'hydrogTheta.bin'), bytes);
  return folder;
}

/** Members 2 and 3 wait for a file while the environment names one, and member 3 fails. */
export const STUDY = `import { existsSync } from 'node:fs';
export const parameters = { n: [0, 1, 2, 3] };
export async function member({ n }, { experiments }) {
  // A worker's line can wait in its buffer for as long as the worker is busy.
  await new Promise((sent) => process.stdout.write('member ' + n + '\\n', sent));
  while (n > 1 && process.env.GATE && !existsSync(process.env.GATE));
  const model = experiments.damBreak({ cells: n === 3 ? -1 : 6 + n });
  model.step();
  return { eta: model.state.eta.values[0] };
}`;
