import type { Plane } from '../operator.js';

export const [X, Y] = [0, 1];
/** One for each bit of a word. A flat graph takes four or five. */
export const MAX_COLOURS = 32;

/**
 * One level's columns and the faces between them, for the whole domain. Nodes are in the order of their first cells,
 * and edges in the order of their heads, so the nodes and edges of a rank are each one stretch.
 */
export class Graph {
  edges = 0;
  /** An edge runs east or north, from its tail to its head. */
  readonly tails: Int32Array;
  readonly heads: Int32Array;
  readonly axes: Uint8Array;
  /** The level at which a regular coarsening by twos would close this face. */
  readonly ranks: Uint8Array;
  /** The coupling, summed over depth. */
  readonly weights: Float64Array;

  /** `origins` gives each node's first column on the model's grid. */
  constructor(
    readonly origins: Int32Array,
    capacity: number,
  ) {
    [this.tails, this.heads] = [new Int32Array(capacity), new Int32Array(capacity)];
    [this.axes, this.ranks] = [new Uint8Array(capacity), new Uint8Array(capacity)];
    this.weights = new Float64Array(capacity);
  }

  get nodes(): number {
    return this.origins.length;
  }

  add(tail: number, head: number, axis: number, rank: number, weight: number): number {
    const edge = this.edges++;
    this.tails[edge] = tail;
    this.heads[edge] = head;
    this.axes[edge] = axis;
    this.ranks[edge] = rank;
    this.weights[edge] = weight;
    return edge;
  }
}

/** The number of times that 2 divides a face's index. The periodic seam closes last. */
function faceRank(index: number, size: number): number {
  return index === 0 ? 32 - Math.clz32(size - 1) : 31 - Math.clz32(index & -index);
}

export function finestGraph({ nx, ny, west, south, cells }: Plane): Graph {
  const [nodeOf, origins] = [new Int32Array(nx * ny), new Int32Array(nx * ny)];
  let nodes = 0;
  for (let at = 0; at < nx * ny; at++) if (cells[at] > 0) origins[(nodeOf[at] = nodes++)] = at;
  const graph = new Graph(origins.subarray(0, nodes), 2 * nodes);
  for (let node = 0; node < nodes; node++) {
    const at = origins[node];
    const i = at % nx;
    const j = (at - i) / nx;
    if (west[at] > 0) graph.add(nodeOf[i > 0 ? at - 1 : at + nx - 1], node, X, faceRank(i, nx), west[at]);
    if (south[at] > 0) graph.add(nodeOf[j > 0 ? at - nx : at + nx * (ny - 1)], node, Y, faceRank(j, ny), south[at]);
  }
  return graph;
}

/** The members of group g, in rising order, are `members[starts[g] .. starts[g + 1]]`. */
export interface Groups {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

/** Groups the numbers below `length` by each of the keys. A negative key puts a number in no group. */
export function groupBy(groups: number, length: number, ...keys: Int32Array[]): Groups {
  const starts = new Int32Array(groups + 2);
  for (const key of keys) for (let n = 0; n < length; n++) if (key[n] >= 0) starts[key[n] + 2]++;
  for (let group = 2; group < starts.length; group++) starts[group] += starts[group - 1];
  const members = new Int32Array(starts[groups + 1]);
  for (let n = 0; n < length; n++) {
    for (let k = 0; k < keys.length; k++) if (keys[k][n] >= 0) members[starts[keys[k][n] + 1]++] = n;
  }
  return { starts, members };
}

/** Colours such that no neighbours share one. Spreading outward from a seed finds red and black where they suffice. */
export function colour({ nodes, tails, heads }: Graph, { starts, members }: Groups): Int32Array {
  const [unseen, queued] = [-1, -2];
  const colours = new Int32Array(nodes).fill(unseen);
  const queue = new Int32Array(nodes);
  for (let seed = 0, next = 0, end = 0; seed < nodes; seed++) {
    if (colours[seed] === unseen) queue[end++] = seed;
    for (; next < end; next++) {
      const node = queue[next];
      let taken = 0;
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const other = tails[members[at]] + heads[members[at]] - node;
        if (colours[other] >= 0) taken |= 1 << colours[other];
        else if (colours[other] === unseen) colours[(queue[end++] = other)] = queued;
      }
      colours[node] = 31 - Math.clz32(~taken & (taken + 1));
    }
  }
  return colours;
}
