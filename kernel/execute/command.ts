import { basename, dirname, resolve } from 'node:path';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { versionsIn } from './check.js';
import { executeNotebook, type ExecuteOptions, type Execution } from './execute.js';
import { assertWritable, save } from './files.js';
import { formatNotebook, readNotebook } from './notebook.js';

const HELP = `Usage: etastar execute <notebook> [options]

Runs a notebook from top to bottom, with no browser and no Python, and saves it with its outputs.

  --out <file>          save to this file instead of the notebook itself
  --param <name=value>  override a variable of the cell tagged "parameters"; may be repeated
  --check               save no notebook; report each output that differs from the saved one
  --html <file>         also write one self-contained page
  -h, --help            show this text

The exit status is 1 if a cell fails or --check finds a difference, and 130 after an interrupt.`;

const OPTIONS = {
  out: { type: 'string' },
  param: { type: 'string', multiple: true },
  check: { type: 'boolean' },
  html: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

function splitParameter(text: string): [name: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new Error(`--param takes name=value, not ${JSON.stringify(text)}.`);
  return [text.slice(0, at), text.slice(at + 1)];
}

/** Ctrl+C, or a batch system's SIGTERM, stops the cell and leaves time to save the outputs so far. */
async function executeInTerminal(path: string, options: ExecuteOptions): Promise<Execution & { interrupted: boolean }> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const status = (text: string): void => void (process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`));
  process.on('SIGINT', abort).on('SIGTERM', abort);
  try {
    const onCell = (cell: number, cells: number): void => status(`${basename(path)}: cell ${cell} of ${cells}`);
    const execution = await executeNotebook(path, { ...options, signal: controller.signal, onCell });
    return { ...execution, interrupted: controller.signal.aborted };
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
    status('');
  }
}

export async function main(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (positionals.length !== 1) throw new Error('Give one notebook: etastar execute <notebook>. See --help.');
  const [path] = positionals;
  const { check, html } = values;
  if (check && values.out) throw new Error('--check saves no notebook, so it cannot go with --out.');
  const out = check ? undefined : (values.out ?? path);
  if (html && [path, out ?? path].some((file) => resolve(file) === resolve(html))) {
    throw new Error(`--html ${html} would overwrite the notebook.`);
  }
  const parameters = Object.fromEntries((values.param ?? []).map(splitParameter));
  const saved = await readNotebook(path);
  for (const file of [out, html]) if (file !== undefined) assertWritable(file);

  const { notebook, failure, differences, interrupted } = await executeInTerminal(path, {
    parameters,
    pictures: !check,
  });
  if (out) save(out, formatNotebook(notebook));
  if (html) {
    const { renderPage } = await import('./html/page.js');
    save(html, renderPage(notebook, basename(path, '.ipynb'), dirname(path)));
  }

  if (check) for (const difference of differences) console.log(`${path}: ${difference}`);
  if (failure) {
    console.error(`${path}: cell ${failure.cell} failed.\n${stripVTControlCharacters(failure.traceback.join('\n'))}`);
    if (out) console.error(`The outputs so far are in ${out}.`);
    return interrupted ? 130 : 1;
  }
  const [before, now] = [saved, notebook].map(({ cells }) => versionsIn(cells.flatMap((cell) => cell.outputs ?? [])));
  if (check && before && now && before !== now) console.error(`${path}: saved with ${before}; checked with ${now}.`);
  const count = differences.length;
  const verdict =
    count === 0 ? 'every output is as saved' : `${count} output${count === 1 ? ' differs' : 's differ'} from the saved`;
  console.error(check ? `${path}: ${verdict}.` : `Wrote ${[out, html].filter(Boolean).join(' and ')}.`);
  return check && count > 0 ? 1 : 0;
}
