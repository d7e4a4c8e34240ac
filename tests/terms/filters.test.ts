import { expect, test } from 'vitest';
import { cartesianGrid, Model, noise, sphericalGrid } from '../../src/index.js';
import { Fourier } from '../../src/terms/fourier.js';
import { advance, imbalance, integral, stirred } from './measures.js';

test.each([1, 2, 3, 4, 7, 12, 30, 49, 64, 97, 360])(
  'the Fourier transform of length %d equals the plain sum',
  (size) => {
    const input = new Float64Array(2 * size).map((_, n) => noise({ seed: size })(n));
    const output = new Float64Array(2 * size);
    for (const sign of [1, -1] as const) {
      new Fourier(size).transform(input, output, sign);
      for (let m = 0; m < size; m++) {
        let [re, im] = [0, 0];
        for (let n = 0; n < size; n++) {
          const angle = (sign * 2 * Math.PI * ((m * n) % size)) / size;
          re += input[2 * n] * Math.cos(angle) - input[2 * n + 1] * Math.sin(angle);
          im += input[2 * n] * Math.sin(angle) + input[2 * n + 1] * Math.cos(angle);
        }
        expect(Math.hypot(output[2 * m] - re, output[2 * m + 1] - im)).toBeLessThan(1e-12);
      }
    }
  },
);

const still = { dt: 100, momentum: { stepping: false } };

test.each([15, 16, 17])('with %d columns, the zonal filter damps each wave by its gain and keeps the mean', (nx) => {
  const grid = sphericalGrid({ nx, ny: 9, dLon: 360 / nx, dLat: 20, nr: 3, depth: 300 });
  const radians = Math.PI / 180;
  const waveAt = (z: number): number => [1, 4, 7][Math.floor(-z / 100)];
  const wave = (lon: number, z: number): number => Math.sin(waveAt(z) * lon * radians + 1);
  const gain = (lat: number, z: number): number =>
    Math.min(1, (Math.cos(lat * radians) / Math.cos(45 * radians) / Math.sin((Math.PI * waveAt(z)) / nx)) ** 2);
  const initial = { theta: (lon, lat, z) => 10 + wave(lon, z) };
  const model = new Model({
    grid,
    ...still,
    initial,
    tracers: { dye: { initial: initial.theta } },
    zonalFilter: { latitude: 45 },
  });
  const { theta, tracers } = advance(model, 1).state;
  expect(tracers.dye.values).toEqual(theta.values);
  expect(theta.map((value, lon, lat, z) => value - 10 - gain(lat, z) * wave(lon, z)).maxAbs()).toBeLessThan(1e-13);
});

test.each([1, 2, 4])('the Shapiro filter of order %d damps a wave by ((sin^2 + sin^2) / 2)^n', (order) => {
  const grid = cartesianGrid({ nx: 8, ny: 6, dx: 1, depth: 1, periodic: 'xy' });
  const [k, l] = [(2 * Math.PI * 3) / 8, (2 * Math.PI) / 6];
  const wave = (x: number, y: number): number => Math.cos(k * x + l * y);
  const shapiroFilter = { thetaOrder: order, tracerTimescale: 4 * still.dt };
  const { theta } = advance(new Model({ grid, ...still, initial: { theta: wave }, shapiroFilter }), 1).state;
  const gain = 1 - ((Math.sin(k / 2) ** 2 + Math.sin(l / 2) ** 2) / 2) ** order / 4;
  expect(theta.map((value, x, y) => value - gain * wave(x, y)).maxAbs()).toBeLessThan(1e-14);
});

test('convective adjustment conserves heat, and ends with no column unstable', () => {
  const options = { ...still, mixing: { convectiveAdjustment: true }, density: { halineContraction: 0 } };
  const model = stirred(2, { kind: 'cartesian' }, { ...options, initial: { theta: noise({ seed: 1 }) } });
  const before = model.state.theta;
  const after = advance(model, 200).state.theta;
  expect(imbalance(integral([after.subtract(before)]))).toBeLessThan(1e-12);
  const [values, open, columns] = [after.values, model.grid.hFacC.values, model.grid.nx * model.grid.ny];
  const inversions = values.map((value, n) => (n >= columns && open[n] > 0 ? value - values[n - columns] : 0));
  expect(Math.max(...inversions)).toBeLessThan(1e-10);
});
