import { Graph, groupBy, X, Y, type Groups } from './graph.js';

/** How one level's graph maps to the next. */
export interface Coarsening {
  readonly graph: Graph;
  /** -1 for a node without neighbours, which relaxation solves exactly. */
  readonly parents: Int32Array;
  readonly children: Groups;
  /** The fine edges that make up each coarse one. */
  readonly parts: Groups;
  /** What the sum of those is multiplied by. */
  readonly scales: Float64Array;
}

/** An edge is strong for a node if it has this share of the node's largest weight. */
const STRONG = 0.45;

/**
 * Pairs nodes in x, and then the pairs in y, only across strong edges: so an aggregate never spans a wall, and
 * narrow cells merge along their short side alone. In open water the aggregates are regular blocks of 2 x 2.
 * Returns each node's representative.
 */
function aggregate({ nodes, edges, tails, heads, axes, ranks, weights }: Graph, depth: number): Int32Array {
  const roots = new Int32Array(nodes);
  const strongest = [new Float64Array(nodes), new Float64Array(nodes)];
  for (let node = 0; node < nodes; node++) roots[node] = node;
  for (let edge = 0; edge < edges; edge++) {
    const along = strongest[axes[edge]];
    along[tails[edge]] = Math.max(along[tails[edge]], weights[edge]);
    along[heads[edge]] = Math.max(along[heads[edge]], weights[edge]);
  }
  const merged = new Uint8Array(nodes);
  const find = (node: number): number => (roots[node] === node ? node : (roots[node] = find(roots[node])));
  const isStrong = (edge: number, node: number): boolean =>
    weights[edge] >= STRONG * Math.max(strongest[X][node], strongest[Y][node]);
  const merge = (a: number, b: number): void => {
    roots[a] = b;
    merged[b] = 1;
    strongest[X][b] = Math.max(strongest[X][a], strongest[X][b]);
    strongest[Y][b] = Math.max(strongest[Y][a], strongest[Y][b]);
  };
  for (const axis of [X, Y]) {
    merged.fill(0);
    for (let rank = 0; rank <= depth; rank++) {
      for (let edge = 0; edge < edges; edge++) {
        if (axes[edge] !== axis || ranks[edge] !== rank) continue;
        const a = find(tails[edge]);
        const b = find(heads[edge]);
        if (a !== b && !merged[a] && !merged[b] && (isStrong(edge, a) || isStrong(edge, b))) merge(b, a);
      }
    }
    // A node left over joins a neighbour. It breaks the regular pattern only if it cannot grow the other way.
    const across = strongest[1 - axis];
    const joins = (edge: number, node: number): boolean =>
      !merged[node] && isStrong(edge, node) && (ranks[edge] <= depth || across[node] < STRONG * weights[edge]);
    for (let edge = 0; edge < edges; edge++) {
      if (axes[edge] !== axis) continue;
      const a = find(tails[edge]);
      const b = find(heads[edge]);
      if (a === b) continue;
      if (joins(edge, a)) merge(a, b);
      else if (joins(edge, b)) merge(b, a);
    }
  }
  for (let node = 0; node < nodes; node++) find(node);
  return roots;
}

/** `depth` counts the levels above this one. `incident` lists the edges of each node. */
export function coarsen(fine: Graph, incident: Groups, depth: number): Coarsening {
  const { nodes, edges, tails, heads, axes, ranks, weights } = fine;
  const roots = aggregate(fine, depth);
  const [parents, origins] = [new Int32Array(nodes).fill(-1), new Int32Array(nodes)];
  let count = 0;
  for (let node = 0; node < nodes; node++) {
    if (incident.starts[node] === incident.starts[node + 1]) continue;
    if (parents[roots[node]] < 0) origins[(parents[roots[node]] = count++)] = fine.origins[node];
    parents[node] = parents[roots[node]];
  }
  const graph = new Graph(origins.slice(0, count), edges);
  const children = groupBy(count, nodes, parents);
  const coarseEdges = new Int32Array(edges).fill(-1);
  const inner = new Float64Array(2 * count);
  for (let head = 0; head < count; head++) {
    const first = graph.edges;
    for (let child = children.starts[head]; child < children.starts[head + 1]; child++) {
      const node = children.members[child];
      for (let at = incident.starts[node]; at < incident.starts[node + 1]; at++) {
        const edge = incident.members[at];
        if (heads[edge] !== node) continue;
        const tail = parents[tails[edge]];
        if (tail === head) {
          inner[2 * head + axes[edge]] += weights[edge];
          continue;
        }
        let coarse = first;
        while (coarse < graph.edges && (graph.tails[coarse] !== tail || graph.axes[coarse] !== axes[edge])) coarse++;
        if (coarse === graph.edges) graph.add(tail, head, axes[edge], ranks[edge], 0);
        graph.weights[coarse] += weights[edge];
        graph.ranks[coarse] = Math.min(graph.ranks[coarse], ranks[edge]);
        coarseEdges[edge] = coarse;
      }
    }
  }
  const scales = addInnerResistance(graph, inner);
  return { graph, parents, children, parts: groupBy(graph.edges, edges, coarseEdges), scales };
}

/**
 * From centre to centre, a flow crosses half of each aggregate as well as the faces between them. The three
 * resistances add: that halves the coupling in open water, and leaves a narrow strait nearly as it was.
 */
function addInnerResistance({ edges, tails, heads, axes, weights }: Graph, inner: Float64Array): Float64Array {
  const scales = new Float64Array(edges);
  const share = (edge: number, node: number): number => {
    const within = inner[2 * node + axes[edge]];
    return within > 0 ? 0.5 * Math.min(1, weights[edge] / within) : 0;
  };
  for (let edge = 0; edge < edges; edge++) {
    scales[edge] = 1 / (1 + share(edge, tails[edge]) + share(edge, heads[edge]));
    weights[edge] *= scales[edge];
  }
  return scales;
}
