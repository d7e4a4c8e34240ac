import { describe, expect, test } from 'vitest';
import { cartesianGrid, sphericalGrid } from '../../src/grid/builders.js';
import { Field } from '../../src/grid/field.js';
import { random, roughGrids } from './field-grids.js';

const mismatch = (a, b) => a.subtract(b).maxAbs() / b.maxAbs();

describe.each(Object.entries(roughGrids))('on the %s grid', (_, grid) => {
  const [f, u, v] = ['c', 'u', 'v'].map((position) => random(grid, position));

  test('the integral of 1 is the volume of the columns', () => {
    const areas = grid.rA.values;
    const volume = grid.depth.values.reduce((sum, depth, n) => sum + depth * areas[n], 0);
    expect(grid.field(1).integrate() / volume).toBeCloseTo(1, 13);
    expect(mismatch(grid.field(1).integrate('z'), grid.depth)).toBeLessThan(1e-14);
  });

  test.each(['c', 'u', 'v', 'q', 'w', 'uw', 'vw', 'qw'])('integrals and averages on %s points compose', (position) => {
    const g = random(grid, position).add(2);
    expect(g.integrate('z').integrate() / g.integrate()).toBeCloseTo(1, 13);
    // Across interfaces the weights are areas, which know nothing of partial cells.
    const firsts = position.endsWith('w') ? ['z'] : ['z', 'x', ['x', 'y']];
    for (const axes of firsts) expect(g.average(axes).average()).toBeCloseTo(g.average(), 13);
    expect(grid.field(3, { position }).average()).toBeCloseTo(3, 13);
  });

  test('w has the volume integral of its mean on centres, and crosses whole areas', () => {
    const w = random(grid, 'w').add(2);
    expect(w.integrate() / w.interpolate('c').integrate()).toBeCloseTo(1, 13);
    const transport = w
      .multiply(grid.rA)
      .select({ k: 2 })
      .values.reduce((a, b) => a + b);
    expect(w.select({ k: 2 }).integrate() / transport).toBeCloseTo(1, 13);
  });

  test('partial cells count once when levels are integrated before the column', () => {
    expect(f.integrate(['x', 'y']).integrate() / f.integrate()).toBeCloseTo(1, 12);
  });

  test.each([false, true])('the curl of a gradient vanishes (surface: %s)', (surface) => {
    const { x, y } = random(grid, 'c', { surface }).grad();
    const oneHalf = x.curl(y.multiply(0)).maxAbs();
    expect(oneHalf).toBeGreaterThan(0);
    expect(x.curl(y).maxAbs()).toBeLessThan(1e-14 * oneHalf);
  });

  test('the divergence is minus the adjoint of the gradient', () => {
    const { x, y } = f.grad();
    const { dxC, dyG, rAw, dyC, dxG, rAs } = grid;
    const eastward = x.multiply(u).multiply(dxC).multiply(dyG).divide(rAw).integrate();
    const northward = y.multiply(v).multiply(dyC).multiply(dxG).divide(rAs).integrate();
    expect(f.multiply(u.divergence(v)).integrate() / (eastward + northward)).toBeCloseTo(-1, 11);
  });

  test('the divergence of the transport is the integral of the divergence', () => {
    expect(mismatch(u.integrate('z').divergence(v.integrate('z')), u.divergence(v).integrate('z'))).toBeLessThan(1e-14);
  });

  test('w integrated from the far end of each column leaves no divergence', () => {
    const w = u.divergence(v).cumulative('z', { reverse: true }).multiply(-1);
    expect(w.position).toBe('w');
    expect(u.divergence(v, w).maxAbs()).toBeLessThan(1e-13 * u.divergence(v).maxAbs());
  });

  test('a level has the divergence and the curl of that level', () => {
    const [a, b] = [u.select({ k: 2 }), v.select({ k: 2 })];
    expect(a.divergence(b).values).toEqual(u.divergence(v).select({ k: 2 }).values);
    expect(a.curl(b).values).toEqual(u.curl(v).select({ k: 2 }).values);
  });

  test.each(['u', 'v', 'q', 'w', 'uw', 'qw'])('a constant stays constant on %s points, up to the coast', (position) => {
    const moved = grid.field(5).interpolate(position);
    expect([moved.position, moved.min(), moved.max()]).toEqual([position, 5, 5]);
  });

  test('the vertical derivative of r is 1 between wet cells, and 0 at the surface', () => {
    const slope = grid.field((_x, _y, r) => r).derivative('z');
    expect(new Set(slope.values)).toEqual(new Set([0, 1]));
    expect(slope.select({ k: 0 }).maxAbs()).toBe(0);
  });
});

