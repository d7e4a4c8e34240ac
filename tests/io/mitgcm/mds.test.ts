import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { cartesianGrid, sphericalGrid } from '../../../src/grid/builders.js';
import { writeGridFiles } from '../../../src/io/mitgcm/grid-files.js';
import { openMdsOutput } from '../../../src/io/mitgcm/mds-output.js';
import { openMds, readMds, writeMds } from '../../../src/io/mitgcm/mds.js';
import { formatMeta, parseMeta } from '../../../src/io/mitgcm/meta.js';
import { binary, dataFile, FIXTURES, folderWith, series } from './folders.js';
import { anyGrid } from './setups.js';

test.each([32, 64])('values are written as big-endian float%i and come back with their description', (precision) => {
  const values = Float64Array.from(series(24));
  const path = writeMds(folderWith(), 'T', { nx: 4, ny: 3, levels: 2, values, iteration: 20, time: 1.5, precision });
  expect(path).toMatch(/T\.0000000020\.data$/);
  expect(readFileSync(path)).toEqual(binary(series(24), { bits: precision }));
  expect(readMds(path)).toMatchObject({ nx: 4, ny: 3, levels: 2, iteration: 20, time: 1.5, values });
});

test('a large field is asked for in blocks of rows, and lands in the right places', () => {
  const [nx, ny, levels, counts] = [500, 700, 4, []];
  const readRows = ({ first, count }) => {
    counts.push(count);
    return new Float64Array(nx * count * levels).map(
      (_, n) => (n % (nx * count)) + nx * (first + ny * Math.floor(n / (nx * count))),
    );
  };
  const { values } = readMds(writeMds(folderWith(), 'U', { nx, ny, levels, readRows, precision: 32 }));
  expect(counts.length).toBeGreaterThan(1);
  expect(values.findIndex((value, n) => value !== n)).toBe(-1);
});

test('tiles read as the whole, and a missing tile is noticed', () => {
  const folder = folderWith();
  for (const [bi, bj] of series(6, (n) => [n % 3, Math.floor(n / 3)])) {
    const base = join(folder, `S.00${bi + 1}.00${bj + 1}`);
    const values = series(8, (n) => 2 * bi + (n % 2) + 6 * (2 * bj + ((n >> 1) % 2)) + 24 * (n >> 2));
    writeFileSync(`${base}.data`, binary(values));
    const axes = `6, ${2 * bi + 1}, ${2 * bi + 2},\n 4, ${2 * bj + 1}, ${2 * bj + 2},\n 2, 1, 2`;
    writeFileSync(
      `${base}.meta`,
      `nDims = [ 3 ];\ndimList = [\n${axes}\n];\nformat = [ 'float32' ];\nnrecords = [ 1 ];`,
    );
  }
  expect([...readMds(join(folder, 'S')).values]).toEqual(series(48, (n) => n));
  expect([...openMds(join(folder, 'S')).layers(1, 1).readRows({ first: 1, count: 2 })]).toEqual(
    series(12, (n) => 30 + n),
  );
  rmSync(join(folder, 'S.002.001.data'));
  expect(() => readMds(join(folder, 'S'))).toThrow(/Is a tile missing/);
});

test('a damaged .meta file gives an InputError, or a description that holds together', () => {
  const text = readFileSync(join(FIXTURES, 'pickup.0000000010.meta'), 'utf8');
  const scrap = fc.constantFrom(..."[]{};=,'-.09 \n", '', '/*', '//', 'E9', '99999999999999999999');
  let accepted = 0;
  const property = fc.property(fc.array(fc.tuple(fc.nat(text.length), fc.nat(3), scrap), { maxLength: 3 }), (edits) => {
    let meta;
    try {
      meta = parseMeta(
        edits.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), text),
        'x.meta',
      );
    } catch (error) {
      return error instanceof InputError && error.message.startsWith('x.meta: ');
    }
    accepted++;
    expect({ ...parseMeta(formatMeta(meta), 'again'), time: 0 }).toEqual({ ...meta, time: 0 });
    return meta.extents.every(({ size, first, count }) => first >= 0 && count > 0 && first + count <= size);
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
  expect(accepted).toBeGreaterThan(500);
});

test('any grid is rebuilt from its files, to their precision', () => {
  const property = fc.property(anyGrid, fc.constantFrom(32, 64), (grid, precision) => {
    const folder = folderWith();
    writeGridFiles(folder, grid, precision);
    const rebuilt = openMdsOutput(folder).grid;
    expect(String(rebuilt)).toBe(String(grid));
    for (const name of ['rA', 'dxC', 'dyG', 'hFacC', 'hFacW', 'hFacS', 'depth']) {
      const [got, wanted] = [rebuilt[name].values, grid[name].values];
      const worst = Math.max(...wanted.map((value, n) => Math.abs(value - got[n]) / Math.max(1, value)));
      expect(worst, name).toBeLessThan(precision === 32 ? 1e-4 : 1e-12);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 30, endOnFailure: true });
});

test('a grid from pole to pole survives float32', () => {
  const folder = folderWith();
  writeGridFiles(folder, sphericalGrid({ nx: 7, ny: 7, dLon: 360 / 7, dLat: 180 / 7, dp: [1e5] }), 32);
  expect(String(openMdsOutput(folder).grid)).toBe('spherical atmosphere grid, 7 x 7 x 1');
});

test('output comes back as fields under either name, by default the last', () => {
  const folder = folderWith({ data: dataFile() });
  writeGridFiles(folder, cartesianGrid({ nx: 4, ny: 3, dx: 1000, dz: [10, 30], periodic: 'xy' }), 64);
  const write = (name, levels, iteration, time) =>
    writeMds(folder, name, {
      nx: 4,
      ny: 3,
      levels,
      values: Array(12 * levels).fill(iteration),
      iteration,
      time,
      precision: 32,
    });
  write('U', 2, 5, 55);
  write('U', 2, 10);
  write('Eta', 1, 5, 55);
  const extents = [4, 3, 2].map((size) => ({ size, first: 0, count: size }));
  writeFileSync(
    join(folder, 'mean.0000000010.meta'),
    formatMeta({ extents, precision: 32, records: 2, fields: ['THETA', 'VVEL'] }),
  );
  writeFileSync(join(folder, 'mean.0000000010.data'), binary(series(48)));

  const { names, iterations, times, field } = openMdsOutput(folder);
  expect([names, iterations, times]).toEqual([
    ['eta', 'u', 'THETA', 'VVEL'],
    [5, 10],
    [55, 1000],
  ]);
  expect(field('U')).toMatchObject({ name: 'u', position: 'u', unit: 'm/s', time: 1000 });
  expect([field('u', 5).values[0], field('Eta').values.length]).toEqual([5, 12]);
  expect([field('VVEL').position, field('VVEL').values[0]]).toEqual(['v', 25]);
  expect(() => field('etaa')).toThrow(/Did you mean 'eta'/);
  expect(() => field('eta', 10)).toThrow(/at iterations 5, but not at 10/);
});
