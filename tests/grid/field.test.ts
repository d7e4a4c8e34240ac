import { describe, expect, test } from 'vitest';
import { unitOf } from '../../src/diagnostics/table.js';
import { InputError, PositionError } from '../../src/errors.js';
import { cartesianGrid, sphericalGrid } from '../../src/grid/builders.js';
import { noise } from '../../src/grid/random.js';
import { ring } from './field-grids.js';

const options = { nx: 4, ny: 3, dx: 100, dz: [10, 30], depth: (x, y) => (x < 100 && y < 100 ? 0 : 40) };
const grid = cartesianGrid(options);
const f = grid.field((x, y, z) => x + 10 * y - z, { name: 'f', unit: 'm/s' });

describe('selection', () => {
  test('a coordinate finds the nearest point of the field’s own position', () => {
    expect(f.select({ x: 190, y: 260, z: -22 }).value).toBe(150 + 2500 + 25);
    expect(grid.field((x) => x, { position: 'u' }).select({ x: 190, j: 1, k: 0 }).value).toBe(200);
  });

  test('ranges include both ends, and indices stay those of the grid', () => {
    const part = f.select({ x: [350, 150], k: 1 });
    expect([part.axes, part.shape]).toEqual([
      ['x', 'y'],
      [3, 3],
    ]);
    expect(part.select({ i: 2, j: 1 }).value).toBe(f.select({ i: 2, j: 1, k: 1 }).value);
  });

  test('longitudes repeat every 360 degrees', () => {
    const lon = sphericalGrid({ nx: 12, ny: 2, dLon: 30, depth: 1 })
      .field((x) => x)
      .select({ j: 0, k: 0 });
    expect(lon.select({ x: -20 }).value).toBe(345);
    expect([...lon.select({ x: [-60, -1] }).values]).toEqual([315, 345]);
    expect(() => lon.select({ x: [-60, 60] })).toThrow(/seam/);
  });

  test('a curvilinear grid finds a column from both coordinates', () => {
    const x = ring().field((x) => x);
    expect(Math.abs(x.select({ x: 900, y: 800 }).value - 900)).toBeLessThan(80);
    expect(() => x.select({ x: 900 })).toThrow(/by i and j/);
    expect(() => x.select({ x: 0, y: 0 })).toThrow(/outside/);
  });

  test.each([
    [{ z: 20 }, /negative below sea level/],
    [{ i: 4 }, /from 0 to 3/],
    [{ x: 1, i: 1 }, /not both/],
    [{ x: [60, 70] }, /holds no point/],
    [{ depth: 1 }, /no 'depth'/],
  ])('%j is refused', (selection, message) => expect(() => f.select(selection)).toThrow(message));
});

describe('arithmetic', () => {
  test('land stays 0 and is left out of statistics', () => {
    const two = grid.field(0).add(2);
    expect([two.values[0], two.min(), two.rms(), two.multiply(-2).maxAbs(), two.wet.values[0]]).toEqual([
      0, 2, 2, 4, 0,
    ]);
    expect(f.divide(f).values.every(Number.isFinite)).toBe(true);
    expect(f.select({ i: 0, j: 0 }).max()).toBeNaN();
  });

  test('surface fields, profiles and means repeat along the axes that they lack', () => {
    const at = { i: 1, j: 1, k: 1 };
    expect(grid.depth.add(f).select(at).value).toBe(1675 + 40);
    expect(f.multiply([1, 2]).select(at).value).toBe(2 * 1675);
    expect(f.subtract(f.select({ i: 2, j: 1 })).select(at).value).toBe(-100);
    expect(f.subtract(f.average('x')).average('x').maxAbs()).toBeLessThan(1e-12);
    expect(grid.field(1, { position: 'w' }).multiply(grid.depth).position).toBe('w');
  });

  test('units follow products, powers, integrals and derivatives', () => {
    const density = grid.field(1, { unit: 'kg/m³' });
    const results = [
      f.pow(2),
      f.pow(2).sqrt(),
      f.derivative('z'),
      density.integrate(['x', 'y', 'z']),
      f.pow(2).multiply(density),
    ];
    expect(results.map((field) => field.unit)).toEqual(['m²/s²', 'm/s', '1/s', 'kg', 'kg/(m s²)']);
    expect([f.multiply(60, 's').unit, f.divide(f).unit, f.add(1).unit, f.add(density).unit]).toEqual([
      'm',
      '',
      'm/s',
      '',
    ]);
  });

  test('mixing positions names the cure, and the cure works', () => {
    const u = grid.field(1, { position: 'u' });
    expect(() => f.add(u)).toThrow(PositionError);
    expect(() => f.add(u)).toThrow("interpolate('c')");
    expect(f.add(u.interpolate('c')).position).toBe('c');
  });

  test('equal grids mix; other grids, other selections and arrays of other sizes do not', () => {
    expect(f.add(cartesianGrid(options).field(1)).max()).toBe(f.max() + 1);
    expect(() => f.add(cartesianGrid({ ...options, periodic: 'x' }).field(1))).toThrow(/different grids/);
    expect(() => f.select({ k: 0 }).add(f.select({ k: 1 }))).toThrow(/k = 0.*k = 1/);
    expect(() => f.add(f.select({ i: [0, 1] }))).toThrow(InputError);
    expect(() => f.add([1, 2, 3])).toThrow(/found 3/);
  });

  test('map sees each wet value with its coordinates', () => {
    expect(f.map((value, x, y, z) => value - (x + 10 * y - z) + 1).values).toEqual(f.wet.values);
  });
});

test('nothing that a field hands out can change it', () => {
  const before = f.values;
  expect(f.ndarray.get(1, 2, 3)).toBe(350 + 2500 + 25);
  f.ndarray.set(1, 2, 3, 0);
  f.values.fill(0);
  f.toTable().column('f').fill(0);
  f.interpolate('c').add(1).cumulative('x');
  expect(f.values).toEqual(before);
});

test('a table has a row for each wet point, and keeps its units while its values stay', () => {
  const table = f.select({ k: 0 }).toTable();
  expect([table.numRows(), table.object(0)]).toEqual([11, { x: 150, y: 50, z: -5, f: 655 }]);
  expect(unitOf(table.filter('d => d.x > 200').slice(0, 2), 'f')).toBe('m/s');
  expect(unitOf(table.derive({ f: 'd => d.f * 100' }), 'f')).toBe('');
});

describe('noise', () => {
  const wide = cartesianGrid({ nx: 100, ny: 100, dx: 1e3, depth: 1, periodic: 'xy' });

  test('is even, bounded, and unrelated between neighbours and between seeds', () => {
    const [a, b] = [1, 2].map((seed) => wide.field(noise({ seed, amplitude: 2 })));
    expect(a.maxAbs()).toBeLessThan(2);
    expect(Math.abs(a.average())).toBeLessThan(0.04);
    expect(a.rms()).toBeCloseTo(2 / Math.sqrt(3), 1);
    expect(a.interpolate('q').rms() / a.rms()).toBeCloseTo(0.5, 1);
    expect(Math.abs(a.multiply(b).average())).toBeLessThan(0.05);
  });

  test('depends on the seed and the place alone', () => {
    const [a, b] = [noise({ seed: 5 }), noise({ seed: 5 })];
    b(9, 9, 9);
    expect(b(1, -0, 3)).toBe(a(1, 0, 3));
    expect(a(1, 2, 3)).toMatchInlineSnapshot(`-0.6325933078769594`);
    expect(() => noise({ amplitude: 1 })).toThrow(/seed/);
  });
});
