import { InputError } from '../errors.js';
import { checkDenseSize, type DenseMatrix } from './matrix.js';

interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** The square of the entry to the left of each diagonal one. */
  readonly squares: Float64Array;
}

/** All eigenvalues, in rising order, each to round-off of the largest. */
export function symmetricEigenvalues({ size, values }: DenseMatrix): Float64Array {
  checkDenseSize(size);
  if (values.length !== size * size) {
    throw new InputError(`A matrix of ${size} rows has ${size * size} values; found ${values.length}.`);
  }
  const scale = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const isSymmetric = (value: number, at: number): boolean =>
    Math.abs(value - values[(at % size) * size + Math.floor(at / size)]) <= 1e-12 * scale;
  if (!values.every(isSymmetric)) throw new InputError('The matrix must be finite and symmetric.');
  if (scale === 0) return new Float64Array(size);
  const tridiagonal = reduce(
    Float64Array.from(values, (value) => value / scale),
    size,
  );
  return Float64Array.from({ length: size }, (_, index) => scale * bisect(tridiagonal, index));
}

/** Householder's reflections clear the rows from the last upward, in the lower triangle of `a`. */
function reduce(a: Float64Array, size: number): Tridiagonal {
  const [diagonal, squares, w] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  for (let n = size - 1; n >= 0; n--) {
    diagonal[n] = a[n * size + n];
    const v = a.subarray(n * size, n * size + n);
    squares[n] = v.reduce((sum, value) => sum + value * value, 0);
    if (squares[n] < Number.EPSILON ** 4) continue;
    // The reflection is I - v v^T / h, and A becomes A - v w^T - w v^T.
    const shift = Math.sqrt(squares[n]) * (v[n - 1] < 0 ? -1 : 1);
    const h = squares[n] + shift * v[n - 1];
    v[n - 1] += shift;
    for (let i = 0; i < n; i++) {
      let sum = a[i * size + i] * v[i];
      for (let j = 0, at = i * size; j < i; j++, at++) {
        sum += a[at] * v[j];
        w[j] += a[at] * v[i];
      }
      w[i] = sum;
    }
    const along = v.reduce((sum, value, i) => sum + value * w[i], 0) / (2 * h);
    for (let i = 0; i < n; i++) {
      w[i] = (w[i] - along * v[i]) / h;
      for (let j = 0, at = i * size; j <= i; j++, at++) a[at] -= v[i] * w[j] + w[i] * v[j];
    }
  }
  return { diagonal, squares };
}

/** By Sylvester's law, T - x I has as many negative pivots as T has eigenvalues below x. */
function bisect({ diagonal, squares }: Tridiagonal, index: number): number {
  // No entry of the scaled matrix passes 1, so no eigenvalue passes its size.
  let middle = 0;
  for (let step = diagonal.length / 2; step > Number.EPSILON / 8; step /= 2) {
    let below = 0;
    for (let n = 0, pivot = 1; n < diagonal.length; n++) {
      pivot = diagonal[n] - middle - squares[n] / pivot || -(Number.EPSILON ** 2);
      if (pivot < 0) below++;
    }
    middle += below > index ? -step : step;
  }
  return middle;
}
