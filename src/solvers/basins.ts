import { assign, assignColumnSum, Kernel } from '../stencil/kernel.js';
import { ifPositive, sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import { diagonalOf, forEachNeighbour, planeOf, type Plane } from './operator.js';
import type { EllipticProblem } from './problem.js';

/**
 * Numbers the connected parts of the domain that have no mass: a constant on any one of them is in the null space.
 * Every other column gets -1. The result is empty if there is no null space.
 */
export function labelBasins(plane: Plane): Int32Array {
  const { nx, ny, mass, cells } = plane;
  let open = 0;
  while (open < nx * ny && (cells[open] === 0 || mass[open] > 0)) open++;
  if (open === nx * ny) return new Int32Array();
  const labels = new Int32Array(nx * ny).fill(-1);
  const seen = new Uint8Array(nx * ny);
  const queue = new Int32Array(nx * ny);
  let [end, count] = [0, 0];
  const visit = (column: number, coupling: number): void => {
    if (coupling === 0 || seen[column]) return;
    seen[column] = 1;
    queue[end++] = column;
  };
  for (let seed = open; seed < nx * ny; seed++) {
    if (seen[seed] || cells[seed] === 0 || mass[seed] > 0) continue;
    let anchored = false;
    end = 0;
    visit(seed, 1);
    for (let next = 0; next < end; next++) {
      const at = queue[next];
      forEachNeighbour(plane, at, visit);
      anchored ||= mass[at] > 0;
    }
    if (anchored) continue;
    for (let n = 0; n < end; n++) labels[queue[n]] = count;
    count++;
  }
  return count > 0 ? labels : new Int32Array();
}

/** Means over basins, for values in the order of the labels. */
export class Basins {
  /** Stretches of one label: from, to, label. */
  private readonly runs: number[] = [];
  private readonly sizes: number[] = [];
  private readonly means: Float64Array;

  /** `cells` is the number of cells that each value is the sum of. */
  constructor(labels: Int32Array, cells?: Float64Array) {
    const { runs, sizes } = this;
    for (let at = 0; at < labels.length; at++) {
      const label = labels[at];
      if (label < 0) continue;
      if (at > 0 && labels[at - 1] === label) runs[runs.length - 2]++;
      else runs.push(at, at + 1, label);
      sizes[label] = (sizes[label] ?? 0) + (cells ? cells[at] : 1);
    }
    this.means = new Float64Array(sizes.length);
  }

  removeMeans(values: Float64Array): void {
    const { runs, means } = this.measure(values);
    for (let run = 0; run < runs.length; run += 3) {
      const mean = means[runs[run + 2]];
      for (let at = runs[run], end = runs[run + 1]; at < end; at++) values[at] -= mean;
    }
  }

  /** Values outside the basins become 0. */
  replaceByMeans(values: Float64Array): void {
    const { runs, means } = this.measure(values);
    values.fill(0);
    for (let run = 0; run < runs.length; run += 3) values.fill(means[runs[run + 2]], runs[run], runs[run + 1]);
  }

  private measure(values: Float64Array): this {
    const { runs, sizes, means } = this;
    means.fill(0);
    for (let run = 0; run < runs.length; run += 3) {
      let sum = 0;
      for (let at = runs[run], end = runs[run + 1]; at < end; at++) sum += values[at];
      means[runs[run + 2]] += sum / sizes[runs[run + 2]];
    }
    return this;
  }
}

/** A function that takes each basin's mean out of `field`, if there is a null space. A lone cell is left with 0. */
export function meanRemover(problem: EllipticProblem, field: Variable<'c'>): (() => void) | undefined {
  const plane = planeOf(problem);
  const labels = labelBasins(plane);
  if (labels.length === 0) return undefined;
  const { tile, surface } = field;
  const { nx, rows, communicator, partition } = tile;
  const [basins, columns] = [new Basins(labels, plane.cells), tile.surface('m', 'c')];
  const whole = new Float64Array(labels.length);
  const [own, starts] = [whole.subarray(nx * rows.first), partition.map((row) => nx * row)];
  const sum = new Kernel(tile, [{ assign: [surface ? assign(columns, field) : assignColumnSum(columns, field)] }]);
  const wet = diagonalOf(problem.resting ?? problem.coefficients);
  const subtract = new Kernel(tile, [{ assign: [assign(field, ifPositive(wet, sub(field, columns), 0))] }]);
  return () => {
    sum.run();
    const { data } = columns;
    for (let j = 0; j < rows.count; j++) {
      for (let i = 0, at = columns.index(0, j, 0); i < nx; i++) own[i + nx * j] = data[at + i];
    }
    communicator.share(whole, starts);
    basins.replaceByMeans(whole);
    columns.write(own);
    subtract.run();
  };
}
