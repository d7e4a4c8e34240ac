import type { Plane } from '../operator.js';
import type { Dissection } from './dissection.js';

/** The first cuts of a dissection. They leave parts that threads and ranks can work on side by side. */
export interface Division {
  /** The columns on the cuts. Each leaf of its tree is empty, and stands for the next part. */
  readonly border: Dissection;
  /** The columns of each part, and the border's nodes that it touches, in rising order. */
  readonly parts: readonly Int32Array[];
  readonly rims: readonly Int32Array[];
}

/** Every rank works on the whole border, so more parts would gain little. */
const PART = { fewestColumns: 16_000, mostHalvings: 4 };
/** Lines a i + b j = constant. Diagonals come first, since they leave less fill for the same length. */
const DIRECTIONS = [[1, 1], [1, -1], [1, 0], [0, 1]] as const; // prettier-ignore
const [BELOW, ABOVE, ON_CUT] = [0, 1, 2];

/** Marks each column's side of the line that halves them, and counts each side. A periodic seam that would join the halves is cut too. */
function halve(plane: Plane, cells: Int32Array, [a, b]: readonly number[], sides: Uint8Array): number[] {
  const { nx, ny, west, south } = plane;
  const histogram = new Int32Array(nx + 2 * ny);
  const lineOf = (cell: number): number => ny + a * cell + (b - a * nx) * ((cell / nx) | 0);
  for (let n = 0; n < cells.length; n++) histogram[lineOf(cells[n])]++;
  let middle = 0;
  for (let passed = histogram[0]; 2 * passed < cells.length; passed += histogram[middle]) middle++;
  const counts = [0, 0, 0];
  for (let n = 0; n < cells.length; n++) {
    const cell = cells[n];
    const line = lineOf(cell);
    const onSeam = (a !== 0 && cell % nx === 0 && west[cell] > 0) || (b !== 0 && cell < nx && south[cell] > 0);
    counts[(sides[n] = onSeam || line === middle ? ON_CUT : line < middle ? BELOW : ABOVE)]++;
  }
  return counts;
}

/** The columns below the shortest cut, above it and on it. */
function split(plane: Plane, cells: Int32Array): Int32Array[] {
  let [best, trial] = [new Uint8Array(cells.length), new Uint8Array(cells.length)];
  let sizes = [0, 0, Infinity];
  for (const direction of DIRECTIONS) {
    const counts = halve(plane, cells, direction, trial);
    if (counts[ON_CUT] < sizes[ON_CUT]) [best, trial, sizes] = [trial, best, counts];
  }
  const [groups, filled] = [sizes.map((size) => new Int32Array(size)), [0, 0, 0]];
  for (let n = 0; n < cells.length; n++) groups[best[n]][filled[best[n]]++] = cells[n];
  return groups;
}

function rimsOf({ nx, ny, west, south }: Plane, border: Int32Array, parts: readonly Int32Array[]): Int32Array[] {
  const partOf = new Int8Array(nx * ny).fill(-1);
  parts.forEach((cells, part) => {
    for (let n = 0; n < cells.length; n++) partOf[cells[n]] = part;
  });
  const rims = parts.map((): number[] => []);
  const touch = (node: number, column: number, coupling: number): void => {
    if (coupling > 0 && partOf[column] >= 0 && rims[partOf[column]].at(-1) !== node) rims[partOf[column]].push(node);
  };
  border.forEach((at, node) => {
    const east = (at + 1) % nx === 0 ? at + 1 - nx : at + 1;
    const north = (at + nx) % (nx * ny);
    touch(node, east, west[east]);
    touch(node, north, south[north]);
    touch(node, at % nx === 0 ? at + nx - 1 : at - 1, west[at]);
    touch(node, at < nx ? at + nx * (ny - 1) : at - nx, south[at]);
  });
  return rims.map((rim) => Int32Array.from(rim));
}

/** The plane alone decides, so the bits are the same on any threads and ranks. A small one is a single part. */
export function divide(plane: Plane): Division {
  const wet = new Int32Array(plane.cells.length);
  let count = 0;
  for (let at = 0; at < wet.length; at++) if (plane.cells[at] > 0) wet[count++] = at;
  const [parts, onCuts, sizes, children] = [[] as Int32Array[], [] as number[], [] as number[], [] as number[]];
  const visit = (cells: Int32Array, halvings: number): void => {
    if (halvings < 1) {
      parts.push(cells);
      sizes.push(0);
      children.push(0);
      return;
    }
    const groups = split(plane, cells);
    visit(groups[BELOW], halvings - 1);
    visit(groups[ABOVE], halvings - 1);
    for (const cell of groups[ON_CUT]) onCuts.push(cell);
    sizes.push(groups[ON_CUT].length);
    children.push(2);
  };
  visit(wet.subarray(0, count), Math.min(PART.mostHalvings, Math.log2(count / PART.fewestColumns)));
  const order = Int32Array.from(onCuts);
  return { border: { order, independent: 0, sizes, children }, parts, rims: rimsOf(plane, order, parts) };
}
