import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cfUnit } from '../../../src/io/netcdf/cf.js';
import { writeCheckpoint } from '../../../src/io/netcdf/checkpoint.js';
import { openNetcdfOutput } from '../../../src/io/netcdf/output.js';
import { readNetcdf } from '../../../src/io/netcdf/read.js';
import { NetcdfWriter } from '../../../src/io/netcdf/writer.js';
import { exampleSetup, fixture, GRIDS, scratch } from './examples.js';
import { recordAt, valuesAt, VARIABLES, writeExample } from './example-output.js';

const at = scratch();
const { basin } = GRIDS;

describe('output', () => {
  it.each(Object.keys(GRIDS))('on the %s grid reads back as the fields that were written', async (name) => {
    const grid = GRIDS[name];
    await writeExample(at(`${name}.nc`), grid, [0, 10]);
    const output = await openNetcdfOutput(at(`${name}.nc`));
    expect(output).toMatchObject({ names: VARIABLES.map(({ name }) => name), iterations: [0, 10], times: [0, 6000] });
    expect(output.grid.definition).toEqual(grid.definition);
    for (const variable of VARIABLES) {
      const { position, unit } = variable;
      expect(output.field(variable.name)).toMatchObject({ position, unit, time: 6000 });
      expect(output.field(variable.name).values).toEqual(valuesAt(grid, variable, 10));
      expect(output.field(variable.name, 0).values).toEqual(valuesAt(grid, variable, 0));
    }
  });

  it('in 32 bits holds the nearest such values', async () => {
    await writeExample(at('single.nc'), basin, [1], { precision: 32 });
    const { field } = await openNetcdfOutput(at('single.nc'));
    expect(field('u').values).toEqual(valuesAt(basin, VARIABLES[0], 1).map(Math.fround));
  });

  it('is readable after each record, and holds no file open', async () => {
    const open = () => (existsSync('/proc/self/fd') ? readdirSync('/proc/self/fd').length : 0);
    const writer = await writeExample(at('live.nc'), basin, []);
    const before = open();
    expect((await openNetcdfOutput(at('live.nc'))).field.bind(null, 'u')).toThrow('no record yet');
    for (const n of [1, 2]) {
      writer.append(recordAt(basin, n));
      expect((await openNetcdfOutput(at('live.nc'))).field('u').time).toBe(600 * n);
    }
    expect(open()).toBe(before);
    writer.close();
    expect(() => writer.append(recordAt(basin, 3))).toThrow('closed');
  });

  it('resumes without the records from the given iteration on', async () => {
    const path = at('resumed.nc');
    await writeExample(path, basin, [10, 20, 30], { append: { fromIteration: 0 } });
    const stale = await openNetcdfOutput(path);
    await writeExample(path, basin, [25], { append: { fromIteration: 20 } });
    const { iterations, field } = await openNetcdfOutput(path);
    expect(iterations).toEqual([10, 25]);
    for (const n of iterations) expect(field('u', n).values).toEqual(valuesAt(basin, VARIABLES[0], n));
    for (const n of [20, 30]) expect(() => stale.field('u', n)).toThrow('rewritten since it was opened');
  });

  it('will not continue a file of another kind, and leaves it as it was', async () => {
    const path = at('other.nc');
    await writeExample(path, basin, [1]);
    const before = readFileSync(path);
    const append = { fromIteration: 0 };
    await expect(writeExample(path, GRIDS.curved, [], { append })).rejects.toThrow(/other.nc: it has another grid/);
    await expect(writeExample(path, basin, [], { append, precision: 32 })).rejects.toThrow('64 bits');
    await expect(writeExample(path, basin, [], { append, variables: VARIABLES.slice(1) })).rejects.toThrow('it holds');
    expect(readFileSync(path).equals(before)).toBe(true);
    await writeCheckpoint(path, exampleSetup(basin));
    await expect(writeExample(path, basin, [], { append })).rejects.toThrow('it is a checkpoint');
  });

  it('takes a record whole or not at all', async () => {
    const writer = await writeExample(at('partial.nc'), basin, [5]);
    const { fields, ...clock } = recordAt(basin, 6);
    const short = { origin: 'the test', readRows: () => new Float64Array(3) };
    expect(() => writer.append({ ...clock, fields: { ...fields, eta: short } })).toThrow('gave 3 values');
    expect(() => writer.append({ ...clock, fields: { u: fields.u } })).toThrow('lacks v');
    expect(() => writer.append(recordAt(basin, 5))).toThrow('6 or more');
    expect((await openNetcdfOutput(at('partial.nc'))).iterations).toEqual([5]);
    rmSync(at('partial.nc'));
    expect(() => writer.append(recordAt(basin, 6))).toThrow(/partial.nc: no such file/);
  });

  it('names what it has when asked for something else', async () => {
    await writeExample(at('asked.nc'), basin, [3, 6]);
    const { field } = await openNetcdfOutput(at('asked.nc'));
    expect(() => field('T')).toThrow(/'u', 'v', 'w'.*found 'T'/);
    expect(() => field('u', 4)).toThrow('no iteration 4; it has 3, 6');
    await expect(openNetcdfOutput(fixture('ocean-hdf5.nc'))).rejects.toThrow('not output of etastar');
    const create = (options) => NetcdfWriter.create(at('no.nc'), basin, { variables: [], precision: 32, ...options });
    await expect(create({ attributes: { etastar_content: 'x' } })).rejects.toThrow('cannot be called');
    await expect(create({ variables: [VARIABLES[0], VARIABLES[0]] })).rejects.toThrow('u twice');
  });

  it('serves as input to another model, unless its grid is curvilinear', async () => {
    for (const grid of [basin, GRIDS.atmosphere]) {
      await writeExample(at('parent.nc'), grid, [1, 2]);
      const u = grid.field(await readNetcdf(at('parent.nc'), 'u', { record: -1 }), { position: 'u' });
      valuesAt(grid, VARIABLES[0], 2).forEach((value, n) => expect(u.values[n]).toBeCloseTo(value, 12));
    }
    await writeExample(at('parent.nc'), GRIDS.curved, [1]);
    await expect(readNetcdf(at('parent.nc'), 'u')).rejects.toThrow('2-D coordinates (XU, YU)');
  });
});

it('units are spelt as UDUNITS reads them', () => {
  const units = ['', 'm²/s', 'm⁴/s', 's⁻¹', '°C/s', '°C or K', 'r²/s', 'g/(m² s)', '/s', 'bar'];
  expect(units.map((unit) => cfUnit(unit, GRIDS.atmosphere))).toEqual([
    '1',
    'm2/s',
    'm4/s',
    's-1',
    'degC/s',
    'K',
    'Pa2/s',
    'g/(m2 s)',
    '1/s',
    'bar',
  ]);
});
