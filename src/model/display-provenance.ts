// A provenance block shows as a table, and hands its data to `etastar execute --check`.
import type { Provenance } from '../io/provenance.js';
import { DISPLAY } from '../plot/figure.js';
import { escapeHtml, formatDuration } from '../text.js';

function settings(value: unknown, path: string[] = []): string[] {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return [`${path.join('.')} = ${JSON.stringify(value)}`];
  return Object.entries(value).flatMap(([name, inner]) => settings(inner, [...path, name]));
}

function bundle(block: Provenance): Record<string, unknown> {
  const { versions, grid, options, files, packages, iteration, time, state } = block;
  const rows = Object.entries({
    versions: [`etastar ${versions.etastar}, Node ${versions.node}`],
    grid: [grid.summary, grid.sha256],
    options: settings(options),
    files: files.flatMap(({ name, sha256 }) => [name, sha256]),
    packages,
    state: [`step ${iteration} (${formatDuration(time)})`, ...(state ? [state.sha256] : [])],
  }).filter(([, lines]) => lines.length > 0);
  const style = 'style="text-align:left;vertical-align:top;overflow-wrap:anywhere"';
  const body = rows.map(
    ([name, lines]) => `<tr><th>${name}</th><td ${style}>${lines.map(escapeHtml).join('<br>')}</td></tr>`,
  );
  return {
    'application/vnd.etastar.provenance+json': block,
    'text/html': `<table>${body.join('')}</table>`,
    'text/plain': JSON.stringify(block, null, 2),
  };
}

/** The block stays plain data: JSON, copies and comparisons do not see the method. */
export function showable(block: Provenance): Provenance {
  return Object.defineProperty(block, DISPLAY, { value: () => bundle(block) });
}
