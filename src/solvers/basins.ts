import { assign, assignColumnSum, Kernel } from '../stencil/kernel.js';
import { ifPositive, sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import { diagonalOf, type Plane } from './operator.js';
import type { EllipticProblem } from './problem.js';

/** The connected parts of the domain that have no mass. A constant on any one of them is in the null space. */
export class Basins {
  /** For each column, its basin; -1 on land and where there is mass. */
  readonly labels: Int32Array;
  /** Wet cells in each basin. */
  readonly sizes: number[] = [];
  private readonly means: Float64Array;

  constructor({ nx, ny, mass, west, south, cells }: Plane) {
    const labels = (this.labels = new Int32Array(nx * ny).fill(-1));
    const seen = new Uint8Array(nx * ny);
    const queue = new Int32Array(nx * ny);
    let end = 0;
    const visit = (column: number, coupling: number): void => {
      if (coupling === 0 || seen[column]) return;
      seen[column] = 1;
      queue[end++] = column;
    };
    for (let seed = 0; seed < nx * ny; seed++) {
      if (seen[seed] || cells[seed] === 0 || mass[seed] > 0) continue;
      let [size, anchored] = [0, false];
      end = 0;
      visit(seed, 1);
      for (let next = 0; next < end; next++) {
        const at = queue[next];
        const east = (at + 1) % nx === 0 ? at + 1 - nx : at + 1;
        const north = (at + nx) % (nx * ny);
        visit(east, west[east]);
        visit(north, south[north]);
        visit(at % nx === 0 ? at + nx - 1 : at - 1, west[at]);
        visit(at < nx ? at + nx * (ny - 1) : at - nx, south[at]);
        size += cells[at];
        anchored ||= mass[at] > 0;
      }
      if (anchored) continue;
      for (let n = 0; n < end; n++) labels[queue[n]] = this.sizes.length;
      this.sizes.push(size);
    }
    this.means = new Float64Array(this.sizes.length);
  }

  /** From a sum for each column, the mean over the cells of each basin. It lasts until the next call. */
  meansOf(columns: Float64Array): Float64Array {
    const { labels, sizes, means } = this;
    means.fill(0);
    for (let at = 0; at < labels.length; at++) if (labels[at] >= 0) means[labels[at]] += columns[at];
    for (let basin = 0; basin < means.length; basin++) means[basin] /= sizes[basin];
    return means;
  }
}

/** Copies between a field without levels and an array of the whole domain, without allocating. */
export class WholeSurface {
  private readonly starts: number[];

  constructor(readonly values: Float64Array, tile: Variable['tile']) {
    this.starts = tile.partition.map((row) => row * tile.nx);
  }

  gather(field: Variable): Float64Array {
    const [{ values }, { data, tile }] = [this, field];
    const { nx, rows } = tile;
    for (let j = 0, n = nx * rows.first; j < rows.count; j++) {
      for (let at = field.index(0, j, 0), end = at + nx; at < end; at++) values[n++] = data[at];
    }
    tile.communicator.share(values, this.starts);
    return values;
  }

  scatter(field: Variable): void {
    const { nx, rows } = field.tile;
    field.write(this.values.subarray(nx * rows.first));
  }
}

/** A function that takes each basin's mean out of `field`, if there is a null space. */
export function meanRemover(problem: EllipticProblem, basins: Basins, field: Variable<'c'>): (() => void) | undefined {
  if (basins.sizes.length === 0) return undefined;
  const { tile, surface } = field;
  const columns = tile.surface('m', 'c');
  const whole = new WholeSurface(new Float64Array(tile.nx * tile.ny), tile);
  const sum = surface ? undefined : new Kernel(tile, [{ assign: [assignColumnSum(columns, field)] }]);
  const wet = diagonalOf(problem.resting ?? problem.coefficients);
  const subtract = new Kernel(tile, [{ assign: [assign(field, sub(field, ifPositive(wet, columns, 0)))] }]);
  return () => {
    sum?.run();
    const [{ labels }, { values }] = [basins, whole];
    const means = basins.meansOf(whole.gather(surface ? field : columns));
    for (let at = 0; at < labels.length; at++) values[at] = labels[at] < 0 ? 0 : means[labels[at]];
    whole.scatter(columns);
    subtract.run();
  };
}
