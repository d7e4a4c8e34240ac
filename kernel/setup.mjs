// Brings a clone up to date: installs the dependencies, compiles, and bundles JupyterLab, each only if needed.
// Plain JavaScript with no imports from packages, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const manifest = readJson('package.json');
// Standard output belongs to the command that follows, such as `npm pack --json`.
const say = (message) => process.stderr.write(`etastar: ${message}\n`);

function stop(message) {
  say(message);
  process.exit(1);
}

function run(failure, program, args, options = {}) {
  if (spawnSync(program, args, { stdio: ['ignore', 2, 2], ...options }).status !== 0) stop(failure);
}

function checkNode() {
  const needed = manifest.engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
    stop(`Node ${needed} or later is needed, and this is ${process.versions.node}. See https://nodejs.org.`);
  }
}

function isInstalled() {
  return Object.entries(readJson('package-lock.json').packages).every(([folder, { version, optional }]) => {
    const path = join(folder, 'package.json');
    return folder === '' || (existsSync(path) ? readJson(path).version === version : optional);
  });
}

function install() {
  say('installing the dependencies');
  // Every native dependency ships its binaries, so no install script needs to run.
  const flags = ['--include=dev', '--global=false', '--ignore-scripts', '--no-audit', '--no-fund'];
  // `npm ci` would first delete a node_modules that is there, with whatever the user added to it.
  const command = existsSync('node_modules') ? 'install' : 'ci';
  run('npm could not install the dependencies.', 'npm', [command, ...flags], { shell: process.platform === 'win32' });
}

function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name),
  );
}

/** Runs `build` unless `output` exists and was made from these very inputs. Contents count, since git resets times. */
function buildIfChanged(name, inputs, output, build) {
  const hash = createHash('sha256');
  for (const path of inputs.sort()) hash.update(`${path}\0`).update(readFileSync(path));
  const fingerprint = hash.digest('hex');
  const stamp = join('dist', `.${name}-inputs`);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint) return;
  rmSync(stamp, { force: true });
  build();
  mkdirSync('dist', { recursive: true });
  writeFileSync(stamp, fingerprint);
}

const COMPILED = /\.(d\.ts|js)$/;
const JOINED = join('dist', 'src', 'cli', 'run', 'joined');

function compile() {
  say('compiling');
  // tsc leaves the output of a deleted source behind, where it would end up in the package.
  for (const path of [...filesUnder('dist/src'), ...filesUnder('dist/kernel')]) {
    if (!COMPILED.test(path) || dirname(path) === JOINED) continue;
    if (!existsSync(path.slice('dist/'.length).replace(COMPILED, '.ts'))) rmSync(path);
  }
  // An incremental build would not notice that its output is gone.
  if (!existsSync(manifest.bin.etastar)) rmSync('dist/.tsbuildinfo', { force: true });
  run('the sources did not compile.', process.execPath, ['node_modules/typescript/bin/tsc', '-p', '.']);
  chmodSync(manifest.bin.etastar, 0o755);
  joinRunCommand();
}

/** `etastar run` starts a tenth of a second sooner from one file than from two hundred modules. */
function joinRunCommand() {
  const { buildSync } = createRequire(import.meta.url)('esbuild');
  const place = {
    entryPoints: ['src/cli/run/command.ts'],
    outdir: 'dist/src/cli/run',
    chunkNames: 'joined/[name]-[hash]',
  };
  rmSync(JOINED, { recursive: true, force: true });
  buildSync({ ...place, bundle: true, splitting: true, format: 'esm', platform: 'node', packages: 'external' });
}

function bundle() {
  say('bundling JupyterLab');
  run('JupyterLab could not be bundled.', process.execPath, ['dist/kernel/lab/bundle.js']);
}

checkNode();
if (!isInstalled()) install();
const sources = [...filesUnder('src'), ...filesUnder('kernel')].filter((path) => path.endsWith('.ts'));
buildIfChanged('compile', [...sources, 'tsconfig.json', 'package-lock.json'], manifest.bin.etastar, compile);
buildIfChanged('bundle', [...filesUnder('kernel/lab'), 'package-lock.json'], 'dist/lab/manifest.json', bundle);
