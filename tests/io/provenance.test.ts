import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sphericalGrid } from '../../src/grid/builders.js';
import { readCheckpoint, writeCheckpoint } from '../../src/io/netcdf/checkpoint.js';
import { readNetcdf } from '../../src/io/netcdf/read.js';
import { provenance, stateHash } from '../../src/io/provenance.js';
import { exampleSetup, fixture, GRIDS, readerOf, scratch } from './netcdf/examples.js';

const at = scratch();
const { basin } = GRIDS;
const sha256 = (content) => createHash('sha256').update(content).digest('hex');

it('lists the versions, the clock, and only the options that differ from their defaults', () => {
  const options = {
    gravity: 10,
    time: { origin: 100 },
    viscosity: { vertical: [1, 2, 3] },
    theta: { verticalDiffusivity: 1e-5 },
    density: { reference: 1035 },
    tracers: { dye: {}, age: { advection: 'upwind' } },
  };
  const record = provenance(exampleSetup(basin, { ...options, rotation: { f0: 0 }, surface: { gravity: 10 } }));
  expect(record.options).toEqual({ dt: 600, ...options });
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(record).toMatchObject({
    versions: { etastar: version, node: process.versions.node },
    iteration: 7,
    time: 4300,
  });
  expect(JSON.parse(JSON.stringify(record))).toEqual(record);
});

it('is the same after a checkpoint, where functions have become arrays', async () => {
  const setup = exampleSetup(basin, {
    forcing: { windStressX: (x) => x, heatFlux: { records: [1, (x, y) => y], interval: 9 } },
  });
  await writeCheckpoint(at('saved.nc'), setup);
  const again = await readCheckpoint(at('saved.nc'));
  expect(provenance(again.setup)).toEqual(provenance(setup));
  again.close();
});

it('tells grids and field inputs apart', () => {
  const of = (theta, grid = basin) => provenance(exampleSetup(grid, { initial: { theta } }));
  expect(of((x) => x).options).not.toEqual(of((x) => x + 1e-9).options);
  expect(of(1).grid.sha256).not.toBe(of(1, GRIDS.curved).grid.sha256);
});

it('credits files by base name and content, those behind readNetcdf too', async () => {
  writeFileSync(at('data'), 'abc');
  const depth = await readNetcdf(fixture('ocean-cdf1.nc'), 'elevation', { factor: -1 });
  const windStressX = await readNetcdf(fixture('ocean-hdf5.nc'), 'stress', { record: 'all' });
  const grid = sphericalGrid({ nx: 4, ny: 3, dLon: 10, lon0: 300, lat0: 20, depth });
  const files = ['ocean-cdf1.nc', 'ocean-hdf5.nc'].map((name) => ({
    name,
    sha256: sha256(readFileSync(fixture(name))),
  }));
  expect(provenance(exampleSetup(grid, { forcing: { windStressX } }), [depth, at('data')]).files).toEqual([
    { name: 'data', sha256: sha256('abc') },
    ...files,
  ]);
});

it('hashes the state by its names and bits, in a layout that is fixed for good', () => {
  const values = new Float64Array(60).map((_, n) => n);
  const field = (values) => ({ position: 'c', surface: false, unit: '', data: readerOf(values, basin) });
  const hash = (fields) => stateHash({ iteration: 0, hasHistory: false, fields }, basin);
  const [a, b] = [field(values), field(values.with(0, -0))];
  expect(hash({ a, b })).toBe(hash({ b, a }));
  expect(new Set([hash({ a }), hash({ a: b }), hash({ b: a })]).size).toBe(3);
  const rowByRow = Float64Array.from([0, 1, 2, 3].flatMap((j) => [...a.data.readRows({ first: j, count: 1 })]));
  expect(hash({ a })).toBe(sha256(`{"a""${sha256(rowByRow)}"}`));
});
