// `etastar lab`
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { kernelSpec } from '../runtime/spec.js';
import { openBrowser } from './browser.js';
import { copyCourse, courseFolder, courseNotebooks, FIRST_LESSON, isClone } from './course.js';
import { stateFolder } from './locations.js';
import { startServer } from './server.js';

const COURSE_COPY = 'etastar-course';
const DEFAULT_PORT = 8888;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const HELP = `Usage: etastar lab [folder] [--port N] [--no-browser]

Starts JupyterLab with the etastar kernel, for this machine only. Ctrl+C stops it.

  folder        The folder to serve, or a notebook to open. Without one, the course: notebooks/ in
                a clone, otherwise a copy in ./${COURSE_COPY} that keeps your edits.
  --port N      The port to listen on; 0 takes any free one. Default: the first free one from ${DEFAULT_PORT}.
  --no-browser  Only print the link.`;

interface Place {
  folder: string;
  notebook?: string;
}

function course(): Place {
  const folder = isClone() ? courseFolder : resolve(COURSE_COPY);
  if (!existsSync(courseFolder)) throw new Error(`The course is missing from ${courseFolder}. Name a folder to serve.`);
  if (folder !== courseFolder) {
    const copied = copyCourse(courseFolder, folder);
    if (copied.length > 0) console.log(`Copied ${copied.length} of the course's files to ${folder}`);
  }
  return { folder, notebook: existsSync(join(folder, FIRST_LESSON)) ? FIRST_LESSON : undefined };
}

function placeOf(argument: string): Place {
  const path = resolve(argument);
  if (!existsSync(path)) throw new Error(`There is no folder ${path}.`);
  if (statSync(path).isDirectory()) return { folder: path };
  if (!path.endsWith('.ipynb')) throw new Error(`${path} is neither a folder nor a notebook.`);
  return { folder: dirname(path), notebook: basename(path) };
}

function portsToTry(option: string | undefined): number[] {
  if (option === undefined) return [...Array.from({ length: 20 }, (_, n) => DEFAULT_PORT + n), 0];
  if (!/^\d+$/.test(option) || Number(option) > 65535) {
    throw new Error(`--port takes a whole number from 0 to 65535, not "${option}".`);
  }
  return [Number(option)];
}

/** npm passes SIGTERM to the shell in between, which dies of it and would leave the server running. */
function stopWithNpm(stop: () => void): void {
  if (!['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
  const shell = process.ppid;
  setInterval(() => process.ppid !== shell && stop(), 500).unref();
}

export async function main(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { port: { type: 'string' }, 'no-browser': { type: 'boolean' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (positionals.length > 1) throw new Error(`etastar lab serves one folder, but got ${positionals.length}.`);
  const ports = portsToTry(values.port);
  const { folder, notebook } = positionals.length > 0 ? placeOf(positionals[0]) : course();

  let stop!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  const server = await startServer({
    folder,
    ports,
    kernelSpec: kernelSpec(),
    stateFolder: stateFolder(),
    trustedNotebooks: courseNotebooks(),
    onShutdownRequest: stop,
  });
  // `npm start` passes Ctrl+C on, so it comes twice, and the second must not cut the clean-up short.
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  stopWithNpm(stop);

  const page = `${server.origin}/lab${notebook ? `/tree/${encodeURIComponent(notebook)}` : ''}`;
  console.log(`JupyterLab is serving ${folder} at\n\n    ${page}?token=${server.access.token}\n\nCtrl+C stops it.`);
  if (!values['no-browser']) {
    const explain = (): void => console.log('No browser could be opened. Paste the link into one.');
    openBrowser(`${page}?token=${server.access.issueTicket()}`, explain);
  }

  await stopped;
  await server.close();
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
  return 0;
}
