// fixtures/make.py shows what each file holds.
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { sphericalGrid } from '../../../src/grid/builders.js';
import { readNetcdf } from '../../../src/io/netcdf/read.js';
import { fixture, scratch } from './examples.js';

const at = scratch();
const odd = (name, options) => readNetcdf(fixture('odd.nc'), name, options);

describe.each(['cdf1', 'cdf2', 'cdf5', 'hdf5'])('from the %s format', (format) => {
  const read = (name, options) => readNetcdf(fixture(`ocean-${format}.nc`), name, options);

  it('interpolation is exact for trilinear data on uneven, descending and transposed axes', async () => {
    const exact = (x, y, z) => 20 + x / 8 - y / 4 + z / 128 + (x * y) / 1024;
    const temperature = await read('temperature');
    const part = await read('temperature', { region: { x: [313, 320], y: [21, 25], z: [-400, -900] } });
    for (const point of [
      [-60, 20, -100],
      [-20, 50, -1000],
      [-47.3, 41, -222],
    ])
      expect(temperature(...point)).toBeCloseTo(exact(...point), 12);
    for (const f of [temperature, part]) expect(f(315.5, 22, -640)).toBeCloseTo(exact(-44.5, 22, -640), 12);
    expect(temperature(-65, 55, 0)).toBe(temperature(-60, 50, -100));
    expect(() => part(-44.5, 50, -640)).toThrow('no data');
  });

  it('elevation becomes the depth of a grid', async () => {
    const grid = sphericalGrid({
      nx: 4,
      ny: 3,
      dLon: 10,
      lon0: 300,
      lat0: 20,
      nr: 4,
      minCellFraction: 0,
      depth: await read('elevation', { factor: -1 }),
    });
    grid.depth.values.forEach((depth, n) =>
      expect(depth).toBeCloseTo(3000 - 10 * (-55 + 10 * (n % 4)) - 20 * (25 + 10 * Math.floor(n / 4)), 9),
    );
  });

  it('packed records come one at a time, or all as periodic forcing', async () => {
    const { records, interval } = await read('stress', { record: 'all' });
    expect([interval, ...records.map((record) => record(-40, 25))]).toEqual([30 * 86400, 3.5, 28.5, 53.5]);
    expect((await read('stress', { record: -1, factor: 2, offset: 1 }))(-40, 25)).toBe(108);
    await expect(read('stress')).rejects.toThrow('has 3 time records');
    await expect(read('stress', { record: 3 })).rejects.toThrow('from -3 to 2');
  });

  it('missing values take the nearest valid one, or the one given', async () => {
    const gaps = [
      [-50, 50],
      [-45, 50],
      [-20, 30],
      [-50, 20],
      [-45, 20],
    ];
    const [nearest, zero] = [await read('coastal'), await read('coastal', { missing: 0 })];
    expect(gaps.map(([x, y]) => nearest(x, y))).toEqual([1, 2, 2, 1, 2]);
    expect(gaps.map(([x, y]) => zero(x, y))).toEqual([0, 0, 0, 0, 0]);
  });

  it('errors name the variables and the ranges that the file has', async () => {
    await expect(read('temp')).rejects.toThrow(/no numeric variable 'temp'.*temperature\(lon, depth, lat\)/);
    const temperature = await read('temperature');
    const ranges = 'x from -60 to -20 degrees (lon), y from 20 to 50 degrees (lat), z from -1000 to -100 m (depth)';
    for (const point of [
      [0, 30, -100],
      [-40, 5, -100],
      [-40, 30, -2000],
      [36000 - 40, 30, -100],
      [NaN, 30, 0],
    ]) {
      expect(() => temperature(...point)).toThrow(ranges);
    }
    expect(() => temperature(-40, 30)).toThrow('has levels');
  });

  it('a damaged file gives values or an InputError, and one cut short never gives wrong values', async () => {
    const sound = readFileSync(fixture(`ocean-${format}.nc`));
    const attempt = (content) => {
      writeFileSync(at('broken.nc'), content);
      const refused = (error) => expect(error, error.stack).toBeInstanceOf(InputError) && 'refused';
      return readNetcdf(at('broken.nc'), 'stress', { record: 2 })
        .then((stress) => stress(-20, 20))
        .catch(refused);
    };
    for (let n = 0; n < 150; n++) {
      const place = Math.floor((sound.length * n) / 150);
      expect(['refused', 56]).toContain(await attempt(sound.subarray(0, place)));
      await attempt(sound.map((byte, m) => (m === place ? byte ^ (1 << (n % 8)) : byte)));
    }
  });
});

