import { anywhere, type Expr } from './expression.js';
import type { Node } from './graph.js';
import { levelBands, lower, type Assumption, type Band } from './lower.js';
import { add, ifPositive } from './operators.js';
import type { Storage } from './source.js';
import { CELL_KINDS } from './terrain.js';
import type { Tile } from './tile.js';
import type { Target, Variable } from './variable.js';

export interface Assignment {
  readonly target: Target;
  readonly value: Expr;
  /** The target has no levels, and receives the sum over them. */
  readonly summed: boolean;
}

/** One pass over the cells of a row. Its assignments take place together: each sees the cell's old values. */
export interface Loop {
  readonly assign?: readonly Assignment[];
  /** From the last level to the first. A recurrence reads its own result on the level just done. */
  readonly backward?: boolean;
  /** Only the first level, for fields without levels. The default if the loop assigns only to such fields. */
  readonly surface?: boolean;
  /** Totals over the whole domain, land included. They appear in `Kernel.results`, sums before maxima. */
  readonly sums?: readonly Expr[];
  readonly maxima?: readonly Expr[];
}

/** The arithmetic of an inner loop. */
export interface Body {
  /** One for each target, and one for each reduction. */
  readonly values: readonly Node[];
  readonly totals: readonly Node[];
  /** All that those need, each after its arguments. */
  readonly nodes: readonly Node[];
}

/** The work of one loop on one band of levels of one row. */
export interface Sweep {
  readonly band: Band;
  readonly backward: boolean;
  readonly targets: readonly Storage[];
  /** Each folds its values into the row's entry of a table; `fresh` starts that entry anew. */
  readonly reductions: readonly { readonly op: 'add' | 'max'; readonly address: number }[];
  readonly fresh: boolean;
  /** The general body alone; or one for each kind of cell, with the address of the table that says where they serve. */
  readonly bodies: readonly Body[];
  readonly runs?: number;
}

export function isSurfaceLoop({ assign = [], surface }: Loop): boolean {
  return (
    surface ?? (assign.length > 0 && assign.every(({ target, summed }) => target.storage.shape === 'plane' && !summed))
  );
}

function reachable(roots: readonly Node[]): Node[] {
  const found = new Set<Node>();
  const visit = (node: Node): void => {
    if (found.has(node)) return;
    node.args.forEach(visit);
    found.add(node);
  };
  roots.forEach(visit);
  return [...found];
}

/** With an odd nx, the last vector of a row has one lane too many. It must not count in a total. */
function ownCells(tile: Tile, value: Expr, elsewhere: number): Expr {
  return tile.nx % 2 === 0 ? value : ifPositive(tile.inside, anywhere(value), elsewhere);
}

export function sweepsOf(tile: Tile, loop: Loop, tableAddress: number): Sweep[] {
  const { assign = [], sums = [], maxima = [], backward = false } = loop;
  const totals = [
    ...sums.map((value) => ownCells(tile, value, 0)),
    ...maxima.map((value) => ownCells(tile, value, -Infinity)),
  ];
  const reductions = totals.map((_, n) => ({
    op: n < sums.length ? ('add' as const) : ('max' as const),
    address: tableAddress + 8 * n,
  }));
  const summing = assign.some(({ summed }) => summed);
  if (summing && backward) throw new Error('A column sum runs from the first level.');
  const surface = isSurfaceLoop(loop);
  const bands = surface
    ? [[0, 0] as const]
    : levelBands([...assign.map(({ value }) => value), ...totals], tile.nr, summing);
  const targets = assign.map(({ target }) => target.storage);
  return (backward ? bands.toReversed() : bands).map((band, order) => {
    const values = assign.map(({ target, value, summed }) =>
      summed && order > 0 ? add(anywhere(target), anywhere(value)) : value,
    );
    const body = (assumed?: Assumption): Body => {
      const roots = lower([...values, ...totals], band, tile.nr, assumed);
      return { values: roots.slice(0, values.length), totals: roots.slice(values.length), nodes: reachable(roots) };
    };
    const general = body();
    const { terrain } = tile;
    const runs = surface ? undefined : terrain?.runsFor(general.nodes);
    const others =
      runs === undefined ? [] : CELL_KINDS.slice(1).map((kind) => body({ kind, sources: terrain!.sources }));
    return { band, backward, targets, reductions, fresh: order === 0, bodies: [general, ...others], runs };
  });
}

/** The variables read in other rows. Refuses a kernel whose result would depend on the order of rows or cells. */
export function checkedNeighbours(sweeps: readonly Sweep[]): Variable[] {
  const written = new Set(sweeps.flatMap(({ targets }) => targets));
  const neighbours = new Set<Variable>();
  for (const { bodies, targets } of sweeps) {
    for (const node of bodies[0].nodes) {
      if (node.op !== 'load') continue;
      const [storage, [di, dj]] = [node.source.storage(), node.offset];
      const races = dj !== 0 ? written.has(storage) : di !== 0 && targets.includes(storage);
      if (races || (storage.shape === 'slab' && (di !== 0 || dj !== 0))) {
        throw new Error(`A kernel reads ${node.source.symbol} in a neighbouring column while it writes it.`);
      }
      if (dj !== 0 && node.source.variable) neighbours.add(node.source.variable);
    }
  }
  return [...neighbours];
}
