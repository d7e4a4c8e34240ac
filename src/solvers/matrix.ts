// The operator written out in full, for looking at.
import { InputError } from '../errors.js';
import { anywhere, type Expr } from '../stencil/expression.js';
import { wrap } from '../stencil/position.js';
import { diagonalOf, evaluateInto, fieldLike, planeOf } from './operator.js';
import type { EllipticProblem } from './problem.js';

/** The matrix then takes 50 MB, and its eigenvalues 2e10 operations. */
export const MAX_DENSE_SIZE = 2500;

export interface DenseMatrix {
  readonly size: number;
  /** Row by row. */
  readonly values: Float64Array;
}

export interface DenseOperator extends DenseMatrix {
  /** The cell of each row and column, with indices from 0: x fastest, then y, then level. */
  readonly cells: readonly { readonly i: number; readonly j: number; readonly k: number }[];
}

export function checkDenseSize(size: number): void {
  if (size <= MAX_DENSE_SIZE) return;
  throw new InputError(`A dense matrix may have ${MAX_DENSE_SIZE} rows; this one has ${size}. Use a smaller grid.`);
}

/** The present operator, over the cells that have mass or an open face. */
export function denseOperator(problem: EllipticProblem): DenseOperator {
  checkDenseSize(planeOf(problem).cells.reduce((sum, count) => sum + count, 0));
  const { coefficients, unknown } = problem;
  const { nx, ny } = unknown.tile;
  const scratch = fieldLike(unknown, 'a');
  const read = (value: Expr = anywhere(0)): Float64Array => evaluateInto(scratch, value).read();
  const [mass, west, south] = [coefficients.mass, coefficients.west, coefficients.south].map((value) => read(value));
  const vertical = read(coefficients.vertical);
  const wet = [...read(diagonalOf(coefficients)).entries()].flatMap(([at, value]) => (value > 0 ? [at] : []));
  const cells = wet.map((at) => ({ i: at % nx, j: Math.floor(at / nx) % ny, k: Math.floor(at / (nx * ny)) }));
  const rows = new Map(wet.map((at, row) => [at, row]));
  const size = wet.length;
  const values = new Float64Array(size * size);
  const join = (row: number, i: number, j: number, k: number, coupling: number): void => {
    const other = rows.get(wrap(i, nx) + nx * (wrap(j, ny) + ny * k));
    if (other === undefined || other === row) return;
    values[row * size + row] += coupling;
    values[other * size + other] += coupling;
    values[row * size + other] -= coupling;
    values[other * size + row] -= coupling;
  };
  cells.forEach(({ i, j, k }, row) => {
    values[row * size + row] += mass[wet[row]];
    join(row, i - 1, j, k, west[wet[row]]);
    join(row, i, j - 1, k, south[wet[row]]);
    join(row, i, j, k - 1, vertical[wet[row]]);
  });
  return { size, values, cells };
}
