// JupyterLab in Chromium, driven as a user would drive it.
import { chromium } from 'playwright-core';
import { findChromium } from '../../support/needs.js';

export const browserPath = findChromium();

export function launchBrowser() {
  const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
  return chromium.launch({ executablePath: browserPath, args });
}

/** Opens the link and waits for the layout. `problems` collects script errors, failed requests and requests abroad. */
export async function openLab(browser, link) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 } });
  context.setDefaultTimeout(90_000);
  const page = await context.newPage();
  const problems: string[] = [];
  const { origin } = new URL(link);
  await context.route(
    (url) => url.origin !== origin,
    (route) => (problems.push(`request to ${route.request().url()}`), route.abort()),
  );
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => message.type() === 'error' && problems.push(`${message.text()} ${message.location().url}`),
  );
  await page.goto(link);
  await page.waitForFunction('window.jupyterapp?.restored.then(() => true)');
  await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });

  // When a notebook loads, JupyterLab may leave the node of its first, empty cell behind, transparent and without height.
  const cells = page.locator('.jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell:not([style*="opacity: 0"])');
  const cell = (n) => cells.nth(n);
  const kernelIs = (state) => page.locator('#jp-main-statusbar').getByText(`etastar (TypeScript) | ${state}`).waitFor();
  const dialog = page.locator('.jp-Dialog');

  async function menu(title, item) {
    await page.locator('.lm-MenuBar-itemLabel').getByText(title, { exact: true }).click();
    await page.locator('.lm-Menu-itemLabel').getByText(item, { exact: true }).click();
  }

  /** Replaces the code of cell n, runs it, and returns its output area. */
  async function run(n, code) {
    await cell(n).locator('.cm-content').fill(code);
    await page.keyboard.press('Control+Enter');
    return cell(n).locator('.jp-OutputArea');
  }

  return { page, problems, cell, kernelIs, dialog, menu, run };
}
