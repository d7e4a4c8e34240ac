// The first lesson with the real model, in the two places where people meet it.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { main as installKernel } from '../../dist/kernel/install.js';
import { courseFolder, FIRST_LESSON } from '../../dist/kernel/server/course.js';
import { PLOTLY, scratch } from '../kernel/execute/notebooks.js';
import { browserPath, launchBrowser, openLab } from '../kernel/lab/lab-page.js';
import { startLab } from '../kernel/server/lab-process.js';
import { findPython, lacks } from '../support/needs.js';

const saved = JSON.parse(readFileSync(join(courseFolder, FIRST_LESSON), 'utf8'));
const outputsOf = ({ cells }) => cells.flatMap(({ outputs = [] }) => outputs);
const figuresOf = (notebook) => outputsOf(notebook).filter(({ data }) => data?.[PLOTLY]);
const cellWith = (text) => saved.cells.findIndex((cell) => cell.outputs && cell.source.join('').includes(text));

// Without its outputs, so that whatever is found has just been made.
const { folder, write } = scratch();
const cells = saved.cells.map((cell) => (cell.outputs ? { ...cell, outputs: [], execution_count: null } : cell));
const path = write(FIRST_LESSON, { ...saved, cells });

function expectSverdrupBalance(text) {
  const [, model, theory] = /Interior: (\S+) m²\/s\. Sverdrup: (\S+) m²\/s/.exec(text);
  expect(Math.abs(model / theory - 1)).toBeLessThan(0.01);
}

const python = findPython('nbclient');
test.skipIf(lacks(python, "Python's nbclient"))('under nbclient it draws every figure and finds the gyre', async () => {
  await installKernel(['--prefix', folder]);
  const script = `import nbclient, nbformat, sys
nb = nbformat.read(sys.argv[1], 4)
nbformat.validate(nb)
nbformat.write(nbclient.NotebookClient(nb).execute(), 'executed.ipynb')`;
  const env = { ...process.env, JUPYTER_PATH: join(folder, 'share', 'jupyter') };
  await promisify(execFile)(python, ['-c', script, path], { cwd: folder, env });

  const executed = JSON.parse(readFileSync(join(folder, 'executed.ipynb'), 'utf8'));
  expect(figuresOf(executed).filter(({ data }) => data['image/png'])).toHaveLength(figuresOf(saved).length);
  expectSverdrupBalance(
    outputsOf(executed)
      .flatMap(({ text = [] }) => text)
      .join(''),
  );
});

describe.skipIf(lacks(browserPath, 'Chromium'))('in etastar lab', () => {
  let browser, server, lab;
  beforeAll(async () => {
    const cli = resolve('dist/src/cli/main.js');
    [browser, server] = await Promise.all([launchBrowser(), startLab(cli, [folder, '--no-browser'], { cwd: folder })]);
    lab = await openLab(browser, `${server.link.origin}/lab/tree/${FIRST_LESSON}${server.link.search}`);
    lab.page.setDefaultTimeout(300_000);
    // JupyterLab draws only the cells that are in sight.
    await lab.page.setViewportSize({ width: 1280, height: 13_000 });
    await lab.kernelIs('Idle');
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  async function runAgain(text) {
    const cell = lab.cell(cellWith(text));
    await cell.locator('.cm-content').click();
    await lab.page.keyboard.press('Control+Enter');
    return cell.locator('.jp-OutputArea');
  }

  test('running all cells typesets the stages, draws every figure and finds the gyre', async () => {
    await lab.menu('Run', 'Run All Cells');
    const last = lab.cell(saved.cells.findLastIndex(({ outputs }) => outputs));
    await last.getByText('Your turn.').or(lab.page.locator('[data-mime-type$="jupyter.error"]')).first().waitFor();
    expectSverdrupBalance(await lab.cell(cellWith('sverdrup')).locator('.jp-OutputArea').innerText());

    const drawn = lab.page
      .locator('.js-plotly-plot')
      .filter({ has: lab.page.locator('.hm image, .scatterlayer path') });
    await drawn.nth(figuresOf(saved).length - 1).waitFor();
    for (const stage of ['model.predict()', '.assembleEtaStar()', '.solve()', '.correct()'])
      await lab.cell(cellWith(stage)).locator('.jp-OutputArea mjx-container').first().waitFor();
    expect(await lab.page.locator('mjx-merror').count()).toBe(0);
    expect(lab.problems).toEqual([]);
  });

  test('an old stage can be solved again, but not accepted again', async () => {
    await (await runAgain('model.accept(corrected)')).getByText(/This stage is step 1, but/).waitFor();
    await (await runAgain('.solve()')).getByText('Solved, step 1').waitFor();
  });

  test('a long run shows its progress, stops when interrupted, and can go on', async () => {
    const n = cellWith('spinUp =');
    const output = await lab.run(n, 'await model.run({ days: 1e6, live: ({ eta }) => plot(eta) });');
    await output.locator('progress').waitFor();
    await output.locator('.js-plotly-plot').waitFor();
    await lab.menu('Kernel', 'Interrupt Kernel');
    await output.getByText(/InterruptedError/).waitFor();
    await (await lab.run(n, 'await model.run({ steps: 3 })')).getByText(/Ran 3 steps/).waitFor();
  });
});
