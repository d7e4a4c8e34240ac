// The package as a user gets it: packed, and installed in an empty folder. Needs the npm registry or npm's cache.
import { execFile } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../../kernel/server/locations.js';
import { browserPath, launchBrowser, openLab } from '../kernel/lab/lab-page.js';
import { startLab } from '../kernel/server/lab-process.js';
import { scratchFolder } from '../kernel/server/test-server.js';
import { lacks } from '../support/needs.js';

const project = scratchFolder();
const installed = join(project, 'node_modules/etastar');
const FIRST_LESSON = '01-pressure-method.ipynb';

// `npm run` leaves variables that would point the inner npm at the repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name)),
);
const run = async (program, args, cwd = project) => (await promisify(execFile)(program, args, { cwd, env })).stdout;
const etastar = (...args) => run('npx', ['--no-install', 'etastar', ...args]);

const NAMELIST = ` &PARM01
 viscAh=400.,
 &
 &PARM02
 &
 &PARM03
 deltaT=600., nTimeSteps=3,
 &
 &PARM04
 usingCartesianGrid=.TRUE., delX=6*2.E4, delY=4*2.E4, delR=2*500.,
 &
 &PARM05
 &
`;

beforeAll(async () => {
  await run('npm', ['pack', '--ignore-scripts', '--pack-destination', project], packageRoot);
  const [tarball] = readdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', `./${tarball}`]);
  mkdirSync(join(project, 'input'));
  writeFileSync(join(project, 'input/data'), NAMELIST);
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

test('the installation is under 250 MB, and nothing in it was compiled', () => {
  const files = readdirSync(join(project, 'node_modules'), { recursive: true, encoding: 'utf8' });
  const bytes = files.reduce((sum, file) => sum + lstatSync(join(project, 'node_modules', file)).size, 0);
  expect(bytes).toBeLessThan(250e6);
  expect(files.filter((file) => /(\.o|config\.gypi|CMakeCache\.txt)$/.test(file))).toEqual([]);
});

test('the bundle comes with the licences of what is in it', () => {
  const notices = readFileSync(join(installed, 'dist/lab/THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['@jupyterlab/notebook', 'mathjax-full', 'plotly.js-dist-min'])
    expect(notices).toContain(`\n${name} `);
});

test('the lock file names no registry', () => {
  expect(readFileSync(join(packageRoot, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});

test('etastar doctor finds everything that is required', async () => {
  expect(await etastar('doctor')).toMatch(/^ok +kernel +starts/m);
});

test.each(['lab', 'run', 'execute', 'doctor', 'kernel install'])('etastar %s has --help', async (command) => {
  expect(await etastar(...command.split(' '), '--help')).toContain(`etastar ${command}`);
});

test('etastar run runs a MITgcm directory', async () => {
  await etastar('run', 'input', '--out', 'out');
  expect(existsSync(join(project, 'out/Eta.0000000003.data'))).toBe(true);
});

test('a plain script imports etastar, with types', async () => {
  const script = `import { openRun } from 'etastar';
    const model = await openRun('input');
    model.step();
    const eta: Float64Array = model.state.eta.values;
    // @ts-expect-error: this passes only if the types are lost
    const text: string = model.iteration;
    console.log(model.iteration + ' ' + eta.length);`;
  writeFileSync(join(project, 'script.ts'), script);
  const tsc = join(packageRoot, 'node_modules/typescript/bin/tsc');
  await run(process.execPath, [tsc, '--strict', '--skipLibCheck', '--module', 'nodenext', 'script.ts']);
  expect(await run(process.execPath, ['script.js'])).toBe('1 24\n');
});

test.skipIf(lacks(browserPath, 'Chromium'))(
  'etastar lab opens a copy of the course, trusted and with its figures',
  async () => {
    const server = await startLab(join(project, 'node_modules/.bin/etastar'), ['--no-browser'], { cwd: project });
    const browser = await launchBrowser();
    onTestFinished(() => Promise.all([browser.close(), server.stop()]));
    expect(server.link.pathname).toBe(`/lab/tree/${FIRST_LESSON}`);
    expect(existsSync(join(project, 'etastar-course', FIRST_LESSON))).toBe(true);

    const { body } = await server.call('GET', `/api/contents/${FIRST_LESSON}`);
    expect(body.writable).toBe(true);
    expect(body.content.cells.filter(({ metadata }) => metadata.trusted === false)).toEqual([]);

    const lab = await openLab(browser, server.link.href);
    await lab.page.locator('.js-plotly-plot .main-svg').first().waitFor({ state: 'attached' });
    await lab.kernelIs('Idle');
    expect(lab.problems).toEqual([]);
  },
);
