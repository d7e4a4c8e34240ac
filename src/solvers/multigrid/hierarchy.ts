import { anywhere } from '../../stencil/expression.js';
import type { Tile } from '../../stencil/tile.js';
import type { Variable } from '../../stencil/variable.js';
import { evaluateInto, type Plane } from '../operator.js';
import type { Coefficients } from '../problem.js';
import { coarsen, type Coarsening } from './aggregation.js';
import { Profiles, type ColumnLayout } from './columns.js';
import { colour, finestGraph, groupBy, MAX_COLOURS, X, Y, type Graph, type Groups } from './graph.js';
import { countBelow, Ownership } from './ownership.js';

/** The horizontal shape of a level, which every rank knows in full. */
export interface Level {
  readonly graph: Graph;
  /** The edges of each node. */
  readonly incident: Groups;
  readonly colours: Int32Array;
  /** Absent on the coarsest level, where each basin is a single column. */
  readonly coarsening?: Coarsening;
  readonly nodes: Ownership;
  readonly edges: Ownership;
  /** The order in memory of this rank's nodes: by colour, so that a sweep reads one unbroken stream. */
  readonly slots: Int32Array;
}

/** The operator on a level, for the nodes and edges that this rank needs. */
export interface LevelOperator {
  readonly mass: Profiles;
  readonly vertical: Profiles;
  readonly couplings: Profiles;
}

/** The levels, finest first. They depend on the whole domain only, and a node belongs to the rank of its first cell. */
export function buildLevels(plane: Plane, { nx, partition, communicator }: Tile): Level[] {
  const levels: Level[] = [];
  const rankOfRow = partition.slice(1).flatMap((end, rank) => new Array<number>(end - partition[rank]).fill(rank));
  const rankOf = ({ origins }: Graph, node: number): number => rankOfRow[Math.floor(origins[node] / nx)];
  let wanted = new Set<number>();
  for (let graph: Graph | undefined = finestGraph(plane); graph; graph = levels.at(-1)!.coarsening?.graph) {
    const { tails, heads, origins, edges: count }: Graph = graph;
    const incident = groupBy(graph.nodes, count, tails, heads);
    const coarsening = count > 0 ? coarsen(graph, incident, levels.length) : undefined;

    // An edge is used by the ranks of its ends and of their parents.
    const [published, publishedEdges] = [wanted, [] as number[]];
    wanted = new Set();
    for (let edge = 0; edge < count && coarsening && communicator.size > 1; edge++) {
      const [tail, head] = [tails[edge], heads[edge]];
      const [a, b, rank] = [coarsening.parents[tail], coarsening.parents[head], rankOf(graph, head)];
      if (rankOf(graph, tail) === rank && rankOf(coarsening.graph, a) === rank && rankOf(coarsening.graph, b) === rank)
        continue;
      published.add(tail).add(head);
      wanted.add(a).add(b);
      publishedEdges.push(edge);
    }
    const starts = partition.map((row) => countBelow(origins, nx * row));
    const edgeStarts = starts.map((node) => countBelow(heads, node, count));
    const nodes = new Ownership(
      communicator,
      starts,
      [...published].sort((a, b) => a - b),
    );
    const edges = new Ownership(communicator, edgeStarts, publishedEdges);
    const colours = colour(graph, incident);
    const slots = new Int32Array(nodes.end - nodes.first);
    groupBy(MAX_COLOURS, slots.length, colours.subarray(nodes.first)).members.forEach((n, slot) => (slots[n] = slot));
    levels.push({ graph, incident, colours, coarsening, nodes, edges, slots });
  }
  return levels;
}

/** Evaluates the model's coefficients one at a time, in a scratch field. */
export function finestOperator(
  { graph, nodes, edges }: Level,
  coefficients: Coefficients,
  scratch: Variable<'c'>,
  layout: ColumnLayout,
): LevelOperator {
  const { nx, rows, stride } = scratch.tile;
  const places = Int32Array.from({ length: layout.levels }, (_, k) => layout.placeOf(k));
  const { data } = scratch;
  const copy = (profiles: Profiles, index: number, node: number): void => {
    const [{ draft }, origin] = [profiles, graph.origins[node]];
    const first = scratch.index(origin % nx, Math.floor(origin / nx) - rows.first, 0);
    for (let k = 0; k < places.length; k++) draft[places[k]] = data[first + stride * k];
    profiles.keep(index);
  };
  const [mass, vertical] = [coefficients.mass, coefficients.vertical].map((value) => {
    const profiles = new Profiles(graph.nodes, layout.length);
    evaluateInto(scratch, value ?? anywhere(0));
    for (let node = nodes.first; node < nodes.end; node++) copy(profiles, node, node);
    return nodes.complete(profiles);
  });
  const couplings = new Profiles(graph.edges, layout.length);
  for (const axis of [X, Y]) {
    evaluateInto(scratch, axis === X ? coefficients.west : coefficients.south);
    for (let edge = edges.first; edge < edges.end; edge++) {
      if (graph.axes[edge] === axis) copy(couplings, edge, graph.heads[edge]);
    }
  }
  return { mass, vertical, couplings: edges.complete(couplings) };
}

/** Only the horizontal is coarsened, so each level of a coarse column is the sum over its parts. */
export function coarseOperator(fine: LevelOperator, coarsening: Coarsening, { nodes, edges }: Level): LevelOperator {
  const { graph, children, parts, scales } = coarsening;
  const sum = (from: Profiles, count: number, owned: Ownership, groups: Groups, factors?: Float64Array): Profiles => {
    const profiles = new Profiles(count, from.length);
    for (let index = owned.first; index < owned.end; index++) {
      profiles.draft.fill(0);
      for (let at = groups.starts[index]; at < groups.starts[index + 1]; at++) {
        from.addTo(profiles.draft, groups.members[at], factors?.[index]);
      }
      profiles.keep(index);
    }
    return owned.complete(profiles);
  };
  return {
    mass: sum(fine.mass, graph.nodes, nodes, children),
    vertical: sum(fine.vertical, graph.nodes, nodes, children),
    couplings: sum(fine.couplings, graph.edges, edges, parts, scales),
  };
}

/** The factor of each column's tridiagonal block. */
export function factorColumns(
  { graph, incident, nodes }: Level,
  operator: LevelOperator,
  layout: ColumnLayout,
): Profiles {
  const factors = new Profiles(graph.nodes, layout.factorLength);
  const [excess, vertical] = [new Float64Array(layout.length), new Float64Array(layout.length)];
  for (let node = nodes.first; node < nodes.end; node++) {
    operator.mass.addTo(excess.fill(0), node);
    operator.vertical.addTo(vertical.fill(0), node);
    for (let at = incident.starts[node]; at < incident.starts[node + 1]; at++) {
      operator.couplings.addTo(excess, incident.members[at]);
    }
    layout.factor(excess, vertical, factors.draft);
    factors.keep(node);
  }
  return factors;
}
