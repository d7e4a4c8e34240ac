import { pathToFileURL } from 'node:url';
import { JSDOM } from 'jsdom';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { renderPage } from '../../../kernel/execute/html/page.js';
import { findChromium, lacks } from '../../support/needs.js';
import { code, markdown, notebook, PLOTLY, scratch } from './notebooks.js';

const { folder, write } = scratch();
const showing = (data) => ({ ...code('x'), outputs: [{ output_type: 'display_data', metadata: {}, data }] });
const parse = (...cells) => new JSDOM(renderPage(notebook(...cells), 'name', folder)).window.document;
const texts = (document, selector) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);

test('formulas are typeset in Markdown, HTML and LaTeX, but not in code or prices', () => {
  const document = parse(
    markdown('$a_1 * b_1 * c$ and `$x$`\n$$\n\\eta\n- h\n$$\n\nfrom $5 to $6\n\n\\begin{align} u &< v \\end{align}'),
    showing({ 'text/html': '<p>$$p &lt; q$$</p><table class="mathjax_ignore"><tr><td>$y$</td></tr></table>' }),
    showing({ 'text/latex': '$$\\Delta t$$' }),
  );
  expect(texts(document, 'math')).toEqual(['a1∗b1∗c', 'η−h', 'u<v', 'p<q', 'Δt']);
  expect(document.body.textContent).toMatch(/\$x\$[^]*from \$5 to \$6[^]*\$y\$/);
});

test("users' text stays text", () => {
  const text = '</title></pre><script>alert(1)</script>';
  const document = parse(
    markdown(`# ${text}\n\nArray<number> <sub onclick="alert(1)">2</sub> [link](javascript:alert(1))`),
    { ...code(`'${text}'`), outputs: [{ output_type: 'stream', name: 'stdout', text }] },
    showing({ 'text/plain': text }),
    showing({ 'text/html': '<script>alert(1)</script><div>open' }),
  );
  expect(document.querySelectorAll('script, [onclick], a[href], section section')).toHaveLength(0);
  expect(texts(document, 'pre.text, title')).toEqual([text, text, text]);
  expect(document.body.textContent).toContain('Array<number>');
});

test('images beside the notebook and attachments are embedded', () => {
  write('grid.svg', '<svg/>');
  const document = parse({
    ...markdown('![](grid.svg) ![](attachment:a.png) ![lost](none.png)'),
    attachments: { 'a.png': { 'image/png': 'AAAA' } },
  });
  expect([...document.images].map(({ src }) => src)).toEqual([
    'data:image/svg+xml;base64,PHN2Zy8+',
    'data:image/png;base64,AAAA',
  ]);
  expect(document.body.textContent).toContain('[image: lost]');
});

const executablePath = findChromium();
test.skipIf(lacks(executablePath, 'Chromium'))(
  'a browser draws the figures from the one file, no wider than the page',
  async () => {
    const figure = { data: [{ type: 'heatmap', z: [[1, 2]] }], layout: { width: 980, title: { text: '</script> η' } } };
    const url = pathToFileURL(
      write('page.html', renderPage(notebook(showing({ [PLOTLY]: figure })), 'name', folder)),
    ).href;
    const browser = await chromium.launch({ executablePath });
    try {
      const page = await browser.newPage({ offline: true, viewport: { width: 600, height: 800 } });
      const trouble = [];
      page.on('request', (request) => request.url() === url || trouble.push(request.url()));
      page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
      await page.goto(url);
      await page.waitForSelector('.heatmaplayer image');
      expect(await page.textContent('.gtitle')).toBe('</script> η');
      const drawn = () => page.locator('.main-svg').first().boundingBox();
      await expect.poll(async () => Math.round((await drawn()).width), { timeout: 30_000 }).toBe(600 - 32);
      expect(trouble).toEqual([]);
    } finally {
      await browser.close();
    }
  },
);
