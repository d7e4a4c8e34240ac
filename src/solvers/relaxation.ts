// Jacobi's method and successive over-relaxation. In three dimensions they relax whole columns.
import { checkNumber } from '../checks.js';
import { assign } from '../stencil/kernel.js';
import { add, mul, square, sub } from '../stencil/operators.js';
import { wrap } from '../stencil/position.js';
import { once } from '../stencil/source.js';
import type { Expr } from '../stencil/expression.js';
import type { Tile } from '../stencil/tile.js';
import { labelBasins } from './basins.js';
import { ColumnBlocks } from './column-blocks.js';
import { exactInverse } from './direct/inverse.js';
import { iterate } from './iteration.js';
import { fieldLike, kernelOver, planeOf, withoutSelfCoupling, type Plane } from './operator.js';
import { applyOperator, type EllipticProblem, type SolveOptions, type Solver } from './problem.js';
import { range } from './routine.js';

/** Without mass, a full Jacobi step only flips the sign of a chessboard pattern. */
const JACOBI_DAMPING = 0.95;
const INVERSE_ITERATIONS = 12;
const STABLE = { text: 'above 0 and below 2', holds: (omega: number) => omega > 0 && omega < 2 };

/** For each set of columns in turn, x += omega D^-1 r on that set. */
function relax(
  problem: EllipticProblem,
  sets: readonly (Expr<'c'> | number)[],
  chooseOmega: (options: SolveOptions) => number,
): Solver['solve'] {
  const { unknown: x, coefficients } = problem;
  return iterate(problem, (r) => {
    const [z, omega] = [fieldLike(x, 'z'), x.tile.scalar('\\omega')];
    const blocks = new ColumnBlocks(problem, withoutSelfCoupling(coefficients, x.tile));
    const changes = sets.map((set) => blocks.solver(z, mul(omega, set, r)));
    const next = sub(r, applyOperator(coefficients, z));
    const advance = kernelOver(x, { assign: [assign(x, add(x, z)), assign(r, next)], sums: [square(next)] });
    return {
      begin(options) {
        omega.set(chooseOmega(options));
        blocks.factor();
      },
      step() {
        for (const change of changes) {
          change.run();
          advance.run();
        }
        return advance.results[0];
      },
    };
  });
}

export function jacobi(problem: EllipticProblem): Solver['solve'] {
  const omega = labelBasins(planeOf(problem)).length > 0 ? JACOBI_DAMPING : 1;
  return relax(problem, [1], () => omega);
}

export function overRelaxation(problem: EllipticProblem): Solver['solve'] {
  const { tile } = problem.unknown;
  const estimate = once(() => bestOmega(tile, planeOf(problem)));
  return relax(problem, colours(tile), ({ omega }) =>
    omega === undefined ? estimate() : checkNumber('omega', omega, STABLE),
  );
}

/** Sets without neighbours in them: red and black, and a third if an odd periodic size makes like squares meet. */
function colours(tile: Tile): Expr<'c'>[] {
  const { nx, ny } = tile;
  const isOdd = (size: number): boolean => size > 1 && size % 2 === 1;
  const along = (n: number, size: number): number => (isOdd(size) && n === size - 1 ? 2 : n % 2);
  const count = isOdd(nx) || isOdd(ny) ? 3 : 2;
  const colourOf = (i: number, j: number): number => (along(wrap(i, nx), nx) + along(wrap(j, ny), ny)) % count;
  return range(count).map((colour) => tile.columns('c', 'c', (i, j) => Number(colourOf(i, j) === colour)));
}

/**
 * Young's omega = 2 / (1 + sqrt(1 - rho^2)), where Jacobi's method shrinks its slowest error by rho a step.
 * 1 - rho is the smallest eigenvalue of D^-1 A outside the null space, which inverse iteration finds.
 */
function bestOmega(tile: Tile, plane: Plane): number {
  const { nx, ny, mass, west, south } = plane;
  const diagonal = mass.map(
    (m, at) => m + west[at] + west[at - (at % nx) + ((at + 1) % nx)] + south[at] + south[(at + nx) % (nx * ny)],
  );
  const [from, to] = [tile.surface('b', 'c'), tile.surface('x', 'c')];
  const invert = exactInverse(plane, labelBasins(plane), from, to);
  let mode: Float64Array = mass.map((_, at) => 1 + (at % nx) / nx + (0.7 * at) / (nx * ny));
  let eigenvalue = 1;
  for (let n = 0; n < INVERSE_ITERATIONS; n++) {
    const source = mode.map((value, at) => eigenvalue * diagonal[at] * value);
    from.write(source.subarray(nx * tile.rows.first));
    invert();
    mode = to.read();
    const weight = mode.reduce((sum, value, at) => sum + diagonal[at] * value * value, 0);
    if (!(weight > 0)) return 1;
    eigenvalue = mode.reduce((sum, value, at) => sum + source[at] * value, 0) / weight;
  }
  const rho = Math.max(0, 1 - eigenvalue);
  return 2 / (1 + Math.sqrt(1 - rho * rho));
}
