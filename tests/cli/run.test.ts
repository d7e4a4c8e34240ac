import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CASES, checkpointOf, contents, etastar, FIXTURES, library, MAIN, readValues } from './program.js';
import { spoilTheta, started, succeeds, useScratch } from './program.js';

const { path, input } = useScratch();
const largest = (values) => Math.max(...values.map(Math.abs));

async function run(folder, ...flags) {
  const out = path();
  return { out, ...(await succeeds(etastar('run', folder, '--out', out, ...flags))) };
}

test.each(CASES)('%s agrees with MITgcm to 10 digits, with its stages', async (name) => {
  const folder = input(name);
  const { out } = await run(folder, '--dump-stages', '1');
  // MITgcm leaves the initial eta on land.
  const floor = readValues(join(folder, 'bathy.bin'));
  const atSea = (values) => values.filter((_, n) => floor[n % floor.length] < 0);
  for (const file of readdirSync(join(FIXTURES, name, 'expected'))) {
    const [theirs, ours] = [join(FIXTURES, name, 'expected'), out].map((from) => atSea(readValues(join(from, file))));
    expect(ours).toHaveLength(theirs.length);
    expect(largest(ours.map((value, n) => value - theirs[n])), file).toBeLessThan(1e-10 * largest(theirs));
  }
});

test("standard output holds only %MON lines, in MITgcm's layout and with its values", async () => {
  const { stdout } = await run(input());
  const lines = stdout.trimEnd().split('\n');
  for (const line of lines) expect(line).toMatch(/^%MON [\w ]{29}=(?=.{22}$) +(\d+|-?\d\.\d{13}E[+-]\d\d)$/);
  expect(lines.filter((line) => line.includes('time_tsnumber'))).toHaveLength(21);
  const last = (text) => Object.fromEntries([...text.matchAll(/(\w+) *= *(\S+)/g)].map(([, k, v]) => [k, Number(v)]));
  const [ours, theirs] = [stdout, readFileSync(join(FIXTURES, 'free-surface', 'monitor.txt'), 'utf8')].map(last);
  const names = Object.keys(theirs).filter((name) => /^(time_|dynstat_.*(max|min|sd)$)/.test(name));
  expect(names.length).toBeGreaterThan(15);
  for (const name of names) expect(ours[name] / theirs[name], name).toBeCloseTo(1, 10);
});

test('NetCDF and MDS output hold the same values, at dumpFreq and after the last of --steps', async () => {
  const folder = input('free-surface', { 'nIter0=0': 'dumpFreq=1800.' });
  const runs = await Promise.all(['mds', 'netcdf'].map((format) => run(folder, '--steps', '5', '--format', format)));
  const { openOutput } = library();
  const [mds, netcdf] = [await openOutput(runs[0].out), await openOutput(join(runs[1].out, 'state.nc'))];
  expect([...mds.iterations]).toEqual([0, 2, 4, 5]);
  expect([...netcdf.iterations]).toEqual([0, 2, 4, 5]);
  expect([...netcdf.field('u').values]).toEqual(readValues(join(runs[0].out, 'U.0000000005.data')).map((u) => u + 0));
});

test('looking at the stages does not change the run', async () => {
  const folder = input('nonlinear-surface-staggered');
  const [plain, staged] = await Promise.all([run(folder), run(folder, '--dump-stages', '7')]);
  expect(contents(staged.out, /0020\.data/)).toEqual(contents(plain.out, /0020\.data/));
  expect(Object.keys(contents(staged.out, /(PH|star|Star)\.0+7\.data/))).toHaveLength(4);
});

test('earlier results are replaced only when that is asked for, and never by a run with bad input', async () => {
  const folder = input();
  const { out } = await run(folder, '--steps', '1');
  const before = contents(out);
  expect((await etastar('run', folder, '--out', out)).stderr).toContain('holds earlier results');
  expect((await etastar('run', folder, '--out', out, '--resume')).stderr).toContain('has no checkpoint.nc');
  expect((await etastar('run', spoilTheta(input()), '--out', out, '--overwrite')).stderr).toContain('NaN');
  expect(contents(out)).toEqual(before);
  await succeeds(etastar('run', folder, '--out', out, '--steps', '2', '--overwrite'));
  expect(Object.keys(contents(out, /^U\..*data/))).toEqual(['U.0000000002.data']);
});

test('a run resumed from a scheduled checkpoint has the files and lines of the unbroken one', async () => {
  const folder = input('non-hydrostatic-rigid-lid', { 'nIter0=0': 'pChkptFreq=100.' });
  const [whole, part] = await Promise.all([run(folder), run(folder, '--steps', '10')]);
  const rest = await succeeds(etastar('run', folder, '--out', part.out, '--resume'));
  expect(part.stdout + rest.stdout).toBe(whole.stdout);
  expect(contents(part.out, /^pickup|0020\./)).toEqual(contents(whole.out, /^pickup|0020\./));
  expect(await checkpointOf(part.out)).toEqual(await checkpointOf(whole.out));
  expect((await etastar('run', input(), '--out', part.out, '--resume')).stderr).toContain('another grid');
  expect((await etastar('run', folder, '--out', part.out, '--resume', '--steps', '5')).stderr).toContain('step 20');
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s leaves a checkpoint from which the run goes on bit for bit', async (signal, status) => {
  const [folder, out] = [input(), path()];
  const running = started([process.execPath, MAIN, 'run', folder, '--out', out, '--steps', '10000000']);
  await running.printed('%MON');
  running.child.kill(signal);
  expect(await running.ended).toMatchObject({ status, stderr: expect.stringContaining('--resume') });
  const steps = `${(await checkpointOf(out)).iteration + 3}`;
  const [whole] = await Promise.all([
    run(folder, '--steps', steps),
    succeeds(etastar('run', folder, '--out', out, '--steps', steps, '--resume')),
  ]);
  expect(contents(out)).toEqual(contents(whole.out));
});

test('a blow-up leaves the last sound state and the last checkpoint', async () => {
  const [folder, out] = [input('free-surface', { 'viscAh=888.889': 'viscAh=4.E5' }), path()];
  const { status, stderr } = await etastar('run', folder, '--out', out, '--checkpoint-every', '2');
  const sound = Number(/holds step (\d+)/.exec(stderr)[1]);
  expect(status).toBe(1);
  expect(Object.keys(contents(out, /^U\..*data/))).toEqual([`U.${`${sound}`.padStart(10, '0')}.data`]);
  expect((await checkpointOf(out)).iteration).toBe(sound - (sound % 2));
});

test.each([
  [() => [input('free-surface', { viscAh: 'viscHa' })], 'viscHa'],
  [() => [path()], 'no such file'],
  [() => [input(), '--steps', 'many'], '--steps must be'],
  [() => [input(), '--solver', 'magic'], '--solver must be'],
  [() => [input(), '--fast'], '--fast'],
  [() => [input(), '--mpi', '--mpi-library', path('.so')], /Cannot use the MPI library|npm install koffi/],
])('bad input gets one line, status 1 and no output (%#)', async (args, cause) => {
  const out = path();
  const { status, stdout, stderr } = await etastar('run', ...args(), '--out', out);
  expect({ status, stdout, made: existsSync(out) }).toEqual({ status: 1, stdout: '', made: false });
  expect(stderr).toMatch(/^etastar: .*\n$/);
  expect(stderr).toMatch(cause);
});
