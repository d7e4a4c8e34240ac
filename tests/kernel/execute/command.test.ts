import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { main } from '../../../dist/kernel/execute/command.js';
import { executeNotebook } from '../../../dist/kernel/execute/execute.js';
import { findPython, lacks } from '../../support/needs.js';
import { code, figureCell, markdown, notebook, PLOTLY, scratch } from './notebooks.js';

const { folder, write } = scratch();
const read = (path) => readFileSync(path, 'utf8');

async function execute(...args) {
  const lines = [];
  const spies = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation((line) => lines.push(line)));
  try {
    return { status: await main(args), said: lines.join('\n') };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

describe('a study with parameters', () => {
  const study = write(
    'study.ipynb',
    notebook(
      markdown('# Study'),
      code(`const steps: number = 10;\nlet label = 'plain';`, 'parameters'),
      code(`import { readFileSync } from 'node:fs';
        display(Math.random(), { transient: true });
        console.log(label, steps, readFileSync('input.txt', 'utf8'));`),
      code('throw new Error("on purpose")', 'raises-exception'),
      figureCell,
    ),
  );
  const [out, page] = [join(folder, 'out.ipynb'), join(folder, 'out.html')];
  const label = '"; process.exit(1); `${1}`';
  let original;

  beforeAll(async () => {
    write('input.txt', 'depth 4000');
    original = read(study);
    const { status } = await execute(
      study,
      '--out',
      out,
      '--html',
      page,
      '--param',
      'steps=25',
      '--param',
      `label=${label}`,
    );
    expect(status).toBe(0);
  });

  test("runs in the notebook's folder with the values given, and leaves the original alone", () => {
    const { cells } = JSON.parse(read(out));
    expect(cells[2].metadata.tags).toEqual(['injected-parameters']);
    expect(cells[3].outputs).toEqual([{ output_type: 'stream', name: 'stdout', text: [`${label} 25 depth 4000\n`] }]);
    expect(Object.keys(cells[5].outputs[0].data)).toEqual([PLOTLY, 'image/png', 'text/plain']);
    expect(read(study)).toBe(original);
    expect(read(page)).toContain('25 depth 4000');
  });

  const python = findPython('nbformat');
  test.skipIf(lacks(python, "Python's nbformat"))('is saved as valid nbformat 4.5', () => {
    const script =
      'import json, nbformat, sys; nb = json.load(open(sys.argv[1])); nbformat.validate(nb); print(nb["nbformat_minor"])';
    expect(execFileSync(python, ['-W', 'error::FutureWarning', '-c', script, out], { encoding: 'utf8' }).trim()).toBe(
      '5',
    );
  });

  test('gives the same file when run again', async () => {
    const before = read(out);
    expect((await execute(out)).status).toBe(0);
    expect(read(out)).toBe(before);
    expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  test('--check reports just the result that changed, and writes nothing', async () => {
    const before = read(out);
    write('input.txt', 'depth 5000');
    const { status, said } = await execute(out, '--check');
    expect(status).toBe(1);
    expect(said).toMatch(/cell 4, output 1 > stdout: saved ".*4000\\n", now ".*5000\\n"\n.*1 output differs/);
    expect(read(out)).toBe(before);
  });
});

test('a failing cell ends the run with status 1, and keeps the outputs so far', async () => {
  const stale = { ...code('3'), execution_count: 3, outputs: [{ output_type: 'stream', name: 'stdout', text: 'old' }] };
  const path = write(
    'fails.ipynb',
    notebook(code('1'), code('console.log("before"); throw new RangeError("bad")'), stale),
  );
  const { status, said } = await execute(path);
  expect(status).toBe(1);
  expect(said).toContain('cell 2 failed.\nRangeError: bad');
  const kinds = JSON.parse(read(path)).cells.map(({ outputs }) => outputs.map(({ output_type }) => output_type));
  expect(kinds).toEqual([['execute_result'], ['stream', 'error'], []]);
});

test('a kernel that dies is a failure of its cell', async () => {
  const { failure } = await executeNotebook(write('dies.ipynb', notebook(code('process.exit(3)'))));
  expect(failure).toMatchObject({ cell: 1, name: 'KernelDied', message: 'The kernel exited with status 3.' });
});

test('an abort interrupts the running cell', async () => {
  const controller = new AbortController();
  const path = write('endless.ipynb', notebook(code(`require('node:fs').writeFileSync('started', ''); for (;;);`)));
  const execution = executeNotebook(path, { signal: controller.signal });
  await vi.waitFor(() => read(join(folder, 'started')), { timeout: 100_000 });
  controller.abort();
  expect((await execution).failure.name).toBe('InterruptedError');
});

describe('bad input gets one line', () => {
  const good = write('good.ipynb', notebook(code('1')));
  test.each([
    [[], /Give one notebook/],
    [[join(folder, 'none', 'none.ipynb')], /does not exist/],
    [[folder], /is a folder/],
    [[write('text.ipynb', '{ "cells": [')], /not valid JSON/],
    [[write('old.ipynb', { nbformat: 3 })], /nbformat 3/],
    [[write('damaged.ipynb', notebook({ cell_type: 'code' }))], /cell 1 lacks/],
    [[write('python.ipynb', { ...notebook(), metadata: { kernelspec: { language: 'python' } } })], /a python notebook/],
    [[good, '--param', 'steps'], /name=value/],
    [[good, '--param', 'steps=1'], /no code cell has the tag/],
    [[good, '--check', '--out', 'x'], /cannot go with --out/],
    [[good, '--html', good], /would overwrite/],
    [[good, '--out', join(folder, 'none', 'x.ipynb')], /no folder/],
  ])('case %#', async (args, message) => {
    const error = await execute(...args).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain('\n');
  });
});
