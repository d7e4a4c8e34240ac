import { expect, test } from 'vitest';
import { denseOperator, symmetricEigenvalues } from '../../src/solvers/index.js';
import { archipelago, pressureProblem } from './problems.js';

test.each([0, 3])('the dense matrix acts as the operator does (%i levels)', (nr) => {
  const { problem, pose, apply, wet } = pressureProblem({ nx: 12, ny: 13, nr, depth: archipelago(12, 13) });
  const x = pose();
  const { size, values, cells } = denseOperator(problem);
  const [places, product] = [cells.map(({ i, j, k }) => i + 12 * (j + 13 * k)), apply(x)];
  expect(size).toBe(wet.reduce((sum, open) => sum + open));
  places.forEach((place, row) => {
    const sum = places.reduce((total, other, column) => total + values[row * size + column] * x[other], 0);
    expect(sum).toBeCloseTo(product[place], 12);
  });
});

test('a periodic grid has the eigenvalues of its waves', () => {
  const [nx, ny] = [8, 5];
  const wave = (n, size) => 4 * Math.sin((Math.PI * n) / size) ** 2;
  const waves = Float64Array.from({ length: nx * ny }, (_, n) => 0.01 + wave(n % nx, nx) + wave(n % ny, ny)).sort();
  const found = symmetricEigenvalues(denseOperator(pressureProblem({ nx, ny }).problem));
  waves.forEach((value, n) => expect(found[n]).toBeCloseTo(value, 13));
});

test('a rigid lid has one zero eigenvalue for each basin', () => {
  const { problem } = pressureProblem({ nx: 12, ny: 4, lid: true, depth: (i) => Number(i % 4 > 0) });
  const found = symmetricEigenvalues(denseOperator(problem));
  expect(found.filter((value) => Math.abs(value) < 1e-13)).toHaveLength(3);
});

test('matrices that are too large, misshapen or not symmetric are refused', () => {
  expect(() => denseOperator(pressureProblem({ nx: 60, ny: 60 }).problem)).toThrow(/2500 rows; this one has 3600/);
  expect(() => symmetricEigenvalues({ size: 2, values: Float64Array.of(1, 2, 3) })).toThrow(/4 values; found 3/);
  expect(() => symmetricEigenvalues({ size: 2, values: Float64Array.of(1, 2, 3, 4) })).toThrow(/symmetric/);
});
