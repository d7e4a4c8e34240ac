import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { solveAll } from './rank.js';

function cases(methods, nx, ny) {
  return methods.flatMap((method) => [0, 5].map((nr) => ({ method, nx, ny, nr, lid: method !== 'jacobi' })));
}

/** Large enough for the factor to have four parts. */
const DIVIDED = [false, true].map((lid) => ({ method: 'direct', nx: 281, ny: 256, lid }));

test('threads do not change a bit', () => {
  const large = [...cases(['auto', 'multigrid', 'cg'], 131, 96), ...DIVIDED];
  expect(solveAll(large, { threads: 2 })).toEqual(solveAll(large, {}));
});

test.each([2, 5])('%i ranks give the bits of one', async (size) => {
  const all = [...cases(['auto', 'multigrid', 'cg', 'sor', 'jacobi'], 33, 27), DIVIDED[size % 2]];
  const entry = fileURLToPath(new URL('rank.ts', import.meta.url));
  const [{ text }] = buildSync({ entryPoints: [entry], bundle: true, platform: 'node', write: false }).outputFiles;
  const buffer = new SharedArrayBuffer(1 << 22);
  const workers = Array.from(
    { length: size },
    (_, rank) => new Worker(text, { eval: true, workerData: { cases: all, rank, size, buffer } }),
  );
  onTestFinished(() => Promise.all(workers.map((worker) => worker.terminate())));
  const results = await Promise.all(workers.map((worker) => once(worker, 'message')));
  const alone = solveAll(all, {});
  for (const [result] of results) expect(result).toEqual(alone);
});
