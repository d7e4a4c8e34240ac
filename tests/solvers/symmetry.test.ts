import { describe, expect, test } from 'vitest';
import { cartesianGrid, Model } from '../../src/index.js';

describe.each(['direct', 'multigrid', 'cg'])('with %s', (method) => {
  test.each([
    ['x', 'linear', 'hydrostatic'],
    ['y', 'linear', 'hydrostatic'],
    ['x', 'nonlinear', 'hydrostatic'],
    ['x', 'rigid-lid', 'non-hydrostatic'],
    ['y', 'linear', 'non-hydrostatic'],
  ])('a flow that is uniform along periodic %s stays exactly so (%s, %s)', async (periodic, kind, verticalBalance) => {
    const across = (x, y) => (periodic === 'x' ? y : x);
    const grid = cartesianGrid({ nx: 13, ny: 11, dx: 100, dz: 20, depth: (x, y) => 50 + across(x, y) / 40, periodic });
    const initial = { theta: (x, y) => 10 + across(x, y) / 1000 };
    const solvers = { solver: { method }, pressureSolver: { method: method === 'cg' ? 'cg' : 'multigrid' } };
    const model = new Model({ grid, dt: 10, surface: { kind }, verticalBalance, initial, ...solvers });
    await model.run({ steps: 5 });
    const [along, other] = periodic === 'x' ? [model.state.u, model.state.v] : [model.state.v, model.state.u];
    expect(along.maxAbs()).toBe(0);
    expect(other.maxAbs()).toBeGreaterThan(1e-4);
  });
});
