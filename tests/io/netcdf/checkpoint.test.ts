import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { cartesianGrid } from '../../../src/grid/builders.js';
import { sample } from '../../../src/grid/sampling.js';
import { seal } from '../../../src/io/netcdf/checkpoint-seal.js';
import { readCheckpoint, writeCheckpoint } from '../../../src/io/netcdf/checkpoint.js';
import { loadHdf5 } from '../../../src/io/netcdf/hdf5.js';
import { NetcdfWriter } from '../../../src/io/netcdf/writer.js';
import { bits, carried, exampleSetup, fixture, GRIDS, readerOf, scratch, waves, whole } from './examples.js';

const at = scratch();
const { basin } = GRIDS;

async function roundTrip(setup, check) {
  await writeCheckpoint(at('trip.nc'), setup);
  const { setup: again, close } = await readCheckpoint(at('trip.nc'));
  check(again);
  close();
}

/** A checkpoint as another release would have written it. */
async function rewritten(group, attribute, change) {
  const path = at('rewritten.nc');
  await writeCheckpoint(path, exampleSetup(basin, { viscosity: { horizontal: 5, sideDragFactor: 1 } }));
  const file = new (await loadHdf5()).File(path, 'a');
  const owner = group ? file.get(group) : file;
  const value = change(owner.attrs[attribute].value);
  owner.delete_attribute(attribute);
  owner.create_attribute(attribute, value);
  file.close();
  seal(path);
  return path;
}

describe('a checkpoint', () => {
  it.each(Object.keys(GRIDS))('gives back the grid, parameters and state of the %s grid bit for bit', async (name) => {
    const grid = GRIDS[name];
    const options = {
      rotation: { f0: -0, beta: 5e-324 },
      viscosity: { vertical: waves(grid, false, 0).slice(0, grid.nr).map(Math.abs) },
      tracers: { dye: { advection: 'superbee' } },
    };
    const setup = { ...exampleSetup(grid, options, 2 ** 40), packageNames: ['sponge', 'marée "x"'] };
    await roundTrip(setup, (again) => {
      expect(again.grid.definition).toEqual(grid.definition);
      expect(again.parameters).toEqual(setup.parameters);
      expect(again.packageNames).toEqual(setup.packageNames);
      expect(again.restart).toMatchObject({ iteration: 2 ** 40, hasHistory: true });
      expect(Object.keys(again.restart.fields)).toEqual(Object.keys(setup.restart.fields));
      for (const [name, { data, ...description }] of Object.entries(setup.restart.fields)) {
        expect(again.restart.fields[name]).toMatchObject(description);
        expect(bits(whole(again.restart.fields[name].data, grid))).toBe(bits(whole(data, grid)));
      }
    });
  });

  it('keeps fields apart whatever their names', async () => {
    const names = ['XC', 'time', 'etastar', 'u.history', 'u_history', 'a/b', 'θ', '', 'constructor'];
    const fields = Object.fromEntries(names.map((name, n) => [name, carried(basin, 'c', false, n)]));
    await roundTrip({ ...exampleSetup(basin), restart: { iteration: 0, hasHistory: false, fields } }, ({ restart }) => {
      expect(restart.hasHistory).toBe(false);
      for (const name of names)
        expect(whole(restart.fields[name].data, basin)).toEqual(whole(fields[name].data, basin));
    });
  });

  it('holds forcing as its values on the grid, and initial fields only where no restart replaces them', async () => {
    const wind = (x, y) => Math.sin(x + y);
    const forcing = { windStressX: wind, heatFlux: { records: [3, wind], interval: 1e5 }, freshWater: 1e-8 };
    const setup = exampleSetup(basin, {
      forcing,
      initial: { theta: wind },
      tracers: { initial: { initial: wind, advection: 'upwind' } },
    });
    const on = (position, surface) => sample(wind, basin, { position, surface, name: 'wind' });
    await roundTrip(setup, ({ parameters }) => {
      expect(parameters.forcing.windStressX).toEqual(on('u', true));
      expect(parameters.forcing.heatFlux).toEqual({ records: [3, on('c', true)], interval: 1e5 });
      expect(parameters.forcing.freshWater).toBe(1e-8);
      expect(parameters.initial.theta).toBeUndefined();
      expect(parameters.tracers.initial).toMatchObject({ initial: undefined, advection: 'upwind' });
    });
    await roundTrip({ ...setup, restart: undefined }, ({ parameters, restart }) => {
      expect(restart).toBeUndefined();
      expect(parameters.initial.theta).toEqual(on('c', false));
    });
  });

  it('is written in blocks of rows and read by any rows, without a whole 3-D array', async () => {
    const grid = cartesianGrid({ nx: 200, ny: 151, nr: 41, dx: 1000, depth: 100 });
    grid.openFractions = () => expect.unreachable();
    const [values, asked] = [waves(grid, false, 0), []];
    const fields = { theta: { position: 'c', surface: false, unit: '°C', data: readerOf(values, grid, asked) } };
    const setup = {
      ...exampleSetup(grid, { forcing: { heatFlux: (x) => x } }),
      restart: { iteration: 1, hasHistory: true, fields },
    };
    await roundTrip(setup, ({ restart }) => {
      expect(asked).toEqual([
        { first: 0, count: 51 },
        { first: 51, count: 51 },
        { first: 102, count: 49 },
      ]);
      for (const rows of [
        { first: 49, count: 5 },
        { first: 150, count: 1 },
      ]) {
        expect(bits(restart.fields.theta.data.readRows(rows))).toBe(bits(readerOf(values, grid).readRows(rows)));
      }
    });
  });

  it('can be saved over the file that it is being read from', async () => {
    await writeCheckpoint(at('same.nc'), exampleSetup(basin));
    const first = await readCheckpoint(at('same.nc'));
    await writeCheckpoint(at('same.nc'), first.setup);
    const second = await readCheckpoint(at('same.nc'));
    expect(whole(second.setup.restart.fields.u.data, basin)).toEqual(whole(first.setup.restart.fields.u.data, basin));
    for (const { close } of [first, second]) close();
    expect(() => whole(first.setup.restart.fields.u.data, basin)).toThrow('same.nc has been closed');
  });

  it('is not read whole by a process that leaves the checksum to another', async () => {
    await writeCheckpoint(at('shared.nc'), exampleSetup(basin));
    writeFileSync(at('shared.nc'), readFileSync(at('shared.nc')).subarray(0, -1));
    await expect(readCheckpoint(at('shared.nc'))).rejects.toThrow('checksum');
    const { setup, close } = await readCheckpoint(at('shared.nc'), { verify: false });
    expect(setup.restart.iteration).toBe(7);
    close();
  });

  it('gives a parameter that it lacks its default', async () => {
    const { setup, close } = await readCheckpoint(
      await rewritten('etastar', 'header', (text) => text.replace('"sideDragFactor":1,', '')),
    );
    expect(setup.parameters.viscosity).toMatchObject({ horizontal: 5, sideDragFactor: 2 });
    close();
  });
});

