import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { checkpointOf, contents, etastar, library, MAIN, spoilTheta, started, STUDY } from '../cli/program.js';
import { succeeds, useScratch } from '../cli/program.js';
import { LAUNCHERS } from './launchers.js';

const { path, input, file } = useScratch();
const messages = (stderr) => stderr.split('\n').filter((line) => line.startsWith('etastar: '));
/** Lets a test find the processes that it started. */
const tellPid = file(
  'console.error(`rank ${process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK} is ${process.pid}.`)',
  '.cjs',
);

for (const { name, launcher, missing } of LAUNCHERS) {
  describe.skipIf(missing)(name, () => {
    const onRanks = (ranks, args, env = {}) =>
      started([...launcher, '-n', `${ranks}`, process.execPath, '-r', tellPid, MAIN, ...args], env);
    const run = (ranks, folder, out, ...flags) => onRanks(ranks, ['run', folder, '--out', out, '--mpi', ...flags]);
    const pidOf = ({ stderr }, rank) => Number(new RegExp(`rank ${rank} is (\\d+)`).exec(stderr)[1]);

    test.each([
      ['free-surface', 2, 'cg'],
      ['non-hydrostatic-rigid-lid', 3, 'multigrid'],
      ['nonlinear-surface-staggered', 4, 'auto'],
      ['shapiro-filter', 3, 'direct'],
    ])('%s on %i ranks with %s has the files and lines of one process', async (example, ranks, solver) => {
      const [folder, one, many] = [input(example, { 'nIter0=0': 'pChkptFreq=1800.' }), path(), path()];
      const flags = ['--solver', solver, '--dump-stages', '2', '--steps', '3'];
      const alone = await succeeds(etastar('run', folder, '--out', one, ...flags));
      expect((await succeeds(run(ranks, folder, many, ...flags).ended)).stdout).toBe(alone.stdout);
      expect(contents(many)).toEqual(contents(one));
      expect(await checkpointOf(many)).toEqual(await checkpointOf(one));
    });

    test('a signal to one rank stops all with a checkpoint, which goes on with another number of ranks', async () => {
      const [folder, one, many] = [input(), path(), path()];
      const running = run(2, folder, many, '--steps', '10000000', '--format', 'netcdf');
      process.kill(pidOf(await running.printed('%MON'), 1), 'SIGTERM');
      const { status, stderr } = await running.ended;
      expect([status, stderr.match(/Stopped after step/g).length]).toEqual([143, 1]);
      const flags = ['--format', 'netcdf', '--steps', `${(await checkpointOf(many)).iteration + 3}`];
      await succeeds(run(3, folder, many, '--resume', ...flags).ended);
      await succeeds(etastar('run', folder, '--out', one, '--checkpoint-every', '1000', ...flags));
      expect(await checkpointOf(many)).toEqual(await checkpointOf(one));
      const theta = async (out) => (await library().openOutput(join(out, 'state.nc'))).field('theta').values;
      expect(await theta(many)).toEqual(await theta(one));
    });

    test('SIGUSR1 to the launcher stops the run with a checkpoint', async () => {
      const out = path();
      const running = run(2, input(), out, '--steps', '10000000');
      await running.printed('%MON');
      running.child.kill('SIGUSR1');
      expect((await running.ended).stderr).toContain(`Stopped after step ${(await checkpointOf(out)).iteration},`);
    });

    test('a killed rank ends the job, and the last checkpoint stays whole', async () => {
      const out = path();
      const running = run(2, input(), out, '--steps', '10000000', '--checkpoint-every', '1');
      const printed = await running.printed('%MON');
      await vi.waitFor(() => expect(existsSync(join(out, 'checkpoint.nc'))).toBe(true), 120_000);
      process.kill(pidOf(printed, 1), 'SIGKILL');
      expect((await running.ended).status).not.toBe(0);
      expect((await checkpointOf(out)).iteration).toBeGreaterThan(0);
    });

    test.each([
      ['bad input in the rows of one rank', () => [spoilTheta(input())], 'j=13'],
      ['a blow-up', () => [input('free-surface', { 'viscAh=888.889': 'viscAh=4.E5' })], 'became unstable'],
      ['a bad option', () => [input(), '--steps', 'x'], '--steps'],
    ])('%s ends the job with one message', async (_, make, cause) => {
      const [folder, ...flags] = make();
      const { status, stderr } = await run(2, folder, path(), ...flags).ended;
      expect([status, messages(stderr)]).toEqual([1, [expect.stringContaining(cause)]]);
    });

    test('a file that cannot be written ends the job with one message, and leaves no draft', async () => {
      const [folder, out] = [input(), path()];
      await succeeds(etastar('run', folder, '--out', out, '--steps', '2', '--checkpoint-every', '2'));
      mkdirSync(join(out, 'V.0000000020.data'));
      const { status, stderr } = await run(3, folder, out, '--resume').ended;
      expect([status, messages(stderr)]).toEqual([1, [expect.stringContaining('Cannot write')]]);
      expect(readdirSync(out).filter((entry) => entry.endsWith('.tmp'))).toEqual([]);
      expect((await checkpointOf(out)).iteration).toBe(2);
    });

    test('copies without --mpi are refused before they write', async () => {
      const out = path();
      const { status, stderr } = await onRanks(2, ['run', input(), '--out', out]).ended;
      expect([status, messages(stderr), existsSync(out)]).toEqual([1, [expect.stringContaining('Add --mpi')], false]);
    });

    test('a sweep that is interrupted and resumed on ranks gives the table of local workers', async () => {
      const [study, local, out] = [file(STUDY, '.mjs'), path(), path()];
      const first = onRanks(2, ['sweep', study, '--out', out, '--mpi'], { GATE: path() });
      await Promise.all([first.printed('member 2'), first.printed('member 3')]);
      first.child.kill('SIGUSR1');
      expect((await first.ended).stderr).toContain('Interrupted after 2 of 4');
      const { stdout } = await succeeds(onRanks(3, ['sweep', study, '--out', out, '--mpi']).ended);
      expect(stdout).not.toMatch(/member [01]/);
      await succeeds(etastar('sweep', study, '--out', local));
      expect(readFileSync(out, 'utf8')).toBe(readFileSync(local, 'utf8'));
    });
  });
}
