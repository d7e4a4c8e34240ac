/** Markdown and HTML as inert, self-contained HTML, with the mathematics as MathML. */
import { readFileSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { JSDOM } from 'jsdom';
import { Marked, type TokenizerAndRendererExtension } from 'marked';
import temml from 'temml';
import { escapeHtml } from '../../../src/text.js';
import type { Cell } from '../notebook.js';

/** Where the images that a cell refers to are found. */
export type Images = { folder: string; attachments?: Cell['attachments'] };

/** `$$…$$`, an environment, `\[…\]`, `\(…\)`, or `$…$` unless it reads as two prices. */
const MATH =
  /\$\$([^]+?)\$\$|(\\begin\{(\w+\*?)\}[^]+?\\end\{\3\})|\\\\?\[([^]+?)\\\\?\]|\\\\?\(([^]+?)\\\\?\)|\$((?:\\.|[^$\\\n]|\n(?!\n))+?)\$(?!\d)/;
/** In Markdown, any other tag is more likely text, as in `Array<number>`. */
const KNOWN_TAG =
  /^<\/?(a|b|blockquote|br|caption|center|code|d[dlt]|del|details|div|em|figcaption|figure|h[1-6r]|i|img|kbd|li|mark|[ou]l|p|pre|s|small|span|strong|su[bp]|summary|t[dhr]|table|tbody|tfoot|thead|u)[\s/>]/i;
const IMAGE_TYPES: Record<string, string> = {
  '.png': 'png',
  '.jpg': 'jpeg',
  '.jpeg': 'jpeg',
  '.gif': 'gif',
  '.webp': 'webp',
  '.svg': 'svg+xml',
};

export function typeset(tex: string, displayMode: boolean): string {
  try {
    return temml.renderToString(tex, { displayMode, throwOnError: true });
  } catch (error) {
    return `<code class="bad-math" title="${escapeHtml((error as Error).message)}">${escapeHtml(tex)}</code>`;
  }
}

function typesetMatch([, dollars, environment, , brackets, parentheses, inline]: RegExpExecArray): string {
  const display = dollars ?? environment ?? brackets;
  return typeset(display ?? parentheses ?? inline, display !== undefined);
}

/** Plain text, with its formulas typeset. */
export function typesetText(text: string): string {
  const match = MATH.exec(text);
  if (!match) return escapeHtml(text);
  return (
    escapeHtml(text.slice(0, match.index)) +
    typesetMatch(match) +
    typesetText(text.slice(match.index + match[0].length))
  );
}

/** Formulas are set aside before Markdown can take their underscores for emphasis or their lines for a list. */
function mathExtension(level: 'block' | 'inline'): TokenizerAndRendererExtension {
  const opening = level === 'block' ? /^ {0,3}(?=\$\$|\\begin\{)/ : /^(?=\$|\\begin\{|\\\\[[(])/;
  return {
    name: `${level}-math`,
    level,
    start: (source) => (level === 'block' ? /\n(?=\$\$|\\begin\{)/ : /\$|\\begin\{|\\\\[[(]/).exec(source)?.index,
    tokenizer(source) {
      const indent = opening.exec(source)?.[0];
      const match = indent === undefined ? null : MATH.exec(source.slice(indent.length));
      return match?.index === 0
        ? { type: `${level}-math`, raw: indent + match[0], html: typesetMatch(match) }
        : undefined;
    },
    renderer: (token) => token.html,
  };
}

const markdown = new Marked({
  extensions: [mathExtension('block'), mathExtension('inline')],
  renderer: {
    html: ({ text }) =>
      text.replace(/<!--[^]*?-->|<[^<>]*>?/g, (tag) =>
        tag.startsWith('<!--') ? '' : KNOWN_TAG.test(tag) ? tag : escapeHtml(tag),
      ),
  },
});

function embeddedImage(source: string, { folder, attachments }: Images): string | undefined {
  if (source.startsWith('data:image/')) return source;
  try {
    const name = decodeURIComponent(source);
    const [type, data] = Object.entries(attachments?.[name.replace(/^attachment:/, '')] ?? {})[0] ?? [];
    if (type) return `data:${type};base64,${[data].flat().join('')}`;
    const subtype = IMAGE_TYPES[extname(name).toLowerCase()];
    return subtype && `data:image/${subtype};base64,${readFileSync(resolve(folder, name), 'base64')}`;
  } catch {
    return undefined;
  }
}

/** Parsing also closes any open tags, so that one output cannot swallow the rest of the page. */
export function renderHtml(html: string, images: Images, hasMath = true): string {
  const fragment = JSDOM.fragment(`<div>${html}</div>`);
  const document = fragment.ownerDocument;
  for (const element of fragment.querySelectorAll('script, iframe, object, embed, link, meta, base, form'))
    element.remove();
  for (const element of fragment.querySelectorAll('*')) {
    for (const { name, value } of [...element.attributes]) {
      const isUnsafeLink = name.endsWith('href') && !/^(https?:|mailto:|data:image\/|[^:]*$)/i.test(value);
      if (name.startsWith('on') || isUnsafeLink) element.removeAttribute(name);
    }
    if (element.localName === 'img') {
      const source = element.getAttribute('src') ?? '';
      const embedded = embeddedImage(source, images);
      if (embedded) element.setAttribute('src', embedded);
      else element.replaceWith(`[image: ${element.getAttribute('alt') || source}]`);
    }
    if (!hasMath || element.closest('pre, code, style, svg, math, .tex2jax_ignore, .mathjax_ignore')) continue;
    for (const node of [...element.childNodes]) {
      const text = node.nodeType === node.TEXT_NODE ? (node.textContent ?? '') : '';
      if (MATH.test(text)) node.replaceWith(JSDOM.fragment(typesetText(text)));
    }
  }
  const holder = document.createElement('div');
  holder.append(fragment);
  return holder.innerHTML;
}

export function renderMarkdown(text: string, images: Images): string {
  return renderHtml(markdown.parse(text, { async: false }), images, false);
}
