// Grids, fields and setups that the tests of files share.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll } from 'vitest';
import { resolveParameters } from '../../../src/dynamics/parameters/resolve.js';
import { cartesianGrid, curvilinearGrid, sphericalGrid } from '../../../src/grid/builders.js';
import { DESCRIPTOR_NAMES } from '../../../src/grid/horizontal.js';
import { VERSION } from '../../../src/version.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const fixture = (name) => here(`fixtures/${name}`);

/** A function that gives paths in a folder, which is removed after the tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'etastar-netcdf-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...names) => join(folder, ...names);
}

export function runPython(python, script, ...args) {
  return JSON.parse(execFileSync(python, ['-W', 'ignore', '-c', script, ...args], { encoding: 'utf8' }));
}

/** Bundles child.ts with today's sources, for tests that need a process of their own. */
export function buildChild(folder) {
  mkdirSync(folder);
  symlinkSync(here('../../../node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ name: 'etastar', version: VERSION, exports: { './package.json': './package.json' } }),
  );
  const outfile = join(folder, 'child.mjs');
  buildSync({
    entryPoints: [here('child.ts')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  return outfile;
}

function sheared(nx, ny) {
  const table = (width, height, f) =>
    Array.from({ length: width * height }, (_, n) => f(n % width, Math.floor(n / width)));
  return {
    ...Object.fromEntries(
      DESCRIPTOR_NAMES.map((name, m) => [name, table(nx, ny, (i, j) => 1e5 + 100 * m + i + j / 3)]),
    ),
    xC: table(nx, ny, (i, j) => i + 0.5 + (j + 0.5) / 4),
    yC: table(nx, ny, (i, j) => j + 0.5 - (i + 0.5) / 4),
    xG: table(nx + 1, ny + 1, (i, j) => i + j / 4),
    yG: table(nx + 1, ny + 1, (i, j) => j - i / 4),
  };
}

export const GRIDS = {
  basin: cartesianGrid({
    nx: 5,
    ny: 4,
    dx: 1e4 / 3,
    x0: -0,
    dz: [10, 30, 60],
    depth: (x, y) => (x < 3000 && y < 3000 ? 0 : 25 + x / 200),
  }),
  atmosphere: sphericalGrid({ nx: 6, ny: 3, dLon: 60, dLat: 40, dp: [6e4, 4e4], groundPressure: (x) => 1e5 - 200 * x }),
  curved: curvilinearGrid({ nx: 4, ny: 3, descriptors: sheared(4, 3), geographic: true, nr: 2, depth: (x) => 50 * x }),
};

/** Gives the rows of an array, and notes each request in `asked`. */
export function readerOf(values, { nx, ny }, asked = []) {
  return {
    origin: 'the test',
    readRows({ first, count }) {
      asked.push({ first, count });
      const [levels, size] = [values.length / (nx * ny), nx * count];
      const rows = new Float64Array(size * levels);
      for (let k = 0; k < levels; k++) rows.set(values.subarray(nx * (first + ny * k)).subarray(0, size), size * k);
      return rows;
    },
  };
}

export function waves({ nx, ny, nr }, surface, seed) {
  return new Float64Array(nx * ny * (surface ? 1 : nr)).map((_, n) => Math.sin(seed + 1.7 * n));
}

export const whole = (data, grid) => data.readRows({ first: 0, count: grid.ny });
export const bits = (values) => Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('hex');

export function carried(grid, position, surface, seed, unit = 'm/s') {
  const values = waves(grid, surface, seed);
  values.set([-0, 5e-324, Number.MAX_VALUE]);
  return { position, surface, unit, data: readerOf(values, grid) };
}

export function exampleSetup(grid, options = {}, iteration = 7) {
  const fields = {
    u: carried(grid, 'u', false, 1),
    w: carried(grid, 'w', false, 2),
    eta: carried(grid, 'c', true, 3, 'm'),
    'u.history': carried(grid, 'u', false, 4, 'm/s²'),
  };
  return {
    grid,
    parameters: resolveParameters({ dt: 600, ...options }, grid),
    restart: { iteration, hasHistory: true, fields },
  };
}
