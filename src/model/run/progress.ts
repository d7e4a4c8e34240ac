import { escapeHtml, formatDuration, formatNumber } from '../../text.js';
import { notebookHost, type Bundle } from './host.js';

export interface ProgressBar {
  /** `describe` is called only when the bar is redrawn. */
  update(done: number, describe: () => string): void;
  finish(done: number, describe: () => string): void;
}

const WIDTH = 20;
const REDRAW_MS = 250;
const LOG_MS = 10_000;

function notebookLine(): ((share: number, text: string) => void) | undefined {
  const host = notebookHost();
  let shown: { update(bundle: Bundle): void } | undefined;
  return (
    host &&
    ((share, text) => {
      const bar = `<progress value="${share.toFixed(3)}" max="1" style="width:12em;vertical-align:middle"></progress>`;
      const bundle = { 'text/html': `${bar} <small>${escapeHtml(text)}</small>`, 'text/plain': text };
      if (shown) shown.update(bundle);
      else shown = host.display(bundle, { transient: true });
    })
  );
}

/**
 * A bar in a notebook or on a terminal's standard error, with the speed and the time left. Elsewhere it is silent,
 * unless `log` asks for a line now and then. A job that ends before the first redraw shows nothing.
 */
export function progressBar(total: number, unit: string, log = false): ProgressBar {
  const notebook = notebookLine();
  const terminal = !notebook && process.stderr.isTTY;
  const start = performance.now();
  let [drawnAt, drawn] = [start, false];
  const draw = (done: number, text: string, last: boolean): void => {
    const seconds = (performance.now() - start) / 1000;
    const speed = done / seconds;
    const ending = last
      ? `took ${formatDuration(seconds)}`
      : `${formatDuration(Math.ceil((total - done) / speed))} left`;
    const line = [`${done} of ${total} ${unit}`, text, `${formatNumber(speed)} ${unit}/s`, ending]
      .filter(Boolean)
      .join(', ');
    const share = total > 0 ? done / total : 1;
    if (notebook) notebook(share, line);
    else if (terminal) {
      const bar = `[${'#'.repeat(Math.round(WIDTH * share)).padEnd(WIDTH)}] ${line}`;
      process.stderr.write(`\r${bar.slice(0, process.stderr.columns - 1 || undefined)}\x1b[K${last ? '\n' : ''}`);
    } else if (log) process.stderr.write(`${line}\n`);
    [drawnAt, drawn] = [performance.now(), true];
  };
  return {
    update(done, describe) {
      if (performance.now() - drawnAt >= (notebook || terminal ? REDRAW_MS : LOG_MS)) draw(done, describe(), false);
    },
    finish(done, describe) {
      if (drawn) draw(done, describe(), true);
    },
  };
}
