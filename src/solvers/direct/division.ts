import { forEachNeighbour, type Plane } from '../operator.js';
import type { Dissection } from './dissection.js';

/** The first cuts of a dissection. They leave parts that threads and ranks can work on side by side. */
export interface Division {
  /** The columns on the cuts. Each leaf of its tree is empty, and stands for the next part. */
  readonly border: Dissection;
  readonly parts: readonly { readonly size: number; columns(): Int32Array }[];
  /** For each part, the border's nodes that it touches, in rising order. */
  readonly rims: readonly Int32Array[];
}

/** Every rank works on the whole border, so more parts would gain little. */
const PART = { fewestColumns: 16_000, most: 16 };
/** Lines a i + b j = constant. Diagonals come first, since they leave less fill for the same length. */
const DIRECTIONS = [[1, 1], [1, -1], [1, 0], [0, 1]] as const; // prettier-ignore

type Direction = (typeof DIRECTIONS)[number];
/** Wet columns of row j, from i = `from` up to but not including `to`. */
type Stretch = readonly [j: number, from: number, to: number];

function stretchesOf({ nx, ny, cells }: Plane): Stretch[] {
  const stretches: Stretch[] = [];
  for (let j = 0; j < ny; j++) {
    for (let from = 0, to = 0; from < nx; from = ++to) {
      while (to < nx && cells[to + nx * j] > 0) to++;
      if (to > from) stretches.push([j, from, to]);
    }
  }
  return stretches;
}

function countIn(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, stretch) => sum + stretch[2] - stretch[1], 0);
}

function columnsIn(stretches: readonly Stretch[], nx: number): Int32Array {
  const columns = new Int32Array(countIn(stretches));
  let n = 0;
  for (const [j, from, to] of stretches) for (let i = from; i < to; i++) columns[n++] = i + nx * j;
  return columns;
}

/** The value of a i + b j that halves the columns. */
function middleOf({ nx, ny }: Plane, stretches: readonly Stretch[], [a, b]: Direction): number {
  // How many more columns each line has than the one before.
  const rises = new Int32Array(nx + 2 * ny + 1);
  for (const [j, from, to] of stretches) {
    const lines = a === 0 ? 1 : to - from;
    rises[ny + a * from + b * j] += (to - from) / lines;
    rises[ny + a * from + b * j + lines] -= (to - from) / lines;
  }
  let line = 0;
  for (let onLine = 0, left = countIn(stretches) / 2; left > 0; left -= onLine) onLine += rises[line++];
  return line - 1 - ny;
}

/** The columns on both sides of that line, and on it. A periodic seam that might join the sides is cut too. */
function halve(
  plane: Plane,
  stretches: readonly Stretch[],
  direction: Direction,
): Record<'below' | 'above' | 'cut', Stretch[]> {
  const [{ nx, west, south }, [a, b]] = [plane, direction];
  const middle = middleOf(plane, stretches, direction);
  const [below, above, cut] = [[] as Stretch[], [] as Stretch[], [] as Stretch[]];
  const give = (side: Stretch[], j: number, from: number, to: number): unknown => to > from && side.push([j, from, to]);
  for (const [j, start, to] of stretches) {
    if (b !== 0 && j === 0 && south.subarray(start, to).some((coupling) => coupling > 0)) {
      cut.push([j, start, to]);
      continue;
    }
    const from = a !== 0 && start === 0 && west[nx * j] > 0 ? 1 : start;
    give(cut, j, start, from);
    if (a === 0) give(j < middle ? below : j > middle ? above : cut, j, from, to);
    else {
      const i = middle - b * j;
      give(below, j, from, Math.min(i, to));
      give(cut, j, Math.max(i, from), Math.min(i + 1, to));
      give(above, j, Math.max(i + 1, from), to);
    }
  }
  return { below, above, cut };
}

function rimsOf(plane: Plane, border: Int32Array, parts: readonly Stretch[][]): Int32Array[] {
  const { nx, ny } = plane;
  const partOf = new Int8Array(nx * ny).fill(-1);
  parts.forEach((stretches, part) =>
    stretches.forEach(([j, from, to]) => partOf.fill(part, from + nx * j, to + nx * j)),
  );
  const rims = parts.map((): number[] => []);
  const touch = (node: number, column: number, coupling: number): void => {
    if (coupling > 0 && partOf[column] >= 0 && rims[partOf[column]].at(-1) !== node) rims[partOf[column]].push(node);
  };
  border.forEach((at, node) => forEachNeighbour(plane, at, (column, coupling) => touch(node, column, coupling)));
  return rims.map((rim) => Int32Array.from(rim));
}

/** Into how many parts so many wet columns are cut: a power of 2. */
export function partsFor(columns: number): number {
  return Math.min(PART.most, 2 ** Math.floor(Math.log2(Math.max(1, columns / PART.fewestColumns))));
}

/** The plane alone decides, so the bits are the same on any threads and ranks. A small one is a single part. */
export function divide(plane: Plane): Division {
  const [parts, cuts, sizes, children] = [[] as Stretch[][], [] as Stretch[][], [] as number[], [] as number[]];
  const visit = (stretches: Stretch[], count: number): void => {
    if (count === 1) {
      parts.push(stretches);
      sizes.push(0);
      children.push(0);
      return;
    }
    const { below, above, cut } = DIRECTIONS.map((direction) => halve(plane, stretches, direction)).reduce(
      (best, other) => (countIn(other.cut) < countIn(best.cut) ? other : best),
    );
    visit(below, count / 2);
    visit(above, count / 2);
    cuts.push(cut);
    sizes.push(countIn(cut));
    children.push(2);
  };
  const wet = stretchesOf(plane);
  visit(wet, partsFor(countIn(wet)));
  const order = columnsIn(cuts.flat(), plane.nx);
  return {
    border: { order, independent: 0, sizes, children },
    parts: parts.map((stretches) => ({ size: countIn(stretches), columns: () => columnsIn(stretches, plane.nx) })),
    rims: rimsOf(plane, order, parts),
  };
}
