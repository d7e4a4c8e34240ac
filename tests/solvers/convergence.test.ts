import { expect, test } from 'vitest';
import { createSolver } from '../../src/solvers/index.js';
import { archipelago, largest, pressureProblem, random } from './problems.js';

function iterations(method, spec, options = {}) {
  const { problem, pose, residual } = pressureProblem(spec);
  pose();
  const outcome = createSolver(method, problem).solve({ tolerance: 1e-9, maxIterations: 5000, ...options });
  expect(residual()).toBeLessThan(2e-9);
  return outcome.iterations;
}

const isRoom = (i, j) => !((i % 13 === 5 && j % 11 !== 3) || (j % 11 === 7 && i % 13 !== 9));

const DOMAINS = {
  'open water': () => ({}),
  'odd sizes': (n) => ({ nx: n + 1, ny: n - 3 }),
  'islands and straits': (n) => ({ depth: archipelago(n, n) }),
  'thin walls with doors': () => ({ depth: (i, j) => Number(isRoom(i, j)) }),
  'a sphere with its poles': (n) => ({
    depth: (_, j) => Number(j > 0),
    dx: (_, j) => Math.sin((Math.PI * (j + 0.5)) / n),
  }),
  'cubes in 3-D': () => ({ nr: 6 }),
  'thin layers in 3-D': (n) => ({ nr: 5, depth: archipelago(n, n), dz: (k) => 1e-3 * 2 ** k }),
};

test.each(Object.keys(DOMAINS))('multigrid needs hardly more iterations on 16 times the cells: %s', (name) => {
  const [small, large] = [32, 128].map((n) =>
    iterations('multigrid', { nx: n, ny: n, lid: true, ...DOMAINS[name](n) }),
  );
  expect(large).toBeLessThanOrEqual(Math.min(small + 4, 20));
});

test('direct and multigrid cope with land and depths drawn at random', () => {
  const next = random(11);
  for (let trial = 0; trial < 40; trial++) {
    const [nx, ny, land] = [2 + Math.floor(30 * next()), 2 + Math.floor(30 * next()), 0.5 * next()];
    const depths = Array.from({ length: nx * ny }, (_, n) => (n > 1 && next() < land ? 0 : 100 ** -next()));
    const spec = { nx, ny, lid: trial % 2 === 0, depth: (i, j) => depths[i + nx * j] };
    expect(iterations('direct', spec)).toBe(1);
    expect(iterations('multigrid', { ...spec, nr: trial % 5 })).toBeLessThan(40);
  }
});

test.each([false, true])('a large factor, with wide and shared panels, is exact (rough bottom: %s)', (rough) => {
  const depth = rough ? archipelago(190, 161) : (i, j) => Number(i > 0 && j > 0);
  expect(iterations('direct', { nx: 190, ny: 161, depth })).toBe(1);
});

test('the factor of a long periodic channel grows only with its length', () => {
  const { problem, pose } = pressureProblem({ nx: 3, ny: 3000, depth: (_, j) => Number(j > 0) });
  pose();
  const { machine } = problem.unknown.tile;
  const before = machine.reserved;
  createSolver('direct', problem).solve({ tolerance: 0, maxIterations: 1 });
  expect((machine.reserved - before) / 9000).toBeLessThan(300);
});

test.each([false, true])('the estimate of omega is close to the best (rigid lid: %s)', (lid) => {
  const spec = { nx: 24, ny: 20, lid, depth: archipelago(24, 20) };
  const tried = [1.6, 1.7, 1.75, 1.8, 1.85, 1.9, 1.95].map((omega) => iterations('sor', spec, { omega }));
  expect(iterations('sor', spec)).toBeLessThan(1.1 * Math.min(...tried));
  expect(() => iterations('sor', spec, { omega: 2 })).toThrow(/omega must be above 0 and below 2/);
});

test('a step of Jacobi adds the residual over the diagonal', () => {
  const { problem, pose } = pressureProblem({ nx: 6, ny: 5 });
  pose();
  createSolver('jacobi', problem).solve({ tolerance: 0, maxIterations: 1 });
  const b = problem.source.read();
  expect(largest(problem.unknown.read().map((x, n) => x - b[n] / 4.01))).toBeLessThan(1e-15);
});

test('the first step of cg is along the approximate inverse of the residual', () => {
  const { problem, pose, apply } = pressureProblem({ nx: 6, ny: 5 });
  pose();
  createSolver('cg', problem).solve({ tolerance: 0, maxIterations: 1 });
  const [b, diagonal] = [problem.source.read(), 4.01];
  const z = apply(b).map((ab, n) => b[n] / diagonal + (diagonal * b[n] - ab) / (0.51 * 2 * diagonal) ** 2);
  const dot = (u, v) => u.reduce((sum, value, n) => sum + value * v[n], 0);
  const alpha = dot(b, z) / dot(z, apply(z));
  expect(largest(problem.unknown.read().map((x, n) => x - alpha * z[n]))).toBeLessThan(1e-14);
});

test('cg in 3-D solves unconnected columns in one step', () => {
  expect(iterations('cg', { nx: 6, ny: 5, nr: 7, depth: (i, j) => ((i + j) % 2) * Number(j > 0) })).toBe(1);
});
