import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { escapeHtml } from '../../../src/text.js';

const PAGE = `
body { margin: 0; color: #1f2328; background: white; font: 16px/1.55 system-ui, sans-serif; }
main { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
section { margin: 1rem 0; }
pre, code { font: 0.85rem/1.45 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; }
pre { margin: 0.5rem 0; padding: 0.5rem 0.8rem; overflow-x: auto; }
pre.code, pre:has(code) { background: #f6f8fa; border: 1px solid #d8dee4; border-radius: 4px; }
pre.stderr { background: #fff1f0; white-space: pre-wrap; }
.output { margin: 0.5rem 0; overflow-x: auto; }
img { max-width: 100%; }
table { border-collapse: collapse; margin: 0.5rem 0; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; border-bottom: 1px solid #d8dee4; }
th:not([align]) { text-align: inherit; }
table.mathjax_ignore { text-align: right; }
blockquote { margin-left: 0; padding-left: 1rem; border-left: 4px solid #d8dee4; }
math[display='block'] { margin: 0.8rem 0; }
.bad-math { color: #b42318; }
.comment { color: #66707b; } .string { color: #0a6640; } .keyword { color: #a626a4; } .number { color: #0550ae; }
`;

const KEYWORDS =
  'as async await break case catch class const continue default do else export extends false finally for from function ' +
  'if import in instanceof interface let new null of return switch this throw true try type typeof undefined var while yield';

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*[^]*?\*/)`,
    String.raw`(?<string>'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|\x60(?:\\[^]|[^\x60\\])*\x60)`,
    String.raw`(?<keyword>(?<!\.)\b(?:${KEYWORDS.replaceAll(' ', '|')})\b(?!:))`,
    String.raw`(?<number>\d[\d_.]*(?:e[-+]?\d+)?)`,
    String.raw`\w+|[^]`,
  ].join('|'),
  'gu',
);

/** TypeScript as HTML, with its comments, strings, keywords and numbers coloured. */
export function highlight(code: string): string {
  const spans = [...code.matchAll(TOKEN)].map(({ 0: text, groups = {} }) => {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined);
    return kind ? `<span class="${kind}">${escapeHtml(text)}</span>` : escapeHtml(text);
  });
  return spans.join('');
}

/** Includes temml's rules, which even out the browsers' MathML, and its small font of script letters. */
export function pageStyle(): string {
  const folder = dirname(createRequire(import.meta.url).resolve('temml'));
  const font = `url(data:font/woff2;base64,${readFileSync(join(folder, 'Temml.woff2'), 'base64')})`;
  const math = readFileSync(join(folder, 'Temml-Local.css'), 'utf8').replace(/\/\*[^]*?\*\//g, '');
  return math.replace(/url\([^)]*Temml\.woff2[^)]*\)/, font) + PAGE;
}
