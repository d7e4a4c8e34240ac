import { checkChoice } from '../checks.js';
import { InputError } from '../errors.js';
import { HALO } from '../stencil/position.js';
import { once } from '../stencil/source.js';
import type { Tile } from '../stencil/tile.js';
import { conjugateGradient } from './conjugate-gradient.js';
import { partsFor } from './direct/division.js';
import { directSolve, restingInverse } from './direct/solver.js';
import { approximateInverse, columnInverse } from './local-preconditioners.js';
import { multigridCycle } from './multigrid/preconditioner.js';
import type { EllipticProblem, Solver, SolverMethod } from './problem.js';
import { jacobi, overRelaxation } from './relaxation.js';
import { keepingSymmetry } from './symmetry.js';

export { symmetricEigenvalues } from './eigenvalues.js';
export { denseOperator, MAX_DENSE_SIZE, type DenseMatrix, type DenseOperator } from './matrix.js';

type Method = Solver['method'];

const METHODS: Record<Method, (problem: EllipticProblem) => Solver['solve']> = {
  cg: (problem) => conjugateGradient(problem, (problem.unknown.surface ? approximateInverse : columnInverse)(problem)),
  direct: (problem) =>
    keepingSymmetry(
      problem,
      problem.resting ? conjugateGradient(problem, restingInverse(problem)) : directSolve(problem),
    ),
  multigrid: (problem) => keepingSymmetry(problem, conjugateGradient(problem, multigridCycle(problem))),
  jacobi,
  sor: overRelaxation,
};

/** Beyond this, a factor would take more than a quarter of the memory that a process can address. */
const MAX_DIRECT_COLUMNS = 2_000_000;

/** Only the size of the whole grid decides, so that the choice is the same on any threads and ranks. */
function resolve(method: SolverMethod, { nx, ny }: Tile, surface: boolean): Method {
  if (method !== 'auto') return method;
  return surface && nx * ny <= MAX_DIRECT_COLUMNS ? 'direct' : 'multigrid';
}

/** Set-up waits for the first solve. */
export function createSolver(requested: SolverMethod, problem: EllipticProblem): Solver {
  const { tile, surface } = problem.unknown;
  const method = resolve(
    checkChoice('solver', requested, ['auto', ...(Object.keys(METHODS) as Method[])]),
    tile,
    surface,
  );
  if (method === 'direct' && !surface) {
    throw new InputError("The solver 'direct' is only for the 2-D problem. Use 'multigrid' or 'cg' for the 3-D one.");
  }
  const solve = once(() => METHODS[method](problem));
  return { method, solve: (options) => solve()(options) };
}

/** Every rank holds the border and the vectors, and of the rest only its own parts. */
function factorBytes({ nx, ny, communicator }: Tile): number {
  const [parts, perColumn] = [partsFor(nx * ny), 120 + 36 * Math.log2(Math.min(nx, ny))];
  const onEveryRank = Math.min(perColumn, 260);
  const share = Math.ceil(parts / communicator.size) / parts;
  return nx * ny * (onEveryRank + share * (perColumn - onEveryRank));
}

/** An estimate of the memory that a solver will take on this rank. */
export function solverBytes(requested: SolverMethod, tile: Tile, surface: boolean): number {
  const { nr, stride, rows } = tile;
  const ownColumns = stride * (rows.count + 2 * HALO);
  const field = 8 * ownColumns * (surface ? 1 : nr);
  const factor = factorBytes(tile);
  const bytes: Record<Method, number> = {
    cg: (surface ? 6 : 4) * field,
    direct: 3 * field + factor,
    multigrid: (surface ? 9 : 11) * field + 200 * ownColumns,
    jacobi: 3 * field,
    sor: 3 * field + factor,
  };
  return Math.ceil(bytes[resolve(requested, tile, surface)] + 64 * ownColumns);
}
