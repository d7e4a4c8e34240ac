// The grid as NetCDF variables, under the names that xmitgcm gives them. xgcm finds the axes by `axis`, and tells
// the faces from the centres by `c_grid_axis_shift`: -0.5 where a face comes before the centre of the same index.
import type { Grid } from '../../grid/grid.js';
import { DESCRIPTOR_NAMES, DESCRIPTORS } from '../../grid/horizontal.js';
import { positionOf, staggerOf, type Level, type Position } from '../../stencil/position.js';
import { chunkShape, rowBlocks, slabOf } from './blocks.js';
import { cfUnit } from './cf.js';
import type { Hdf5File } from './hdf5.js';
import type { Attributes } from './source.js';

const SUFFIXES: Readonly<Record<Level, string>> = { c: 'C', q: 'G', u: 'U', v: 'V' };
const PLACES: Readonly<Record<Level, string>> = { c: 'centres', q: 'corners', u: 'west faces', v: 'south faces' };
const FRACTIONS = { hFacC: 'c', hFacW: 'u', hFacS: 'v' } as const;

/** Smaller arrays gain less from compression than its index costs. */
const WORTH_COMPRESSING = 1024;

export function dimensionsOf(grid: Grid, position: Position, surface: boolean): string[] {
  const { x, y, z } = staggerOf(position);
  const across = grid.kind === 'curvilinear' ? [y ? 'j_g' : 'j', x ? 'i_g' : 'i'] : [y ? 'YG' : 'YC', x ? 'XG' : 'XC'];
  return surface ? across : [z ? 'Zl' : 'Z', ...across];
}

/** The 2-D coordinates of a position, which only a curvilinear grid has. */
export function auxiliaryCoordinates(grid: Grid, position: Position): string[] {
  const suffix = SUFFIXES[positionOf({ ...staggerOf(position), z: false }) as Level];
  return grid.kind === 'curvilinear' ? [`X${suffix}`, `Y${suffix}`] : [];
}

function horizontalAttributes(grid: Grid, axis: 'x' | 'y', place: string): Attributes {
  const [name, units] = axis === 'x' ? ['longitude', 'degrees_east'] : ['latitude', 'degrees_north'];
  return grid.horizontal.geographic
    ? { standard_name: name, long_name: `${name} of ${place}`, units }
    : { standard_name: `projection_${axis}_coordinate`, long_name: `${axis} of ${place}`, units: 'm' };
}

function writeAxis(file: Hdf5File, name: string, values: Float64Array, face: boolean, attributes: Attributes): void {
  const shifted = { ...attributes, c_grid_axis_shift: face ? -0.5 : undefined };
  file.create(name, { shape: [values.length], values, dimensions: [name], attributes: shifted });
}

function writeMap(
  file: Hdf5File,
  grid: Grid,
  name: string,
  at: Level,
  values: Float64Array,
  attributes: Attributes,
): void {
  const storage = values.length >= WORTH_COMPRESSING && { chunks: chunkShape(grid, true), compress: true };
  file.create(name, {
    shape: [grid.ny, grid.nx],
    values,
    dimensions: dimensionsOf(grid, at, true),
    attributes,
    ...storage,
  });
}

export function writeCoordinates(file: Hdf5File, grid: Grid): void {
  const curvilinear = grid.kind === 'curvilinear';
  for (const at of ['c', 'q'] as const) {
    const [yName, xName] = dimensionsOf(grid, at, true);
    for (const [axis, name, length] of [
      ['x', xName, grid.nx],
      ['y', yName, grid.ny],
    ] as const) {
      const coordinate = grid.coordinates(at)[axis];
      const place = PLACES[at === 'c' ? at : axis === 'x' ? 'u' : 'v'];
      const values = Float64Array.from({ length }, (_, n) =>
        curvilinear ? n : axis === 'x' ? coordinate(n, 0) : coordinate(0, n),
      );
      const attributes = curvilinear
        ? { long_name: `${axis} index of ${place}`, units: '1' }
        : horizontalAttributes(grid, axis, place);
      writeAxis(file, name, values, at === 'q', { ...attributes, axis: axis.toUpperCase() });
    }
  }
  const { rC, rF, unit, coordinate } = grid.vertical;
  const vertical = (place: string): Attributes => ({
    standard_name: coordinate === 'height' ? 'altitude' : 'air_pressure',
    long_name: `${coordinate} of ${place}`,
    units: unit,
    positive: coordinate === 'height' ? 'up' : 'down',
    axis: 'Z',
  });
  writeAxis(file, 'Z', rC, false, vertical('centres'));
  writeAxis(file, 'Zl', rF.slice(0, -1), true, vertical('the interface that begins each level'));
  writeAxis(file, 'Zp1', rF, true, vertical('all interfaces'));
  for (const at of curvilinear ? (Object.keys(SUFFIXES) as Level[]) : []) {
    const [xName, yName] = auxiliaryCoordinates(grid, at);
    const { x, y } = grid.coordinates(at);
    writeMap(file, grid, xName, at, grid.columns(x), horizontalAttributes(grid, 'x', PLACES[at]));
    writeMap(file, grid, yName, at, grid.columns(y), horizontalAttributes(grid, 'y', PLACES[at]));
  }
}

/** Lengths, areas, thicknesses and open fractions: what an integral or a derivative needs. */
export function writeMetrics(file: Hdf5File, grid: Grid): void {
  const described = (at: Level, unit: string, meaning: string): Attributes => ({
    long_name: meaning,
    units: cfUnit(unit, grid),
    coordinates: auxiliaryCoordinates(grid, at).join(' ') || undefined,
  });
  const map = (name: string, at: Level, values: Float64Array, unit: string, meaning: string): void =>
    writeMap(file, grid, name, at, values, described(at, unit, meaning));
  const { horizontal, vertical } = grid;
  for (const name of DESCRIPTOR_NAMES) {
    const { position, unit, meaning } = DESCRIPTORS[name];
    map(name, position, grid.columns(horizontal[name]), unit, meaning);
  }
  map('Depth', 'c', grid.depth.values, vertical.unit, 'thickness of the fluid at rest');
  if (grid.kind === 'curvilinear') {
    map('CS', 'c', grid.columns(horizontal.angleCos), '', 'cosine of the angle from east to x');
    map('SN', 'c', grid.columns(horizontal.angleSin), '', 'sine of the angle from east to x');
  }
  for (const [name, dimension, meaning] of [
    ['drF', 'Z', 'thickness of a level'],
    ['drC', 'Zp1', 'distance between centres'],
  ] as const) {
    const [values, attributes] = [vertical[name], { long_name: meaning, units: vertical.unit }];
    file.create(name, { shape: [values.length], values, dimensions: [dimension], attributes });
  }
  for (const [name, at] of Object.entries(FRACTIONS)) {
    file.create(name, {
      shape: [grid.nr, grid.ny, grid.nx],
      chunks: chunkShape(grid, false),
      compress: true,
      dimensions: dimensionsOf(grid, at, false),
      attributes: described(at, '', `open fraction at ${PLACES[at]}`),
    });
    for (const rows of rowBlocks(grid, false)) {
      file.write(name, slabOf(grid, false, rows), grid.topography.openFractions(at, rows));
    }
  }
}
