import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { chromium } from 'playwright-core';
import { afterAll, expect, test } from 'vitest';
import { makeTable, saveCsv } from '../../src/diagnostics/table.js';
import { cartesianGrid } from '../../src/grid/builders.js';
import '../../src/model/display-values.js';
import { plot } from '../../src/plot/plot.js';
import { random, roughGrids } from '../grid/field-grids.js';
import { findChromium, lacks } from '../support/needs.js';

const folder = mkdtempSync(join(tmpdir(), 'etastar-figure-'));
afterAll(() => rmSync(folder, { recursive: true }));

const PLOTLY = 'application/vnd.plotly.v1+json';
const show = (value) => value[Symbol.for('Jupyter.display')]();
const MARKUP = '</script><b>a</b> &amp; $x$';
const field = random(roughGrids.walled, 'c', { name: MARKUP, unit: 'm' });

test('a large field makes a small notebook output that holds the figure’s numbers', () => {
  const figure = plot(random(cartesianGrid({ nx: 700, ny: 500, dx: 1e3, depth: 1 })));
  const spec = show(figure)[PLOTLY];
  expect(JSON.stringify(spec, null, 1).length).toBeLessThan(110e3);
  const [{ bdata, shape }, { z }] = [spec.data[0].z, figure.data[0]];
  expect(shape).toBe(`${z.length},${z[0].length}`);
  expect(new Float32Array(Uint8Array.from(Buffer.from(bdata, 'base64')).buffer)).toEqual(Float32Array.from(z.flat()));
});

test('a figure is saved as the user has changed it', async () => {
  const figure = plot.cGrid();
  figure.layout.title.text = 'Changed';
  await figure.save(join(folder, 'a.svg'));
  await figure.save(join(folder, 'new', 'a.png'));
  expect(readFileSync(join(folder, 'a.svg'), 'utf8')).toContain('>Changed<');
  expect(readFileSync(join(folder, 'new', 'a.png')).readUInt32BE(16)).toBe(figure.layout.width);
  await expect(figure.save(join(folder, 'a.pdf'))).rejects.toThrow(/\.png, \.svg or \.html/);
});

test.skipIf(lacks(findChromium(), 'Chromium'))('a saved page plays offline, with text as it was typed', async () => {
  const path = join(folder, 'a.html');
  await plot.animation([0, 1, 2].map((n) => field.multiply(n).rename(MARKUP).withTime(n))).save(path);
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const page = await browser.newPage({ offline: true });
    await page.goto(`file://${path}`);
    await page.locator('.updatemenu-button').first().click();
    await page.locator('.gtitle', { hasText: 't = 2 s' }).waitFor();
    expect(await page.locator('.gtitle').textContent()).toContain(MARKUP);
  } finally {
    await browser.close();
  }
});

test('fields and grids show themselves', () => {
  const point = roughGrids.ring.field(1.5, { name: 'a', unit: 'K' }).average(['x', 'y', 'z']);
  expect(show(point)).toEqual({ 'text/plain': 'a = 1.5 K (mean over i, j, z)' });
  expect(show(field)[PLOTLY].data[0].type).toBe('heatmap');
  expect(inspect(field)).toMatch(/^[^\n]*: 7 x 6 x 4 cell centres, -0\.\d+ to 0\.\d+ m$/);
  expect(show(roughGrids.globe)['text/html']).toMatch(/0 to 360 °E, periodic.*-90 to 90 °N, closed/);
});

test('CSV keeps every digit, quotes text, and follows the table’s order', () => {
  const path = join(folder, 'a.csv');
  saveCsv(
    makeTable({ 'a,b': [0.1 + 0.2, 1e-300, null], text: ['say "hi"', 'two\nlines', 'plain'] }).orderby('text'),
    path,
  );
  expect(readFileSync(path, 'utf8')).toBe(
    '"a,b",text\n,plain\n0.30000000000000004,"say ""hi"""\n1e-300,"two\nlines"\n',
  );
});

test('a failed save names the file and leaves nothing behind', () => {
  const blocked = join(folder, 'blocked', 'a.csv');
  mkdirSync(blocked, { recursive: true });
  expect(() => saveCsv(makeTable({ a: [1] }), blocked)).toThrow(`Cannot write ${blocked}`);
  expect(readdirSync(join(folder, 'blocked'))).toEqual(['a.csv']);
});
