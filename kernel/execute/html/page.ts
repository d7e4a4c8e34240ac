/** A notebook as one page that needs no network and no other file. */
import { createHash } from 'node:crypto';
import { stripVTControlCharacters } from 'node:util';
import { plotlyScript } from '../../../src/plot/picture.js';
import { PLOTLY_MIME } from '../../runtime/cells/messages.js';
import { escapeHtml } from '../../../src/text.js';
import type { Json } from '../../runtime/wire.js';
import type { Cell, Notebook, Output } from '../notebook.js';
import { isFigure } from '../outputs.js';
import { renderHtml, renderMarkdown, typeset, typesetText } from './markup.js';
import { highlight, pageStyle } from './style.js';

/** A figure wider than the page shrinks as a whole, so that its labels keep clear of each other. */
const DRAW_FIGURES = `for (const source of document.querySelectorAll('script.figure')) {
  const figure = JSON.parse(source.textContent);
  const holder = source.previousElementSibling;
  const plot = document.createElement('div');
  holder.replaceChildren(plot);
  const { width, height = 450 } = figure.layout ?? {};
  if (width) new ResizeObserver(() => {
    const scale = Math.min(1, holder.parentElement.clientWidth / width);
    plot.style.cssText = \`width: \${width}px; transform-origin: 0 0; transform: scale(\${scale})\`;
    holder.style.cssText = \`height: \${Math.ceil(scale * height)}px; overflow: clip\`;
  }).observe(document.querySelector('main'));
  Plotly.newPlot(plot, { ...figure, config: { responsive: !width, displaylogo: false, showSendToCloud: false, ...figure.config } });
}`;

const preformatted = (kind: string, text: string): string =>
  `<pre class="${kind}">${escapeHtml(stripVTControlCharacters(text))}</pre>`;
const image = (type: string, base64: unknown): string =>
  `<img alt="" src="data:${type};base64,${escapeHtml(String(base64))}">`;

/** The richest form in a bundle, in JupyterLab's order of preference. */
function renderBundle(data: Json, folder: string): string {
  if (PLOTLY_MIME in data) {
    // The picture stands in wherever scripts do not run.
    const picture = 'image/png' in data ? image('image/png', data['image/png']) : '';
    const json = JSON.stringify(data[PLOTLY_MIME]).replaceAll('<', '\\u003c');
    return `<div>${picture}</div><script class="figure" type="application/json">${json}</script>`;
  }
  if ('text/html' in data) return renderHtml(String(data['text/html']), { folder });
  if ('text/markdown' in data) return renderMarkdown(String(data['text/markdown']), { folder });
  if ('text/latex' in data) {
    const tex = String(data['text/latex']);
    return /\$|^\s*\\[[(]/.test(tex) ? typesetText(tex) : typeset(tex, true);
  }
  if ('image/svg+xml' in data)
    return image('image/svg+xml', Buffer.from(String(data['image/svg+xml'])).toString('base64'));
  const type = ['image/png', 'image/jpeg', 'image/gif'].find((candidate) => candidate in data);
  return type ? image(type, data[type]) : preformatted('text', String(data['text/plain'] ?? ''));
}

function renderOutput(output: Output, folder: string): string {
  if (output.output_type === 'stream') return preformatted(output.name === 'stderr' ? 'stderr' : 'text', output.text);
  if (output.output_type === 'error') return preformatted('stderr', output.traceback.join('\n'));
  return renderBundle(output.data, folder);
}

function renderCell({ cell_type, source, outputs = [], attachments }: Cell, folder: string): string {
  if (source.trim() === '') return '';
  if (cell_type === 'markdown') return renderMarkdown(source, { folder, attachments });
  if (cell_type === 'raw') return preformatted('text', source);
  const results = outputs.map((output) => `<div class="output">${renderOutput(output, folder)}</div>`);
  return [`<pre class="code">${highlight(source)}</pre>`, ...results].join('\n');
}

/** `folder` is the notebook's, and holds the images that it refers to. */
export function renderPage({ cells }: Notebook, name: string, folder: string): string {
  const heading = /^# +(.+)/m.exec(cells.find(({ cell_type }) => cell_type === 'markdown')?.source ?? '')?.[1];
  const hasFigures = cells.some(({ outputs }) => outputs?.some(isFigure));
  // These sequences would end a script element, or change how it is parsed.
  const inline = (script: string): string => script.replace(/<(?=\/script|!--)/gi, '\\x3c').replace(/\r\n?/g, '\n');
  const scripts = hasFigures ? [plotlyScript(), DRAW_FIGURES].map(inline) : [];
  // The browser then runs these scripts alone, and fetches nothing.
  const hashes = scripts.map((script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`);
  const scriptSources = hasFigures ? `${hashes.join(' ')} 'unsafe-eval'` : "'none'";
  const policy = `default-src 'none'; img-src data: blob:; font-src data:; style-src 'unsafe-inline'; script-src ${scriptSources}`;
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(heading ?? name)}</title>
<style>${pageStyle()}</style>
</head>
<body>
<main>
${cells.map((cell) => `<section>${renderCell(cell, folder)}</section>`).join('\n')}
</main>
${scripts.map((script) => `<script>${script}</script>`).join('\n')}
</body>
</html>
`;
}
