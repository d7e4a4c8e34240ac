// Workers load built files, so these tests use the build.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { useKernel } from '../kernel/runtime/harness.js';

const library = new URL('../../dist/src/index.js', import.meta.url);
const { sweep, experiments, cartesianGrid, InterruptedError } = createRequire(import.meta.url)(library.pathname);
const folder = mkdtempSync(join(tmpdir(), 'etastar-sweep-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function wave({ beta, gamma }, { experiments }) {
  const model = experiments.damBreak({ cells: 12, dt: 3000, surface: { beta, gamma } });
  await model.run({ steps: 150 });
  return { corner: model.state.eta.values[0] };
}

test('rows are the same for any number of workers and equal a direct run; a blow-up is a row', async () => {
  const parameters = { beta: [0.1, 1], gamma: [0.5, 1] };
  const [one, three] = await Promise.all([1, 3].map((workers) => sweep(parameters, wave, { workers })));
  expect(three.objects()).toEqual(one.objects());
  expect(one.columnNames()).toEqual(['beta', 'gamma', 'corner', 'error', 'warning']);
  expect(one.object(0)).toMatchObject({ corner: null, error: expect.stringMatching(/became unstable at step \d+/) });
  const direct = await wave({ beta: 1, gamma: 0.5 }, { experiments });
  expect(one.object(2)).toEqual({ beta: 1, gamma: 0.5, ...direct, error: null, warning: null });
});

test('an outer name is refused, even where the member hides the error, unless it is passed along', async () => {
  const scale = 3;
  const times = (n) => n * scale;
  const hiding = ({ n }) => {
    try {
      return times(n);
    } catch {
      return 0;
    }
  };
  await expect(sweep({ n: [2] }, hiding)).rejects.toThrow('{ using: { times } }');
  await expect(sweep({ n: [2] }, () => typeof scale)).rejects.toThrow('{ using: { scale } }');
  expect((await sweep([{ n: 2 }], hiding, { using: { times, scale } })).array('value')).toEqual([6]);
});

test('no member sees what another did to a value that they use', async () => {
  const seen = [];
  const table = await sweep({ n: [1, 2, 3] }, ({ n }) => seen.push(n), { using: { seen }, workers: 1 });
  expect(table.array('value')).toEqual([1, 1, 1]);
});

test('a worker that dies or waits for ever gives an error row, and the sweep goes on', async () => {
  const member = ({ n }) => (n === 0 ? process.exit(3) : n === 1 ? new Promise(() => {}) : n);
  const table = await sweep({ n: [0, 1, 2] }, member, { workers: 1 });
  expect(table.array('error')).toEqual([expect.stringContaining('status 3'), expect.stringContaining('died'), null]);
  expect(table.array('value')).toEqual([null, null, 2]);
});

test('an interrupted sweep resumes from its journal, also after a torn line, and a changed one is refused', async () => {
  const [journal, log] = [join(folder, 'journal'), join(folder, 'log')];
  const member = ({ n }) => {
    const files = process.getBuiltinModule('fs');
    while (n === 2 && !files.existsSync(`${log}.go`));
    files.appendFileSync(log, `${n}`);
    return { odd: [NaN, -0, -Infinity, 0.1][n] };
  };
  const [parameters, options, stop] = [
    { n: [0, 1, 2, 3] },
    { journal, using: { log }, workers: 1 },
    new AbortController(),
  ];
  const first = sweep(parameters, member, { ...options, signal: stop.signal });
  await vi.waitFor(() => expect(readFileSync(journal, 'utf8')).toContain('"n":1'), 60_000);
  stop.abort();
  await expect(first).rejects.toThrow(InterruptedError);
  appendFileSync(journal, '{"point":{"n":2},"val');
  await expect(sweep(parameters, member, { ...options, using: { log: 'other' } })).rejects.toThrow('changed');
  await expect(sweep(parameters, () => 1, options)).rejects.toThrow('changed');
  await expect(sweep(parameters, member, { ...options, journal: log })).rejects.toThrow('not the journal');
  writeFileSync(`${log}.go`, '');
  expect((await sweep(parameters, member, options)).array('odd')).toEqual([NaN, -0, -Infinity, 0.1]);
  expect(readFileSync(log, 'utf8')).toBe('0123');
});

test.each([
  [{}, () => 1, {}, 'needs lists of values'],
  [{ n: 3 }, () => 1, {}, 'must be a list'],
  [{ error: [1] }, () => 1, {}, "cannot be called 'error'"],
  [{ n: [1] }, Math.sin, {}, 'built-in'],
  [{ n: [1] }, () => {}, {}, 'must return'],
  [{ n: [1] }, () => ({ n: 2 }), {}, 'has that column already'],
  [{ n: [1] }, () => 1, { worker: 2 }, "Did you mean 'workers'"],
  [{ n: [1] }, () => 1, { using: { grid: cartesianGrid({ nx: 4, ny: 4, dx: 1, depth: 1 }) } }, 'using.grid is a Grid'],
])('a sweep that is wrongly defined is refused with the cause (%#)', async (parameters, member, options, message) => {
  await expect(sweep(parameters, member, options)).rejects.toThrow(message);
});

test('workers do not keep a process alive', () => {
  const script = `import { sweep } from '${library}';
    console.log((await sweep({ n: [1, 2] }, ({ n }) => (setInterval(() => {}, 1000), n))).numRows());`;
  const options = { encoding: 'utf8', timeout: 60_000 } as const;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], options)).toBe('2\n');
});

describe('in a notebook', () => {
  const kernel = useKernel();

  test('loops, awaits and names from other cells work, and a cell that is run again finds its journal', async () => {
    await kernel.value(`import { sweep, experiments } from 'etastar'; const steps = 3;`);
    const cell = (options) => `(await sweep({ cells: [6, 8] }, async ({ cells }) => {
      const model = experiments.damBreak({ cells });
      for (let n = 0; n < steps; n++) await model.run({ steps: cells });
      return { iteration: model.iteration };
    }, { journal: 'rows.jsonl', ${options} })).array('iteration')`;
    expect((await kernel.run(cell(''))).reply.evalue).toContain('{ using: { experiments, steps } }');
    for (let n = 0; n < 2; n++) expect(await kernel.value(cell('using: { experiments, steps }'))).toBe('[ 18, 24 ]');
  });

  test('an interrupt stops members that never yield', async () => {
    const { reply } = await kernel.interrupted(`await sweep({ n: [1] }, () => { console.log('started'); for (;;); })`);
    expect(reply.evalue).toContain('Interrupted after 0 of 1 members');
  });
});
