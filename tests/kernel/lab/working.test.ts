import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks } from '../../support/needs.js';
import { eventually, testServer } from '../server/test-server.js';
import { browserPath, launchBrowser, openLab } from './lab-page.js';

describe.skipIf(lacks(browserPath, 'Chromium'))('working in JupyterLab', () => {
  let browser, server, lab;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser(), testServer()]);
    lab = await openLab(browser, `${server.origin}/lab?token=${server.token}`);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  const exists = (name) => existsSync(join(server.root, name));
  const listed = (name) => lab.page.locator('.jp-DirListing-itemText').getByText(name, { exact: true });
  const confirm = () => lab.dialog.locator('button.jp-mod-accept').click();
  async function contextMenu(name, item) {
    await listed(name).click({ button: 'right' });
    await lab.page.locator('.lm-Menu-itemLabel').getByText(item, { exact: true }).click();
  }

  test('a new notebook runs a cell, and is saved under a new name', async () => {
    await lab.page.locator('.jp-LauncherCard[data-category="Notebook"]').click();
    await lab.kernelIs('Idle');
    await (await lab.run(0, 'const answer: number = 6 * 7; answer')).getByText('42').waitFor();
    await lab.menu('File', 'Save Notebook');
    await lab.dialog.locator('input[type="text"], input:not([type])').fill('study.ipynb');
    await confirm();
    await eventually(
      () => exists('study.ipynb') && readFileSync(join(server.root, 'study.ipynb'), 'utf8').includes('"42"'),
    );
    expect(exists('Untitled.ipynb')).toBe(false);
    const { content } = (await server.call('GET', '/api/contents/study.ipynb')).body;
    expect(content.cells[0].metadata.trusted).toBe(true);
  });

  test('the token leaves the address, and a reload finds the same kernel', async () => {
    expect(lab.page.url()).not.toContain(server.token);
    const layout = async () => JSON.stringify((await server.call('GET', '/lab/api/workspaces/default')).body);
    await eventually(async () => (await layout()).includes('notebook:study'));
    await lab.page.reload();
    await lab.kernelIs('Idle');
    await (await lab.run(0, 'answer + 1')).getByText('43').waitFor();
  });

  test('interrupt stops an endless loop, and restart forgets the variables', async () => {
    const output = await lab.run(0, 'console.log("looping"); while (true);');
    await output.getByText('looping').waitFor();
    await lab.menu('Kernel', 'Interrupt Kernel');
    await output.getByText(/interrupt/i).waitFor();
    await lab.menu('Kernel', 'Restart Kernel…');
    const restarted = lab.page.waitForResponse(/restart/);
    await confirm();
    await restarted;
    await lab.kernelIs('Idle');
    expect(await (await lab.run(0, 'answer')).getByText(/Cannot find/).innerText()).toContain('answer');
  });

  test('a kernel that dies is reported, and the next one works', async () => {
    await lab.run(0, 'process.kill(process.pid, "SIGKILL")');
    expect(await lab.dialog.innerText()).toContain('appears to have died');
    await confirm();
    await lab.kernelIs('Idle');
    await (await lab.run(0, '"alive" + " again"')).getByText('alive again').waitFor();
  });

  test('a file is duplicated and deleted', async () => {
    await contextMenu('study.ipynb', 'Duplicate');
    await contextMenu('study-Copy1.ipynb', 'Delete');
    expect(exists('study-Copy1.ipynb')).toBe(true);
    await confirm();
    await eventually(() => !exists('study-Copy1.ipynb'));
  });

  test('a file of several chunks is uploaded and downloaded unchanged', async () => {
    const buffer = randomBytes(2.5 * 2 ** 20);
    const file = { name: 'depth.bin', mimeType: 'application/octet-stream', buffer };
    const chooser = lab.page.waitForEvent('filechooser');
    await lab.page.getByTitle('Upload Files').first().click();
    let pieces = 0;
    lab.page.on(
      'request',
      (request) => (pieces += Number(request.method() === 'PUT' && request.url().includes('/contents/depth.bin'))),
    );
    await (await chooser).setFiles(file);
    const download = lab.page.waitForEvent('download');
    await contextMenu('depth.bin', 'Download');
    expect(readFileSync(await (await download).path()).equals(buffer)).toBe(true);
    expect(pieces).toBe(3);
  });

  test('none of that raises an error', () => {
    // JupyterLab finds out whether a name is free by asking for it, and complains of cells cut off by a restart.
    expect(lab.problems.filter((problem) => !/404.*api\/contents|Canceled future/.test(problem))).toEqual([]);
  });
});