describe('reading refuses by name', () => {
  it('a newer format, and a parameter that this release lacks', async () => {
    const newer = await rewritten('', 'etastar_format_version', () => 2);
    await expect(readCheckpoint(newer)).rejects.toThrow(/rewritten.nc has format version 2.*newer release/);
    const richer = await rewritten('etastar', 'header', (text) => text.replace('sideDragFactor', 'smagorinsky'));
    await expect(readCheckpoint(richer)).rejects.toThrow(/rewritten.nc, written by etastar .*no 'smagorinsky'/);
  });

  it('a file with any one bit flipped, or cut short anywhere', async () => {
    await writeCheckpoint(at('sound.nc'), exampleSetup(basin));
    const sound = readFileSync(at('sound.nc'));
    const places = Array.from({ length: 300 }, (_, n) => Math.floor(sound.length ** (n / 300)));
    for (const place of new Set([0, ...places, sound.length - 81, sound.length - 1])) {
      const flipped = Buffer.from(sound);
      flipped[place] ^= 1 << (place % 8);
      for (const content of [flipped, sound.subarray(0, place)]) {
        writeFileSync(at('broken.nc'), content);
        const error = await readCheckpoint(at('broken.nc')).catch((error) => error);
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/broken.nc.*(damaged|empty)/);
      }
    }
    (await readCheckpoint(at('sound.nc'))).close();
  });

  it('what is not a checkpoint', async () => {
    await NetcdfWriter.create(at('output.nc'), basin, { variables: [], precision: 32 });
    await expect(readCheckpoint(at('output.nc'))).rejects.toThrow(
      /output.nc is not an etastar checkpoint: it holds output/,
    );
    await expect(readCheckpoint(fixture('ocean-hdf5.nc'))).rejects.toThrow(/hdf5.nc is not .* another program/);
    await expect(readCheckpoint(fixture('ocean-cdf1.nc'))).rejects.toThrow(/cdf1.nc is not .* classic/);
    await expect(readCheckpoint(at('absent.nc'))).rejects.toThrow(/absent.nc: no such file/);
    await expect(readCheckpoint(at())).rejects.toThrow('it is a folder');
  });
});
