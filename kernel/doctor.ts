// `etastar doctor`. Whatever might be missing is imported inside its own check, so that the others still run.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { jupyterDataFolder } from './install.js';
import { KERNEL_NAME, kernelSpec, type KernelSpec } from './runtime/spec.js';
import { browserCommand, findOnPath } from './server/browser.js';
import { readBundleManifest } from './server/page.js';

const HELP = `Usage: etastar doctor

Says what etastar finds and misses on this machine, and how to get what is missing.
The exit status is 1 if something is missing that is not optional.`;

interface Check {
  name: string;
  optional?: boolean;
  /** Returns what was found, or throws what is wrong. */
  find(): string | Promise<string>;
  remedy: string;
}

const load = createRequire(import.meta.url);
const REINSTALL = 'Install etastar again on this machine, with optional dependencies allowed.';

function fail(problem: string): never {
  throw new Error(problem);
}

function nodeVersion(): string {
  const needed = (load('etastar/package.json') as { engines: { node: string } }).engines.node.replace('>=', '');
  const found = process.versions.node;
  return found.localeCompare(needed, 'en', { numeric: true }) >= 0 ? found : fail(`${found} is older than ${needed}`);
}

function simd(): string {
  // A module that declares nothing but the type of a function that returns a v128.
  const bytes = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b);
  return globalThis.WebAssembly?.validate(bytes) ? 'supported' : fail('not supported');
}

async function kernelStarts(): Promise<string> {
  const { KernelClient } = await import('./execute/client.js');
  const client = await KernelClient.start(tmpdir());
  try {
    const { content } = await client.request('execute_request', {
      code: "import { Model } from 'etastar'; Model.name;",
    });
    return content.status === 'ok' ? 'starts and imports etastar' : fail(String(content.evalue));
  } finally {
    await client.stop();
  }
}

function figurePictures(): string {
  load('@resvg/resvg-js');
  load.resolve('dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf');
  return 'resvg and the DejaVu font';
}

function systemFonts(): string {
  if (process.platform !== 'linux') return 'part of the system';
  const count = spawnSync('fc-list', { encoding: 'utf8', maxBuffer: Infinity }).stdout?.match(/\n/g)?.length;
  return count ? `${count} installed` : fail('none found by fc-list');
}

function registration(): string {
  const folders = [
    ...[process.env.VIRTUAL_ENV, process.env.CONDA_PREFIX].flatMap((prefix) =>
      prefix ? join(prefix, 'share', 'jupyter') : [],
    ),
    jupyterDataFolder(process.platform, process.env, homedir()),
    '/usr/local/share/jupyter',
    '/usr/share/jupyter',
  ];
  const file = folders.map((folder) => join(folder, 'kernels', KERNEL_NAME, 'kernel.json')).find(existsSync);
  if (!file) return fail('not registered');
  const [node, program] = (JSON.parse(readFileSync(file, 'utf8')) as KernelSpec).argv;
  if (program !== kernelSpec().argv[1]) fail(`${file} starts another copy of etastar`);
  return existsSync(node) ? file : fail(`${file} starts ${node}, which is gone`);
}

function mpiLibrary(): string {
  const koffi = load('koffi') as { load(name: string): unknown };
  const names = ['libmpi.so.40', 'libmpich.so.12', 'libmpi.so.12', 'libmpi.so', 'libmpi.dylib'];
  const loads = (name: string): boolean => {
    try {
      return Boolean(koffi.load(name));
    } catch {
      return false;
    }
  };
  return names.find(loads) ?? fail('neither Open MPI nor MPICH is on the library path');
}

const NEEDS_MPI = 'Only for runs on several processes: install Open MPI or MPICH (Debian: apt install openmpi-bin).';

const checks: Check[] = [
  { name: 'Node', find: nodeVersion, remedy: 'Get a newer one from https://nodejs.org.' },
  {
    name: 'WebAssembly SIMD',
    find: simd,
    remedy: 'It needs a processor with SSE4.1 or NEON, and Node without --jitless.',
  },
  { name: 'zeromq', find: () => (load('zeromq') as { version: string }).version, remedy: REINSTALL },
  { name: 'kernel', find: kernelStarts, remedy: `In a clone, run "npm run build". Otherwise: ${REINSTALL}` },
  { name: 'JupyterLab bundle', find: () => readBundleManifest().version, remedy: 'Only "etastar lab" needs it.' },
  { name: 'figures as PNG', find: figurePictures, remedy: REINSTALL },
  {
    name: 'browser',
    optional: true,
    find: () => browserCommand()?.[0] ?? fail('no browser, or no screen'),
    remedy: 'Set BROWSER, or paste the link that "etastar lab" prints into a browser.',
  },
  {
    name: 'fonts',
    optional: true,
    find: systemFonts,
    remedy: 'Only for a browser on this machine (Debian: apt install fontconfig fonts-dejavu-core).',
  },
  {
    name: 'Jupyter registration',
    optional: true,
    find: registration,
    remedy: 'Only for your own Jupyter or VS Code: run "etastar kernel install".',
  },
  {
    name: 'koffi',
    optional: true,
    find: () => (load('koffi') as { version: string }).version,
    remedy: `Only for MPI. ${REINSTALL}`,
  },
  { name: 'MPI library', optional: true, find: mpiLibrary, remedy: NEEDS_MPI },
  {
    name: 'MPI launcher',
    optional: true,
    find: () => findOnPath('mpirun', 'mpiexec', 'srun') ?? fail('no mpirun, mpiexec or srun on PATH'),
    remedy: NEEDS_MPI,
  },
];

export async function main(args: string[]): Promise<number> {
  if (parseArgs({ args, options: { help: { type: 'boolean', short: 'h' } } }).values.help) {
    console.log(HELP);
    return 0;
  }
  const print = (mark: string, name: string, text: string): void =>
    console.log(`${mark.padEnd(9)}${name.padEnd(22)}${text}`);
  let status = 0;
  for (const { name, optional, find, remedy } of checks) {
    try {
      print('ok', name, await find());
    } catch (error) {
      print(optional ? 'optional' : 'MISSING', name, (error as Error).message.split('\n')[0]);
      print('', '', remedy);
      if (!optional) status = 1;
    }
  }
  return status;
}
