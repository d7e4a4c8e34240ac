import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveParameters } from '../../../src/dynamics/parameters/resolve.js';
import { cartesianGrid } from '../../../src/grid/builders.js';
import { parseSizeHeader } from '../../../src/io/mitgcm/code-folder.js';
import { readRunDirectory } from '../../../src/io/mitgcm/read-run.js';
import { writeRunDirectory } from '../../../src/io/mitgcm/write-run.js';
import { everyRow, folderWith, read } from './folders.js';
import { anySetup, sampledSetup } from './setups.js';

const grid = cartesianGrid({ nx: 4, ny: 3, dx: 1000, dz: [10, 30], periodic: 'xy' });
const setupWith = (options) => ({ grid, parameters: resolveParameters({ dt: 10, ...options }, grid) });
const text = (folder, name) => readFileSync(join(folder, name), 'utf8');

/** All that may need data.etastar. Anything else must survive in MITgcm's own files. */
const BEYOND_MITGCM = new RegExp(
  '^(rotation.(scheme|kind|cd)|momentum.(metric|deepMetric|vorticity)|\\w+olver.method|verticalBalance|air.kappa|' +
    'surface.exactConservation|density.equation|mixing.adjustmentInterval|forcing.|(shapiro|zonal)Filter.)',
);

test('any setup is read back bit for bit', () => {
  const property = fc.property(anySetup, (setup) => {
    const folder = folderWith();
    writeRunDirectory(folder, setup, { steps: 7 });
    const back = readRunDirectory(folder);
    expect(sampledSetup(back.setup)).toEqual(sampledSetup(setup));
    expect(back.schedule.steps).toBe(7);
    const extra = existsSync(join(folder, 'data.etastar')) ? text(folder, 'data.etastar').match(/[\w.]+(?==)/g) : [];
    // MITgcm refuses fresh water as volume under a lid, even where there is none.
    const refused = setup.parameters.surface.kind === 'rigid-lid' ? ['freshWater.as'] : [];
    expect(extra.filter((name) => !BEYOND_MITGCM.test(name) && !refused.includes(name))).toEqual([]);
  });
  fc.assert(property, { seed: 4, numRuns: 60, endOnFailure: true });
});

test("a setup from MITgcm's files needs no note and no extra file", () => {
  const folder = folderWith();
  const { setup } = read({ 1: 'useCDscheme=T, nonHydrostatic=T, vectorInvariantMomentum=T, upwindVorticity=T' });
  expect(writeRunDirectory(folder, setup, { steps: 1 })).toEqual([]);
  expect(readdirSync(folder).sort()).toEqual(['code', 'data', 'data.pkg', 'eedata']);
  expect(parseSizeHeader(text(folder, 'code/SIZE.h'), 'SIZE.h')).toEqual([4, 3, 2]);
  expect(text(folder, 'code/packages.conf')).toBe('gfd\ncd_code\n');
  expect(text(folder, 'code/CPP_OPTIONS.h')).toContain('#define ALLOW_NONHYDROSTATIC');
});

test('an option that MITgcm lacks gets its nearest value and a note, both on writing and on reading', () => {
  const folder = folderWith();
  const notes = writeRunDirectory(folder, setupWith({}), { steps: 1 });
  expect(notes).toEqual([expect.stringMatching(/rotation.scheme = 'energy-conserving', and will use 'averaged'/)]);
  expect(text(folder, 'data')).toContain('selectCoriScheme=2');
  expect(readRunDirectory(folder).notes).toEqual([expect.stringMatching(/data.etastar, line \d+: rotation.scheme/)]);
});

test('forcings with different intervals reach MITgcm on one cycle, with their values at its times', () => {
  const folder = folderWith();
  const forcing = {
    windStressX: { records: [0, 8], interval: 40 },
    heatFlux: { records: [1, 2], interval: 20 },
    windStressY: 3,
  };
  writeRunDirectory(folder, setupWith({ forcing }), { steps: 1 });
  rmSync(join(folder, 'data.etastar'));
  const seen = readRunDirectory(folder).setup.parameters.forcing;
  const firsts = (name) => seen[name].records.map((record) => everyRow(record)[0]);
  expect(Object.keys(forcing).map(firsts)).toEqual([
    [2, 2, 6, 6],
    [1, 2, 1, 2],
    [3, 3, 3, 3],
  ]);
});

test('a restart that has not stepped becomes the initial files', () => {
  const folder = folderWith();
  const data = { origin: 'test', readRows: ({ count }) => new Float64Array(4 * count).fill(0.25) };
  const restart = {
    iteration: 0,
    hasHistory: false,
    fields: { eta: { position: 'c', surface: true, unit: 'm', data } },
  };
  writeRunDirectory(folder, { ...setupWith({ initial: { eta: 9 } }), restart }, { steps: 1 });
  const { setup } = readRunDirectory(folder);
  expect([setup.restart, everyRow(setup.parameters.initial.eta)[0]]).toEqual([undefined, 0.25]);
});

test('nothing is overwritten unasked, nor by a write that fails', () => {
  const folder = folderWith({ data: 'precious', 'data.etastar': 'stale', results: 'kept' });
  const write = (setup, overwrite) => writeRunDirectory(folder, setup, { steps: 1, overwrite });
  expect(() => write(setupWith({}))).toThrow(/is not empty/);
  expect(() => write(setupWith({ initial: { theta: NaN } }), true)).toThrow(/initial.theta is NaN/);
  expect(() => write({ ...setupWith({}), packageNames: ['tides'] }, true)).toThrow(/packages: tides/);
  expect([readdirSync(folder).length, text(folder, 'data')]).toEqual([3, 'precious']);
  write(read({}).setup, true);
  expect([text(folder, 'results'), existsSync(join(folder, 'data.etastar'))]).toEqual(['kept', false]);
});
