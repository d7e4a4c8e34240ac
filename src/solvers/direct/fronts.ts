import { withRoom } from '../routine.js';
import type { Dissection } from './dissection.js';
import type { Network } from './network.js';
import { panelLength, nextWidth } from './panels.js';

/** Where the factor is not zero, and the room that making it takes. */
export interface Fronts {
  /** For each separator in turn: its own nodes, the later ones that they come to touch, and the ground. */
  readonly rows: Int32Array;
  readonly starts: Int32Array;
  readonly panels: number;
  readonly numbers: number;
  /** Rows of the largest front. */
  readonly largest: number;
  /** The most numbers that wait for their parents at any time. */
  readonly stack: number;
}

/** Pairs that cover all rows but the ground. An odd one out is paired with the ground. */
export function pairsIn(rows: number): number {
  return rows >> 1;
}

export function triangleSize(rows: number): number {
  return (rows * (rows - 1)) / 2;
}

/**
 * The symbolic factorisation: a front touches what its own nodes touch, and what its children leave. If the leaves
 * stand for parts that are eliminated elsewhere, `rims` has the nodes that each touches.
 */
export function findFronts(
  network: Network,
  { independent, sizes, children }: Dissection,
  widths: readonly number[],
  rims: readonly Int32Array[] = [],
): Fronts {
  const { ground, found } = network;
  const starts = new Int32Array(sizes.length + 1);
  const seenIn = new Int32Array(ground + 1).fill(-1);
  const waiting: number[] = [];
  let rows = new Int32Array(8 * ground);
  let [end, first, panels, numbers, largest, stack, held, leaf] = [0, independent, 0, 0, 0, 0, 0, 0];
  for (let front = 0; front < sizes.length; front++) {
    rows = withRoom(rows, end + ground + 1);
    const last = first + sizes[front];
    for (let node = first; node < last; node++) seenIn[(rows[end++] = node)] = front;
    const rim = end;
    seenIn[ground] = front;
    if (children[front] === 0 && leaf < rims.length) for (const node of rims[leaf++]) rows[end++] = node;
    for (let n = 0; n < children[front]; n++) {
      const child = waiting.pop()!;
      const from = starts[child] + sizes[child];
      for (let at = from; at < starts[child + 1]; at++) {
        if (seenIn[rows[at]] !== front) seenIn[(rows[end++] = rows[at])] = front;
      }
      held -= triangleSize(starts[child + 1] - from);
    }
    for (let node = first; node < last; node++) {
      for (let n = network.collect(node) - 1; n >= 0; n--) {
        if (seenIn[found.ends[n]] !== front) seenIn[(rows[end++] = found.ends[n])] = front;
      }
    }
    rows.subarray(rim, end).sort();
    rows[end++] = ground;
    const left = first < network.own ? rim : starts[front];
    for (let at = starts[front], width; at < left; at += width, panels++) {
      width = nextWidth(widths, left - at);
      numbers += panelLength(width, pairsIn(end - at - width));
    }
    held += triangleSize(end - left);
    stack = Math.max(stack, held);
    largest = Math.max(largest, end - starts[front]);
    starts[front + 1] = end;
    waiting.push(front);
    first = last;
  }
  return { rows: rows.subarray(0, end), starts, panels, numbers, largest, stack };
}
