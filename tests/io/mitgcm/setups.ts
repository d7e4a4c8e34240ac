import fc from 'fast-check';
import { isPeriodic } from '../../../src/dynamics/parameters/parameter.js';
import { parameterRows, resolveParameters } from '../../../src/dynamics/parameters/resolve.js';
import { PASSIVE_TRACER } from '../../../src/dynamics/parameters/table.js';
import { cartesianGrid, sphericalGrid } from '../../../src/grid/builders.js';
import { Grid } from '../../../src/grid/grid.js';
import { DESCRIPTOR_NAMES } from '../../../src/grid/horizontal.js';
import { sample } from '../../../src/grid/sampling.js';
import { nest, valueAt } from '../../../src/io/mitgcm/rows.js';
import { series } from './folders.js';

const real = (min, max) => fc.integer({ min: 0, max: 9973 }).map((n) => min + ((max - min) * n) / 9973);
const widths = (min, max, minLength = 1) => fc.array(real(min, max), { minLength, maxLength: 5 });
const pattern = real(1, 9).map((phase) => (x, y, z) => Math.sin(phase * x + y + z));

/** The same grid, described point by point. */
function asCurvilinear(grid, withAngles) {
  const { nx, ny, horizontal } = grid;
  const corners = (f) =>
    Float64Array.from(series((nx + 1) * (ny + 1), (n) => f(n % (nx + 1), Math.floor(n / (nx + 1)))));
  const descriptors = {
    ...Object.fromEntries([...DESCRIPTOR_NAMES, 'xC', 'yC'].map((name) => [name, grid.columns(horizontal[name])])),
    xG: corners(horizontal.xG),
    yG: corners(horizontal.yG),
  };
  const angle = withAngles ? { cos: grid.columns(() => 0.6), sin: grid.columns(() => 0.8) } : undefined;
  const { geographic, radius } = horizontal;
  const definition = { kind: 'curvilinear', nx, ny, geographic, radius, descriptors, angle };
  return new Grid({ ...grid.definition, horizontal: definition });
}

export const anyGrid = fc
  .record({
    x: widths(1, 9),
    y: widths(1, 9),
    z: widths(10, 90),
    sphere: fc.boolean(),
    air: fc.boolean(),
    form: fc.constantFrom('plain', 'plain', 'curvilinear', 'angles'),
    periodic: fc.constantFrom('x', 'y', 'xy', 'none'),
    minCellFraction: real(0, 0.5),
    relief: real(0, 0.9),
  })
  .map(({ x, y, z, sphere, air, form, relief, ...common }) => {
    const height = z.reduce((sum, dz) => sum + dz);
    const ends = series(x.length * y.length, (n) => (n === 3 ? 0 : height * (1 - relief * Math.sin(n) ** 2)));
    const levels = air
      ? { dp: z.map((dz) => 256 * dz), groundPressure: ends.map((r) => 256 * r) }
      : { dz: z, depth: ends };
    const grid = sphere
      ? sphericalGrid({ dLon: x, dLat: y, lat0: 11.3, ...levels, ...common })
      : cartesianGrid({ dx: x.map((dx) => 1e3 * dx), dy: y.map((dy) => 1e3 * dy), ...levels, ...common });
    return form === 'plain' ? grid : asCurvilinear(grid, form === 'angles');
  });

function anyValue({ kind, range, choices }, nr) {
  const number = fc.oneof(real(0.01, 1), fc.integer({ min: 0, max: 4 })).filter((value) => range.holds(value));
  const periodic = fc.record({
    records: fc.array(pattern, { minLength: 1, maxLength: 3 }),
    interval: fc.constantFrom(60, 90),
  });
  return {
    number: () => number,
    profile: () => fc.oneof(number, fc.array(number, { minLength: nr, maxLength: nr })),
    flag: () => fc.boolean(),
    choice: () => fc.constantFrom(...Object.keys(choices)),
    field: () => fc.oneof(pattern, real(1, 2)),
    forcing: () => fc.oneof(pattern, periodic),
  }[kind]();
}

const rowsWith = (tracers) => [
  ...parameterRows(),
  ...tracers.flatMap((name) => parameterRows(PASSIVE_TRACER, `tracers.${name}.`)),
];

/** Any values of any rows of the parameter table, whether or not a model could run with them. */
export const anySetup = fc.tuple(anyGrid, fc.subarray(['dye', 'Dye', 'age'])).chain(([grid, tracers]) => {
  const rows = Object.fromEntries(rowsWith(tracers).map(([path, row]) => [path, anyValue(row, grid.nr)]));
  return fc
    .record(rows, { requiredKeys: ['dt'] })
    .map((flat) => ({ grid, parameters: resolveParameters(nest(flat), grid) }));
});

/** A setup as plain values that can be compared: each field as the model would sample it. */
export function sampledSetup({ grid, parameters }) {
  const rows = rowsWith(Object.keys(parameters.tracers)).map(([name, { kind, position, surface }]) => {
    const value = valueAt(parameters, name);
    if (value === undefined || (kind !== 'field' && kind !== 'forcing')) return [name, value];
    const values = (source) => sample(source, grid, { position, surface, name });
    return [name, isPeriodic(value) ? { ...value, records: value.records.map(values) } : values(value)];
  });
  return { grid: grid.definition, tracers: Object.keys(parameters.tracers), ...Object.fromEntries(rows) };
}
