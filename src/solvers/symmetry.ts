import { anywhere, type Expr } from '../stencil/expression.js';
import { abs, diffX, diffY } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import { kernelOver } from './operator.js';
import type { Coefficients, EllipticProblem, Solver } from './problem.js';

function averageAlongX(field: Variable): void {
  const { data, levels } = field;
  const { nx, rows } = field.tile;
  for (let j = 0; j < rows.count; j++) {
    for (let k = 0; k < levels; k++) {
      const row = data.subarray(field.index(0, j, k), field.index(nx, j, k));
      row.fill(row.reduce((sum, value) => sum + value) / nx);
      field.fillEnds(j, k);
    }
  }
  field.touch();
}

function averageAlongY(field: Variable): void {
  const { nx, ny, rows } = field.tile;
  const mean = new Float64Array(nx * field.levels);
  for (let first = 0; first < ny; first++)
    field.read({ first, count: 1 }).forEach((value, n) => (mean[n] += value / ny));
  for (let j = 0; j < rows.count; j++) field.write(mean, { first: rows.first + j, count: 1 });
}

function present({ mass, west, south, vertical }: Coefficients): Expr[] {
  return [mass, west, south, vertical].filter((expr) => expr !== undefined);
}

/**
 * A problem that is the same all along a periodic direction has a solution that is too. Conjugate gradients keep that
 * exactly, but a method that takes the cells in some order leaves noise, on which an unstable symmetric flow would
 * feed. Averaging along the direction removes the noise, and cannot raise the residual.
 */
export function keepingSymmetry(problem: EllipticProblem, solve: Solver['solve']): Solver['solve'] {
  const { unknown, source, coefficients, resting } = problem;
  const directions = [
    { cells: unknown.tile.nx, diff: diffX, average: averageAlongX },
    { cells: unknown.tile.ny, diff: diffY, average: averageAlongY },
  ];
  const candidates = directions.flatMap(({ cells, diff, average }) => {
    const uniformity = (exprs: Expr[]): (() => boolean) => {
      const jumps = kernelOver(unknown, { maxima: exprs.map((expr) => abs(diff(anywhere(expr)))) });
      return () => jumps.run().every((jump) => jump === 0);
    };
    if (cells === 1 || !uniformity(present(resting ?? coefficients))()) return [];
    return [{ holds: uniformity([source, ...(resting ? present(coefficients) : [])]), average }];
  });
  return (options) => {
    const outcome = solve(options);
    if (outcome.iterations > 0) for (const { holds, average } of candidates) if (holds()) average(unknown);
    return outcome;
  };
}
