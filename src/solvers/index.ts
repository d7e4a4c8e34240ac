import { once } from '../stencil/source.js';
import type { Tile } from '../stencil/tile.js';
import { Basins } from './basins.js';
import { ConjugateGradient } from './conjugate-gradient.js';
import { approximateInverse, columnInverse } from './local-preconditioners.js';
import { gatherPlane } from './operator.js';
import type { EllipticProblem, Solver, SolverMethod } from './problem.js';

/** Set-up waits for the first solve. */
export function createSolver(_method: SolverMethod, problem: EllipticProblem): Solver {
  const precondition = problem.unknown.surface ? approximateInverse : columnInverse;
  const solver = once(() => new ConjugateGradient(problem, new Basins(gatherPlane(problem)), precondition(problem)));
  return { method: 'cg', solve: (options) => solver().solve(options) };
}

/** An estimate of the memory that a solver will take on this rank. */
export function solverBytes(_method: SolverMethod, tile: Tile, surface: boolean): number {
  return 8 * tile.stride * tile.rows.count * (surface ? 14 : 4 * tile.nr + 8);
}
