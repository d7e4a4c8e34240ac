// Kills and full disks. A limit on the size of files stands in for the disk.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeCheckpoint } from '../../../src/io/netcdf/checkpoint.js';
import { openNetcdfOutput } from '../../../src/io/netcdf/output.js';
import { NetcdfWriter } from '../../../src/io/netcdf/writer.js';
import { buildChild, exampleSetup, GRIDS, readerOf, scratch, waves } from './examples.js';

const at = scratch();
let child;
beforeAll(() => void (child = buildChild(at('child'))));

/** POSIX counts the limit in blocks of 512 bytes. */
function run(args, limit) {
  const blocks = limit ? Math.floor(limit / 512) : 'unlimited';
  return spawnSync('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, child, ...args], {
    encoding: 'utf8',
  });
}

async function earlierCheckpoint(folder) {
  mkdirSync(at(folder));
  const path = at(folder, 'last.nc');
  await writeCheckpoint(path, exampleSetup(GRIDS.basin));
  return { path, before: readFileSync(path) };
}

async function expectWholeRecords(path) {
  const { grid, iterations, field } = await openNetcdfOutput(path);
  for (const n of iterations)
    expect(new Set([...field('a', n).values, ...field('b', n).values])).toEqual(new Set([n, -n]));
  const variables = ['a', 'b'].map((name) => ({ name, position: 'c', surface: false, unit: '' }));
  const writer = await NetcdfWriter.create(path, grid, { variables, precision: 64, append: { fromIteration: 50 } });
  const values = waves(grid, false, 0);
  writer.append({ iteration: 50, time: 50, fields: { a: readerOf(values, grid), b: readerOf(values, grid) } });
  const resumed = await openNetcdfOutput(path);
  expect(resumed.iterations).toEqual([...iterations, 50]);
  expect(resumed.field('a').values).toEqual(values);
  return iterations;
}

describe.skipIf(process.platform === 'win32')('in a process of its own', () => {
  it('a full disk is reported, and leaves the last checkpoint whole and no other file', async () => {
    run(['save', at('roomy.nc')]);
    const { size } = statSync(at('roomy.nc'));
    const { path, before } = await earlierCheckpoint('full');
    for (const limit of [1024, size / 2, size - 1]) {
      const { stdout, stderr } = run(['save', path], limit);
      expect(stdout).toContain(`EtastarError: Cannot write ${path}`);
      expect(stderr).toBe('');
      expect(readFileSync(path).equals(before)).toBe(true);
      expect(readdirSync(at('full'))).toEqual(['last.nc']);
    }
  });

  it('a kill in the middle of saving leaves the last checkpoint whole', async () => {
    const { path, before } = await earlierCheckpoint('killed');
    expect(run(['save', path, '2']).signal).toBe('SIGKILL');
    expect(readFileSync(path).equals(before)).toBe(true);
  });

  it('a damaged checkpoint is refused without a word from HDF5', async () => {
    const { path, before } = await earlierCheckpoint('damaged');
    writeFileSync(path, before.subarray(0, 5000));
    expect(run(['load', path])).toMatchObject({
      stderr: '',
      stdout: expect.stringMatching(/InputError.*last.nc.*truncated/),
    });
  });

  it('output keeps its earlier records through a kill, and can be continued', async () => {
    expect(run(['stream', at('killed.nc'), '8']).signal).toBe('SIGKILL');
    expect(await expectWholeRecords(at('killed.nc'))).toEqual([1, 2, 3]);
  });

  it('output keeps its earlier records through a full disk, and can be continued', async () => {
    const { stdout, stderr } = run(['stream', at('full.nc')], 1e6);
    expect(stdout).toContain(`Cannot write ${at('full.nc')}`);
    expect(stderr).toBe('');
    expect(await expectWholeRecords(at('full.nc'))).toEqual([1, 2, 3]);
  });
});

it('a checkpoint in a missing folder is refused under its own name', async () => {
  const path = at('nowhere', 'spinup.nc');
  await expect(writeCheckpoint(path, exampleSetup(GRIDS.basin))).rejects.toThrow(`Cannot write ${path}: no such file`);
});
