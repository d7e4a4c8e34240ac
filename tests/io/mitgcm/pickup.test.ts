import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolveParameters } from '../../../src/dynamics/parameters/resolve.js';
import { readPickup, writePickup } from '../../../src/io/mitgcm/pickup.js';
import { readRunDirectory } from '../../../src/io/mitgcm/read-run.js';
import { writeRunDirectory } from '../../../src/io/mitgcm/write-run.js';
import { binary, everyRow, FIXTURES, folderWith, read, series } from './folders.js';

/** MITgcm's own description of a non-hydrostatic pickup. Every value of the data is the number of its layer. */
const META = readFileSync(join(FIXTURES, 'pickup.0000000010.meta'), 'utf8');
const DATA = binary(
  series(53 * 320, (n) => Math.floor(n / 320)),
  { bits: 64 },
);

function restarted({
  physics = 'nonHydrostatic=T',
  time = 'nIter0=10',
  levels = 5,
  suffix = '0000000010',
  meta = META,
} = {}) {
  const groups = {
    1: physics,
    3: `deltaT=10., ${time}`,
    4: `delX=20*1., delY=16*1., delR=${levels}*1.`,
    5: "uVelInitFile='gone'",
  };
  return read(groups, { [`pickup.${suffix}.meta`]: meta, [`pickup.${suffix}.data`]: DATA }).setup;
}

test("fields are found where MITgcm's list puts them, and the initial files are not needed", () => {
  const { iteration, hasHistory, fields } = restarted().restart;
  const layers = ['u', 'salt', 'theta.history', 'phiNH', 'eta', 'eta.explicitPrevious'].map(
    (name) => everyRow(fields[name].data)[0],
  );
  expect([iteration, hasHistory, layers]).toEqual([10, true, [0, 15, 30, 45, 50, 52]]);
});

test('a pickup is written as MITgcm writes it, byte for byte', () => {
  const folder = folderWith();
  writePickup(folder, restarted(), 'ckptA');
  expect(readFileSync(join(folder, 'pickup.ckptA.meta'), 'utf8')).toBe(META);
  expect(readFileSync(join(folder, 'pickup.ckptA.data')).equals(DATA)).toBe(true);
});

test('pickupSuff chooses the file, and from step 0 the first step is a forward step', () => {
  expect(restarted({ time: "startTime=100., pickupSuff='ckptA'", suffix: 'ckptA' }).restart.iteration).toBe(10);
  expect(restarted({ time: "pickupSuff='ckptA'", suffix: 'ckptA' }).restart).toMatchObject({
    iteration: 0,
    hasHistory: false,
  });
});

test('a pickup from another grid or other options is refused', () => {
  expect(() => restarted({ levels: 4 })).toThrow(/does not fit this grid/);
  expect(() => restarted({ meta: META.replace('GtNm1', 'Other') })).toThrow(/lacks GtNm1/);
  expect(() => restarted({ physics: 'useCDscheme=T' })).toThrow(/Cannot read .*pickup_cd/);
});

const STATE = 'u v w theta salt dye eta eta.rate eta.explicit eta.explicitPrevious freshWater.previous';
const D_GRID = 'u.dGrid v.dGrid u.previous v.previous eta.previous';
const HISTORY = 'u.history v.history theta.history salt.history dye.history';

test.each([true, false])('every carried field comes back (with history: %s)', (hasHistory) => {
  const { grid } = read({}).setup;
  const parameters = resolveParameters({ dt: 10, rotation: { scheme: 'c-d' }, tracers: { dye: {} } }, grid);
  const names = [STATE, D_GRID, ...(hasHistory ? [HISTORY] : [])].join(' ').split(' ');
  const fields = Object.fromEntries(
    names.map((name, m) => {
      const readRows = () => Float64Array.from(series(/^(eta|fresh)/.test(name) ? 12 : 24, (n) => m + n / 7));
      return [name, { data: { readRows } }];
    }),
  );
  const folder = folderWith();
  writeRunDirectory(folder, { grid, parameters, restart: { iteration: 3, hasHistory, fields } }, { steps: 1 });
  const all = (from) => Object.fromEntries(Object.entries(from).map(([name, { data }]) => [name, everyRow(data)]));
  for (const restart of [
    readRunDirectory(folder).setup.restart,
    readPickup(folder, '0000000003', grid, parameters, { strict: hasHistory }),
  ]) {
    expect({ ...restart, fields: all(restart.fields) }).toEqual({ iteration: 3, hasHistory, fields: all(fields) });
  }
});