test('a globe has the area of a sphere', () => {
  const one = sphericalGrid({ nx: 8, ny: 4, dLon: 45, depth: 1, radius: 2 }).field(1, { surface: true });
  expect(one.integrate()).toBeCloseTo(16 * Math.PI, 12);
});

test('a corner on a coast has the full depth but only its wet area', () => {
  const one = cartesianGrid({ nx: 4, ny: 4, dx: 1, depth: (x) => (x < 1 ? 0 : 10) }).field(1, { position: 'q' });
  expect([one.integrate('z').min(), one.integrate()]).toEqual([10, 120]);
});

test('a gradient crosses a periodic seam but not a wall', () => {
  const slope = (periodic) =>
    cartesianGrid({ nx: 3, ny: 1, dx: 2, depth: 1, periodic }).field([1, 3, 9]).derivative('x').values;
  expect([...slope('x')]).toEqual([-4, 1, 3]);
  expect([...slope('none')]).toEqual([0, 1, 3]);
});

test('solid rotation has twice its rate as curl, and shear against a coast only on request', () => {
  const grid = cartesianGrid({ nx: 6, ny: 6, dx: 10, depth: (x) => (x < 10 ? 0 : 1) });
  const [u, v] = [grid.field((_, y) => -3 * y, { position: 'u' }), grid.field((x) => 3 * x, { position: 'v' })];
  expect(u.curl(v).select({ i: 3, j: 3 }).value).toBeCloseTo(6, 13);
  expect(u.curl(v).select({ i: 1, j: 3 }).value).toBe(0);
  expect(u.curl(v, { coasts: true }).select({ i: 1, j: 3 }).value).toBeCloseTo(4.5, 13);
});

test('a running integral returns the streamfunction that made a flow, on coasts too', () => {
  const grid = cartesianGrid({ nx: 6, ny: 6, dx: 1, depth: (x, y) => (x > 3 && x < 4 && y > 3 && y < 4 ? 0 : 1) });
  const shape = (x, y) => (x === 0 || y === 0 ? 0 : x >= 3 && x <= 4 && y >= 3 && y <= 4 ? 7 : x * y);
  const psi = grid.field(shape, { position: 'q', surface: true });
  const again = psi.derivative('y').cumulative('y');
  expect([again.position, again.values]).toEqual(['q', psi.values]);
});

test('an overturning streamfunction sums the transport through open faces', () => {
  const grid = roughGrids.walled;
  const v = random(grid, 'v', { unit: 'm/s' });
  const psi = v.integrate('x').cumulative('z');
  const transport = v.multiply(grid.dxG).multiply(grid.hFacS).multiply(grid.levels.drF);
  const upper = transport.select({ j: 2, k: [0, 1] }).values.reduce((a, b) => a + b);
  expect(psi.select({ j: 2, k: 2 }).value / upper).toBeCloseTo(1, 13);
  const built = new Field({
    grid,
    position: 'vw',
    surface: false,
    name: 'psi',
    unit: '',
    values: psi.values,
    integrated: ['x'],
  });
  expect([psi.unit, built.axes, built.subtract(psi).maxAbs()]).toEqual(['m³/s', ['y', 'z'], 0]);
});

test('faces go to centres by the plain mean, with w zero at the floor', () => {
  const w = cartesianGrid({ nx: 1, ny: 1, dx: 1, dz: [1, 1, 1] }).field([2, 4, 8], { position: 'w' });
  expect([...w.interpolate('c').values]).toEqual([3, 6, 4]);
});

test('operations that lack their neighbours, lengths or positions are refused', () => {
  const f = random(roughGrids.globe);
  expect(() => f.select({ i: [1, 4] }).grad()).toThrow(/Differentiate or interpolate first/);
  expect(() => f.average('y').integrate('x')).toThrow(/lengths in x vary with y/);
  expect(() => f.divergence(f)).toThrow(/interpolate\('u'\)/);
  expect(() => f.integrate('z').average('z')).toThrow(/no z axis/);
});
