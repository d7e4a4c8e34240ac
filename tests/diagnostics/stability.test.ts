import { expect, test } from 'vitest';
import { cartesianGrid, Model, noise, sphericalGrid } from '../../src/index.js';

test('every stability number is the one that its formula gives by hand', () => {
  const [dt, dx, dy, dz, nr] = [200, 1e4, 2e4, 50, 8];
  const model = new Model({
    grid: cartesianGrid({ nx: 6, ny: 5, dx, dy, dz: Array(nr).fill(dz), periodic: 'xy' }),
    dt,
    rotation: { f0: -1e-4 },
    viscosity: { horizontal: 300, biharmonic: 1e9, vertical: 0.02 },
    bottomDrag: { linear: 1e-3 },
    theta: { horizontalDiffusivity: 100, biharmonicDiffusivity: 2e9, verticalDiffusivity: 1e-3 },
    forcing: { surfaceTheta: 20, thetaRelaxationTime: 1e5 },
    initial: { u: 0.3, v: -0.8, theta: (_x, _y, z) => 20 + z / 100 },
  });
  const fineness = 1 / dx ** 2 + 1 / dy ** 2;
  // N H / pi, which the first internal mode of nr even levels approaches from below.
  const speed = (Math.sqrt(9.81 * 2e-4 * 0.01) * nr * dz) / Math.PI;
  const exact = {
    'advective (CFL)': (0.8 * dt) / dy,
    Coriolis: 1e-4 * dt,
    'surface wave': 2 * dt * Math.sqrt(9.81 * nr * dz * fineness),
    viscous: 4 * 300 * dt * fineness,
    'biharmonic viscous': 16 * 1e9 * dt * fineness ** 2,
    'vertical viscous': (4 * 0.02 * dt) / dz ** 2,
    drag: (1e-3 * dt) / dz,
    'theta diffusive': 4 * 100 * dt * fineness,
    'theta biharmonic diffusive': 16 * 2e9 * dt * fineness ** 2,
    'theta vertical diffusive': (4 * 1e-3 * dt) / dz ** 2,
    relaxation: dt / 1e5,
  };
  const rows = model.stability().objects() as { name: string; value: number; limit: number; longestDt: number }[];
  const found = Object.fromEntries(rows.map((row) => [row.name, row]));
  expect(Object.keys(found).sort()).toEqual([...Object.keys(exact), 'internal wave'].sort());
  for (const [name, value] of Object.entries(exact)) expect(found[name].value / value, name).toBeCloseTo(1, 12);
  // The half cells at the two ends of the column count too, or the advised step would be too long.
  const estimate = found['internal wave'].value / (2 * speed * dt * Math.sqrt(fineness));
  expect(Math.abs(estimate - 1)).toBeLessThan(1e-9);
  expect(found.viscous.longestDt).toBeCloseTo(1 / (1.1 * 4 * 300 * fineness), 6);
});

test.each([
  ['viscous', { horizontal: 1e6 }],
  ['biharmonic viscous', { biharmonic: 1e17 }],
])('under the zonal filter, the %s number still parts stable runs from unstable ones', async (name, viscosity) => {
  const grid = sphericalGrid({ nx: 32, ny: 16, dLon: 11.25, dLat: 11.25, depth: 1000 });
  const options = { grid, viscosity, rotation: { kind: 'none' }, initial: { u: noise({ seed: 1, amplitude: 1e-3 }) } };
  const filtered = (dt) => new Model({ ...options, dt, zonalFilter: { latitude: 45 } });
  const longestDt = (model) =>
    model
      .stability()
      .objects()
      .find((row) => row.name === name).longestDt;
  const dt = longestDt(filtered(1));
  expect(dt).toBeGreaterThan(10 * longestDt(new Model({ ...options, dt: 1 })));
  const model = filtered(0.95 * dt);
  await model.run({ steps: 300 });
  expect(model.state.u.maxAbs()).toBeLessThan(1e-3);
  await expect(filtered(5 * dt).run({ steps: 300 })).rejects.toThrow(/became unstable/);
});
