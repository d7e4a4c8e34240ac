import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks } from '../../support/needs.js';
import { codeCell, eventually, notebookOf, testServer } from '../server/test-server.js';
import { browserPath, launchBrowser, openLab } from './lab-page.js';

const PLOTLY = 'application/vnd.plotly.v1+json';
const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

const frames = [1, 2, 3].map((n) => ({ name: `day ${n}`, data: [{ y: [n, 0, n] }] }));
const steps = frames.map(({ name }) => ({ label: name, method: 'animate', args: [[name], { mode: 'immediate' }] }));
const animation = { data: [{ type: 'scatter', y: [1, 0, 1] }], layout: { height: 300, sliders: [{ steps }] }, frames };

const notebook = notebookOf(
  {
    cell_type: 'markdown',
    source: '# Outputs\n\n$$\\eta^* = \\eta^n - \\Delta t \\nabla \\cdot \\int \\vec u^* \\, dz$$',
  },
  codeCell(
    'const height: number = 1;',
    { 'text/markdown': 'Markdown $\\eta^*$' },
    { 'text/latex': '$$\\nabla^2 \\eta$$' },
    { 'text/html': '<p>HTML \\(\\Delta t\\)</p><script>window.foreignScriptRan = true</script>' },
  ),
  codeCell('', { [PLOTLY]: animation, 'image/png': PIXEL }),
  codeCell(''),
  codeCell('', {
    [PLOTLY]: { data: [{ type: 'heatmap', z: [[11, 22, 33, 44]] }], layout: { width: 1600, height: 400 } },
  }),
);

describe.skipIf(lacks(browserPath, 'Chromium'))('outputs in JupyterLab', () => {
  let browser, server, lab;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser(), testServer()]);
    writeFileSync(join(server.root, 'outputs.ipynb'), JSON.stringify(notebook));
    lab = await openLab(browser, `${server.origin}/lab/tree/outputs.ipynb?token=${server.token}`);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  test('mathematics is typeset in Markdown cells and in Markdown, LaTeX and HTML outputs', async () => {
    const formulas = lab.page.locator('.jp-Cell mjx-container');
    await formulas.nth(3).waitFor();
    expect([await formulas.count(), await lab.page.locator('mjx-merror').count()]).toEqual([4, 0]);
  });

  test('a script in a notebook from elsewhere does not run', async () => {
    expect(await lab.page.evaluate('window.foreignScriptRan')).toBeUndefined();
  });

  test('the saved figure is drawn in place of its picture, and its slider moves through the frames', async () => {
    const plot = lab.cell(2).locator('.js-plotly-plot');
    const rail = plot.locator('.slider-rail-touch-rect');
    const { width, height } = await rail.boundingBox();
    await rail.click({ position: { x: width - 5, y: height / 2 }, force: true });
    await eventually(() => plot.evaluate((element) => element.data[0].y[0] === 3));
    expect(await lab.cell(2).locator('img').count()).toBe(0);
  });

  test('the figure follows the width of the window', async () => {
    const drawnWidth = () => lab.cell(2).locator('.main-svg').first().getAttribute('width').then(Number);
    const before = await drawnWidth();
    await lab.page.setViewportSize({ width: 1080, height: 900 });
    expect(await eventually(async () => (await drawnWidth()) < before)).toBe(true);
  });

  test('a figure wider than its output shrinks to fit, and the pointer still finds its cells', async () => {
    await lab.cell(4).scrollIntoViewIfNeeded();
    const box = (selector) => lab.cell(4).locator(selector).first().boundingBox();
    await eventually(async () => Math.abs((await box('.main-svg')).width - (await box('.etastar-plotly')).width) < 2);
    const { width, height } = await box('.nsewdrag');
    await lab
      .cell(4)
      .locator('.nsewdrag')
      .hover({ position: { x: 0.85 * width, y: height / 2 }, force: true });
    expect(await lab.cell(4).locator('.hovertext').textContent()).toContain('44');
  });

  test('code is highlighted as TypeScript and completed with its types', async () => {
    await lab.kernelIs('Idle');
    expect(await lab.cell(1).locator('.cm-line span').allTextContents()).toContain('const');
    await lab.cell(3).locator('.cm-content').fill('new Float64Array(1).findL');
    await lab.page.keyboard.press('Tab');
    await lab.page.locator('.jp-Completer-item').getByText('findLastIndex').waitFor();
    await lab.page.keyboard.press('Escape');
  });

  test('a live figure is redrawn in place, ends on its last state, and is released when cleared', async () => {
    const output = await lab.run(
      3,
      `const figure = (n: number) => ({
         [Symbol.for('Jupyter.display')]: () => ({ '${PLOTLY}': { data: [{ type: 'heatmap', z: [[0, n]] }] } }),
       });
       const live = display(figure(0));`,
    );
    const plot = await output.locator('.js-plotly-plot').elementHandle();
    const send =
      'for (let n = 1; n <= 200; n++) { live.update(figure(n)); await new Promise((go) => setTimeout(go, 2)); }';
    await lab.run(1, send);
    await eventually(() => plot.evaluate((element) => element.data[0].z[0][1] === 200));
    expect(await plot.evaluate((element) => element.isConnected)).toBe(true);

    await lab.run(3, '');
    expect(await eventually(() => plot.evaluate((element) => element.data === undefined))).toBe(true);
  });

  test('looking at a figure leaves it as it was in the file', async () => {
    const saved = lab.page.waitForResponse(
      (response) => response.request().method() === 'PUT' && /ipynb/.test(response.url()),
    );
    await lab.menu('File', 'Save Notebook');
    await saved;
    const { cells } = JSON.parse(readFileSync(join(server.root, 'outputs.ipynb'), 'utf8'));
    expect(cells[2].outputs[0].data[PLOTLY]).toEqual(animation);
  });

  test('all of that needs no other host and raises no error', () => {
    expect(lab.problems).toEqual([]);
  });

  test("a user's HTML file runs outside the server's origin", async () => {
    const script = `fetch('/lab').then(() => 'read the page', () => 'refused').then((x) => (document.title = origin + ' ' + x))`;
    writeFileSync(join(server.root, 'page.html'), `<script>${script}</script>`);
    const tab = await lab.page.context().newPage();
    await tab.goto(`${server.origin}/files/page.html`);
    expect(await eventually(() => tab.title())).toBe('null refused');
  });
});
