import type { Plane } from '../operator.js';

/** An order of elimination, and its tree of separators. */
export interface Dissection {
  /** The columns, in the order in which they are eliminated. */
  readonly order: Int32Array;
  /** So many come first. No two of them are neighbours, and they belong to no separator. */
  readonly independent: number;
  /** For each separator, children first: its number of columns, and of children. */
  readonly sizes: readonly number[];
  readonly children: readonly number[];
}

/** For each column: its indices, and the two diagonals of black chessboard squares on which it lies, or just beyond. */
export type Keys = Readonly<Record<'i' | 'j' | 'rising' | 'falling', Int32Array>>;

export function keysOf({ nx, ny }: Plane): Keys {
  const [i, j, rising, falling] = Array.from({ length: 4 }, () => new Int32Array(nx * ny));
  for (let y = 0, at = 0; y < ny; y++) {
    for (let x = 0; x < nx; x++, at++) {
      i[at] = x;
      j[at] = y;
      rising[at] = ((x - y) >> 1) + ny;
      falling[at] = (x + y) >> 1;
    }
  }
  return { i, j, rising, falling };
}

interface Cut {
  readonly key: Int32Array;
  /** The separator is where the key has this value. */
  readonly at: number;
  readonly size: number;
  readonly cost: number;
}

/** Parts this small are not worth dividing. */
const LEAF = 4;

/**
 * Nested dissection along diagonals. A diagonal of black chessboard squares separates a five-point grid, and a
 * diamond holds twice the cells of a square with the same number on its rim. All the white squares go first.
 */
class Dissector implements Dissection {
  readonly order: Int32Array;
  independent = 0;
  /** The other columns are listed backward from the end of `order`, until their number is known. */
  private listed: number;
  readonly sizes: number[] = [];
  readonly children: number[] = [];
  private readonly spare: Int32Array;
  private readonly histogram: Int32Array;

  constructor(
    private readonly plane: Plane,
    private readonly keys: Keys,
    private readonly cells: Int32Array,
  ) {
    this.spare = new Int32Array(cells.length);
    this.histogram = new Int32Array(plane.nx + 2 * plane.ny);
    this.order = new Int32Array(cells.length);
    this.listed = cells.length;
    this.unwrap(0, cells.length);
    this.order.subarray(this.independent).reverse();
  }

  /** Opens a periodic part along its seam, or first cuts it into rings if the seam is long. */
  private unwrap(from: number, to: number): void {
    const { cells, keys, plane } = this;
    const seams = [this.seam(from, to, keys.i, plane.west), this.seam(from, to, keys.j, plane.south)];
    const [seam, other] = seams.filter(({ size }) => size > 0).sort((a, b) => a.size - b.size);
    if (seam) {
      const ring = other ? undefined : this.bestCut(from, to, seam.key === keys.i ? keys.j : keys.i);
      return this.split(from, to, ring && ring.size < 2 * seam.size ? ring : seam, this.unwrap);
    }
    let end = from;
    for (let n = from; n < to; n++) {
      if ((keys.i[cells[n]] + keys.j[cells[n]]) % 2) this.order[this.independent++] = cells[n];
      else cells[end++] = cells[n];
    }
    this.dissect(from, end);
  }

  private seam(from: number, to: number, key: Int32Array, coupling: Float64Array): Cut {
    let size = 0;
    for (let n = from; n < to; n++) if (key[this.cells[n]] === 0 && coupling[this.cells[n]] > 0) size++;
    return { key, at: 0, size, cost: 0 };
  }

  private dissect(from: number, to: number): void {
    if (to - from <= LEAF) return this.emit(from, to, 0);
    const a = this.bestCut(from, to, this.keys.rising);
    const b = this.bestCut(from, to, this.keys.falling);
    // More than four black squares span three diagonals in one direction at least, so there is a cut.
    this.split(from, to, (a && b ? (a.cost <= b.cost ? a : b) : (a ?? b))!, this.dissect);
  }

  /** The line that is shortest for the pairs of cells that it parts. It finds straits, and the land between basins. */
  private bestCut(from: number, to: number, key: Int32Array): Cut | undefined {
    const { cells, histogram } = this;
    let low = histogram.length;
    for (let n = from; n < to; n++) {
      const value = key[cells[n]];
      histogram[value]++;
      if (value < low) low = value;
    }
    let best: Cut | undefined;
    for (let at = low, before = 0; before < to - from; at++) {
      const size = histogram[at];
      const cost = (size + 0.5) / (before * (to - from - before - size));
      if (cost < (best ? best.cost : Infinity)) best = { key, at, size, cost };
      histogram[at] = 0;
      before += size;
    }
    return best;
  }

  private split(from: number, to: number, { key, at }: Cut, descend: (from: number, to: number) => void): void {
    const { cells, spare } = this;
    let middle = from;
    let upper = 0;
    let line = spare.length;
    for (let n = from; n < to; n++) {
      const cell = cells[n];
      if (key[cell] < at) cells[middle++] = cell;
      else spare[key[cell] > at ? upper++ : --line] = cell;
    }
    const end = middle + upper;
    for (let n = middle; n < to; n++) cells[n] = spare[n < end ? n - middle : line++];
    descend.call(this, from, middle);
    descend.call(this, middle, end);
    this.emit(end, to, 2);
  }

  private emit(from: number, to: number, children: number): void {
    for (let n = from; n < to; n++) this.order[--this.listed] = this.cells[n];
    this.sizes.push(to - from);
    this.children.push(children);
  }
}

/** Orders some wet columns, and shuffles the array that lists them. */
export function dissect(plane: Plane, keys: Keys, cells: Int32Array): Dissection {
  const { order, independent, sizes, children } = new Dissector(plane, keys, cells);
  return { order, independent, sizes, children };
}
