import { expect, test } from 'vitest';
import { divide } from '../../src/solvers/direct/division.js';
import { Factor } from '../../src/solvers/direct/factor.js';
import { createSolver, solverBytes } from '../../src/solvers/index.js';
import { planeOf } from '../../src/solvers/operator.js';
import { Machine } from '../../src/stencil/machine.js';
import { Tile } from '../../src/stencil/tile.js';
import { archipelago, pressureProblem, random } from './problems.js';

function speckled(nx, ny) {
  const next = random(3);
  const wet = Array.from({ length: nx * ny }, () => Number(next() < 0.62));
  return (i, j) => wet[i + nx * j];
}

test.each([
  ['a torus of odd sides', 4, { nx: 255, ny: 253, lid: true }],
  ['a channel', 2, { nx: 401, ny: 90, depth: (_, j) => Number(j > 0) }],
  ['islands and lakes', 4, { nx: 281, ny: 256, lid: true, depth: archipelago(281, 256) }],
  ['thousands of ponds', 2, { nx: 240, ny: 240, lid: true, depth: speckled(240, 240) }],
  ['two basins that never meet', 2, { nx: 200, ny: 170, lid: true, depth: (i, j) => Number(i % 100 > 0 && j > 0) }],
  ['a ring one cell wide', 2, { nx: 1, ny: 33_000, gravity: 5 }],
  ['a ring two cells wide', 2, { nx: 16_501, ny: 2, gravity: 5 }],
])('the direct solver cuts %s into %i parts, and solves to round-off', (_, count, spec) => {
  const { problem, pose, residual } = pressureProblem(spec);
  const sizes = divide(planeOf(problem)).parts.map(({ size }) => size);
  expect(sizes).toHaveLength(count);
  expect(Math.max(...sizes) / Math.min(...sizes)).toBeLessThan(1.05);
  const solver = createSolver('direct', problem);
  for (const seed of [1, 2]) {
    pose(seed);
    solver.solve({ tolerance: 0, maxIterations: 1 });
    expect(residual()).toBeLessThan(1e-11);
  }
});

test('a rank holds only its share of the factor, and the estimate follows that', () => {
  const [nx, ny] = [256, 256];
  const plane = planeOf(pressureProblem({ nx, ny }).problem);
  const [alone, ofFour] = [1, 4].map((size) => {
    // Sizes do not depend on what the other ranks send.
    const [machine, communicator] = [new Machine(), { rank: 0, size, share() {} }];
    new Factor(plane, machine, communicator);
    const estimate = solverBytes('direct', new Tile(machine, { nx, ny, nr: 1 }, communicator), true);
    expect(estimate).toBeGreaterThan(machine.reserved);
    return { taken: machine.reserved, estimate };
  });
  expect(ofFour.taken).toBeLessThan(0.6 * alone.taken);
  expect(ofFour.estimate).toBeLessThan(0.7 * alone.estimate);
});