describe('axes', () => {
  it('longitudes wrap around the globe and across the date line', async () => {
    const [global, seam, dateline] = [await odd('global'), await odd('seam'), await odd('dateline')];
    expect([0, 360, -22.5, -90, 90, 405].map((x) => global(x, 0))).toEqual([3, 3, 4, 4, 1.5, 1]);
    expect([225, 315].map((x) => seam(x, 0))).toEqual([1, 7]);
    expect([175, 185, -175].map((x) => dateline(x, 0))).toEqual([2.5, 3.5, 3.5]);
    expect((await odd('global', { region: { x: [-10, 10] } }))(0, 0)).toBe(3);
  });

  it('levels may be pressures in hPa, or heights of either sign', async () => {
    expect((await odd('air'))(0, 0, 75000)).toBe(270);
    expect((await odd('wind'))(0, 0, 6)).toBe(6);
    expect(
      [-10, -25].map(
        (
          (f) => (z) =>
            f(0, 0, z)
        )(await odd('shallow')),
      ),
    ).toEqual([2.5, 2]);
  });

  it('kilometres become metres, and a lone record variable has no padding', async () => {
    expect((await readNetcdf(fixture('lone-record.nc'), 'height', { record: 1 }))(1500, 0)).toBe(5.5);
  });

  it('are refused where they are unclear, unless the user settles it', async () => {
    await expect(odd('unclear')).rejects.toThrow('not clear what the dimension station is');
    expect((await odd('unclear', { axes: { y: 'station' } }))(0, 5)).toBe(0.5);
    await expect(odd('monthly', { record: 'all' })).rejects.toThrow('Give the interval');
    expect(await odd('monthly', { record: 'all', interval: 60 })).toMatchObject({
      interval: 60,
      records: { length: 2 },
    });
    await expect(odd('jumbled')).rejects.toThrow('must rise or fall steadily');
    await expect(odd('sigma')).rejects.toThrow("units 'sigma_level'");
    await expect(odd('bare')).rejects.toThrow('y has no coordinate variable');
  });
});

it('a damaged heap, on which HDF5 would never return, is refused', async () => {
  const content = readFileSync(fixture('ocean-hdf5.nc'));
  const firstObject = content.indexOf('GCOL') + 16;
  writeFileSync(at('heap.nc'), content.fill(0, firstObject, firstObject + 16));
  await expect(readNetcdf(at('heap.nc'), 'elevation')).rejects.toThrow(/heap.nc: it is damaged/);
});

it('unsigned bytes and valid ranges are honoured', async () => {
  expect((await odd('unsigned'))(0, 0, 2)).toBe(200);
  expect((await odd('ranged'))(0, 0, 20000)).toBe(2);
  await expect(odd('nothing')).rejects.toThrow('only missing values');
});

it('a vast variable is refused whole, and read by region', async () => {
  await expect(readNetcdf(fixture('vast.nc'), 'depth')).rejects.toThrow(/1.6 GB.*region/);
  expect((await readNetcdf(fixture('vast.nc'), 'depth', { region: { x: [2, 6], y: [3, 5] } }))(2.5, 4.5)).toBe(47.5);
  await expect(readNetcdf(fixture('vast.nc'), 'depth', { region: { x: [-9, -5] } })).rejects.toThrow('0 to 19999');
});

it('wrong files and options are refused by name', async () => {
  await expect(readNetcdf(fixture('make.py'), 'x')).rejects.toThrow('make.py is not a NetCDF file');
  await expect(readNetcdf(at('absent.nc'), 'x')).rejects.toThrow(/absent.nc: no such file/);
  await expect(odd('air', { facter: 1 })).rejects.toThrow("Did you mean 'factor'?");
  await expect(odd('air', { region: { x: 3 } })).rejects.toThrow('region.x must be two numbers');
});
