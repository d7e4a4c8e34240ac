import { describe, expect, it } from 'vitest';
import { writeCheckpoint } from '../../../src/io/netcdf/checkpoint.js';
import { findPython, lacks } from '../../support/needs.js';
import { valuesAt, VARIABLES, writeExample } from './example-output.js';
import { exampleSetup, GRIDS, runPython, scratch, whole } from './examples.js';

const at = scratch();
const python = findPython('xarray', 'netCDF4');

const DUMP = `
import json, sys, numpy as np, xarray as xr
ds = xr.open_dataset(sys.argv[1])
def values(v):
    if v.dtype.kind == 'M': return [str(t) for t in v.values.astype('datetime64[s]')]
    return [None if x != x else x for x in v.values.ravel().tolist()]
variables = {n: dict(dims=ds[n].dims, coords=sorted(ds[n].coords), attrs=ds[n].attrs, values=values(ds[n])) for n in ds.variables}
print(json.dumps(dict(variables, attrs=ds.attrs), default=lambda x: x.tolist()))
`;

describe.skipIf(lacks(python, "Python's xarray and netCDF4"))('xarray', () => {
  async function opened(grid, options) {
    await writeExample(at('out.nc'), grid, [0, 144, 200], options);
    await writeExample(at('out.nc'), grid, [288], { ...options, append: { fromIteration: 200 } });
    const ds = runPython(python, DUMP, at('out.nc'));
    const round = options?.precision === 32 ? Math.fround : Number;
    for (const variable of VARIABLES) {
      const expected = [0, 144, 288].flatMap((n) => [...valuesAt(grid, variable, n)]);
      expect(ds[variable.name].values).toEqual(expected.map((value) => (value === 0 ? null : round(value))));
    }
    for (const name of ['rA', 'dxC', 'dyG', 'rAz', 'hFacC', 'hFacW', 'hFacS'])
      expect(ds[name].values).toEqual([...grid[name].values]);
    expect(ds.time.values).toEqual(['1970-01-01T00:00:00', '1970-01-02T00:00:00', '1970-01-03T00:00:00']);
    expect(ds.iteration.values).toEqual([0, 144, 288]);
    return ds;
  }

  it('gets the values, land, times and staggered axes of a basin', async () => {
    const ds = await opened(GRIDS.basin, { attributes: { title: 'Bassin d’essai', seed: 4 } });
    expect(ds.attrs).toMatchObject({ Conventions: 'CF-1.9', title: 'Bassin d’essai', seed: 4 });
    expect(ds.eta.values[0]).toBeNull();
    expect(VARIABLES.map(({ name }) => ds[name].dims.join(' '))).toEqual([
      'time Z YC XG',
      'time Z YG XC',
      'time Zl YC XC',
      'time Z YC XC',
      'time Z YG XG',
      'time YC XC',
    ]);
    ds.XC.values.forEach((x, i) => expect(x).toBeCloseTo(((i + 0.5) * 1e4) / 3, 9));
    ds.YG.values.forEach((y, j) => expect(y).toBeCloseTo((j * 1e4) / 3, 9));
    expect([ds.Z.values, ds.Zl.values, ds.Zp1.values]).toEqual([
      [-5, -25, -70],
      [0, -10, -40],
      [0, -10, -40, -100],
    ]);
    expect(ds.Z.attrs).toMatchObject({ units: 'm', positive: 'up' });
    expect(ds.theta.attrs).toMatchObject({ units: 'degC', standard_name: 'sea_water_potential_temperature' });
    for (const [axis, centre, face] of [
      ['X', 'XC', 'XG'],
      ['Y', 'YC', 'YG'],
      ['Z', 'Z', 'Zl'],
    ]) {
      expect([ds[centre].attrs.axis, ds[centre].attrs.c_grid_axis_shift]).toEqual([axis, undefined]);
      expect(ds[face].attrs).toMatchObject({ axis, c_grid_axis_shift: -0.5 });
    }
  });

  it('gets longitudes, latitudes and pressure levels, in 32 bits too', async () => {
    const ds = await opened(GRIDS.atmosphere, { precision: 32 });
    expect(ds.XG).toMatchObject({ values: [0, 60, 120, 180, 240, 300], attrs: { units: 'degrees_east' } });
    expect(ds.YC).toMatchObject({ values: [-40, 0, 40], attrs: { units: 'degrees_north' } });
    expect(ds.Z).toMatchObject({ values: [7e4, 2e4], attrs: { units: 'Pa', positive: 'down' } });
  });

  it('gets the 2-D coordinates of a curvilinear grid', async () => {
    const ds = await opened(GRIDS.curved);
    expect(ds.u).toMatchObject({
      dims: ['time', 'Z', 'j', 'i_g'],
      coords: ['XU', 'YU', 'Z', 'i_g', 'iteration', 'j', 'time'],
    });
    expect(ds.XC.values).toEqual([...GRIDS.curved.definition.horizontal.descriptors.xC]);
    expect(ds.XU.values.slice(0, 5)).toEqual([0.125, 1.125, 2.125, 3.125, 0.375]);
  });

  it('shows the state of a checkpoint with its coordinates and time', async () => {
    const setup = exampleSetup(GRIDS.basin, { time: { origin: 86400 } });
    await writeCheckpoint(at('state.nc'), setup);
    const ds = runPython(python, DUMP, at('state.nc'));
    expect(ds.u_history).toMatchObject({ coords: ['XG', 'YC', 'Z', 'iteration', 'time'], attrs: { units: 'm/s2' } });
    expect(ds.u.values).toEqual([...whole(setup.restart.fields.u.data, GRIDS.basin)]);
    expect(ds.time.values).toEqual(['1970-01-02T01:10:00']);
    expect(ds.attrs).toMatchObject({ etastar_format_version: 1, etastar_version: expect.stringMatching(/^\d+\.\d+/) });
  });
});
