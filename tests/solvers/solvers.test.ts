import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { createSolver, solverBytes } from '../../src/solvers/index.js';
import { archipelago, largest, pressureProblem, random } from './problems.js';

const EXACT = { tolerance: 0, maxIterations: 200_000 };
const METHODS = ['cg', 'direct', 'multigrid', 'jacobi', 'sor'];
const CASES = METHODS.flatMap((method) => (method === 'direct' ? [0] : [0, 5]).map((nr) => ({ method, nr })));
const ISLANDS = { nx: 21, ny: 16, depth: archipelago(21, 16), dx: (i) => 1 + 0.3 * Math.sin(i) };

const difference = (a, b) => largest(a.map((value, n) => value - b[n]));

describe.each(CASES)('$method with $nr levels', ({ method, nr }) => {
  function posed(spec = {}) {
    const made = pressureProblem({ ...ISLANDS, nr, ...spec });
    return { ...made, ...made.problem, exact: made.pose(), solver: createSolver(method, made.problem) };
  }

  test('a target of 0 ends at round-off, with 12 digits and zeros on land', () => {
    const { solver, unknown, source, exact, wet } = posed();
    const b = source.read();
    expect(solver.solve(EXACT).converged).toBe(true);
    expect(difference(unknown.read(), exact)).toBeLessThan(1e-12);
    expect(unknown.read().every((value, n) => wet[n] || value === 0)).toBe(true);
    expect(source.read()).toEqual(b);
  });

  test('separate basins under a rigid lid are each solved', () => {
    const { solver, residual } = posed({ lid: true });
    expect(solver.solve(EXACT).converged).toBe(true);
    expect(residual()).toBeLessThan(1e-12);
  });

  test.each([
    [1, 1],
    [1, 7],
    [2, 2],
    [9, 1],
    [3, 5],
    [2, 12],
  ])('a periodic domain of %i x %i is solved', (nx, ny) => {
    for (const lid of nx * ny > 1 ? [false, true] : [false]) {
      const { solver, residual } = posed({ nx, ny, lid, gravity: 5, depth: () => 1 });
      expect(solver.solve(EXACT).converged).toBe(true);
      expect(residual()).toBeLessThan(1e-12);
    }
  });

  test('a source of pure noise under a rigid lid gives an answer of that size', () => {
    const { solver, source, unknown, wet, write } = posed({ lid: true });
    const next = random(5);
    write(
      source,
      wet.map((open) => 1e-18 * open * next()),
    );
    expect(solver.solve(EXACT).converged).toBe(true);
    expect(largest(unknown.read())).toBeLessThan(1e-15);
  });

  test('the history starts with the first guess and ends with the true residual, below the target', () => {
    const { solver, residual } = posed();
    const first = residual();
    const { residuals, iterations } = solver.solve({ ...EXACT, tolerance: 1e-6 });
    expect(residuals).toHaveLength(iterations + 1);
    expect(residuals[0]).toBeCloseTo(first, 10);
    expect(residuals.at(-1)).toBeCloseTo(residual(), 11);
    expect(residuals.at(-1)).toBeLessThan(1e-6);
    expect(residuals.at(-2)).toBeGreaterThanOrEqual(1e-6);
  });

  test('a source that is not finite fails at once, and leaves no trace in later solves', () => {
    const [fresh, used] = [posed({ lid: true }), posed({ lid: true })];
    const options = { tolerance: 1e-9, maxIterations: 30 };
    fresh.solver.solve(options);
    used.pose(2);
    used.solver.solve(options);
    for (const bad of [NaN, Infinity]) {
      used.write(
        used.source,
        used.wet.map((open) => open && bad),
      );
      expect(used.solver.solve(options)).toMatchObject({ converged: false, iterations: 0 });
    }
    used.pose();
    used.solver.solve(options);
    expect(used.unknown.read()).toEqual(fresh.unknown.read());
  });

  test('a source that has decayed to almost nothing does not make it diverge', () => {
    const { solver, source, unknown, write } = posed();
    write(
      source,
      source.read().map((value) => 1e-160 * value),
    );
    expect(solver.solve(EXACT).converged).toBe(true);
    expect(largest(unknown.read())).toBeLessThan(1e-150);
  });

  test('b = 0 gives x = 0 from any first guess', () => {
    const { solver, source, unknown, exact, size, write } = posed();
    write(unknown, exact);
    write(source, new Float64Array(size));
    expect(solver.solve(EXACT).converged).toBe(true);
    expect(largest(unknown.read())).toBe(0);
  });

  test('coefficients that change are followed', () => {
    const { solver, coefficients, tables, unknown, write, pose } = posed({ varying: true });
    solver.solve({ ...EXACT, maxIterations: 3 });
    tables.west.forEach((value, n) => (tables.west[n] = value * (1 + 0.05 * Math.sin(n))));
    write(coefficients.west, tables.west);
    const exact = pose();
    solver.solve(EXACT);
    expect(difference(unknown.read(), exact)).toBeLessThan(1e-12);
  });

  test('an operator of mass alone is a division', () => {
    const made = pressureProblem({ nx: 6, ny: 5, nr: nr && 1 });
    for (const name of ['west', 'south']) made.write(made.problem.coefficients[name], made.tables[name].fill(0));
    const exact = made.pose();
    createSolver(method, made.problem).solve(EXACT);
    expect(difference(made.problem.unknown.read(), exact)).toBeLessThan(1e-14);
  });

  test('the estimate of memory is above what it takes, and later solves take no more', () => {
    const { solver, unknown, pose } = posed({ nx: 90, ny: 70, depth: archipelago(90, 70), lid: true });
    const { machine } = unknown.tile;
    const before = machine.reserved;
    solver.solve({ tolerance: 0, maxIterations: 2 });
    const taken = machine.reserved - before;
    pose(2);
    solver.solve({ tolerance: 0, maxIterations: 2 });
    expect(machine.reserved - before).toBe(taken);
    expect(solverBytes(method, unknown.tile, nr === 0)).toBeGreaterThan(taken);
    expect(solverBytes(method, unknown.tile, nr === 0)).toBeLessThan(3 * taken);
  });
});

test('auto is direct in two dimensions and multigrid in three, where direct is refused', () => {
  const [flat, deep] = [0, 3].map((nr) => pressureProblem({ nx: 4, ny: 4, nr }).problem);
  expect([flat, deep].map((problem) => createSolver('auto', problem).method)).toEqual(['direct', 'multigrid']);
  expect(() => createSolver('direct', deep)).toThrow(InputError);
  expect(() => createSolver('gauss', flat)).toThrow(/must be one of/);
});

test('an absolute target replaces the relative one', () => {
  const { problem, pose, residual } = pressureProblem(ISLANDS);
  pose();
  createSolver('cg', problem).solve({ ...EXACT, tolerance: 1, absoluteTolerance: 1e-5 });
  const left = residual() * largest(problem.source.read());
  expect(left).toBeLessThan(1e-5);
  expect(left).toBeGreaterThan(1e-6);
});

test('keepBest returns the iterate with the smallest residual', () => {
  const { problem, pose, residual } = pressureProblem({ ...ISLANDS, lid: true, dy: () => 0.1 });
  const solver = createSolver('cg', problem);
  pose();
  const rise = solver.solve(EXACT).residuals.findIndex((value, n, all) => value > 1.01 * all[n - 1]);
  pose();
  const { residuals, converged } = solver.solve({ tolerance: 0, maxIterations: rise, keepBest: true });
  expect(converged).toBe(false);
  expect(residual() / Math.min(...residuals)).toBeCloseTo(1, 6);
});
