import type { Expr } from './expression.js';
import type { Node } from './graph.js';
import { wrap } from './position.js';
import { once, type Source } from './source.js';
import type { Tile } from './tile.js';

/** For each column of the full domain, x fastest: the levels from `first` up to but not including `end`. */
export interface LevelSpans {
  readonly first: Int32Array;
  readonly end: Int32Array;
}

/** Where the fixed fields of a terrain are all 1, and outside of which they are all 0. */
export type TerrainMap = Readonly<Record<'whole' | 'open', LevelSpans>>;

/** A plain cell sees only ones within its stencil. A closed cell has only zeros of its own. */
export const CELL_KINDS = ['general', 'plain', 'closed'] as const;
export type CellKind = (typeof CELL_KINDS)[number];

/** More bodies for each loop take more time to compile, which a small grid never earns back. */
const MIN_CELLS = 20_000;
const MAX_GENERAL_SHARE = 0.7;
const VECTOR_BYTES = 16;
const [GENERAL, PLAIN, CLOSED] = CELL_KINDS.keys();

function cellsIn({ first, end }: LevelSpans): number {
  return end.reduce((sum, last, n) => sum + Math.max(0, last - first[n]), 0);
}

/**
 * Fixed fields that are 1 or 0 nearly everywhere, as the open fractions are. A kernel has one body for each kind of
 * cell. That for plain cells lacks those loads, masks and divisions, and that for closed cells nearly everything.
 * Which body a cell gets depends on the full domain alone, never on threads or ranks.
 */
export class Terrain {
  readonly sources: ReadonlySet<Source>;
  private readonly map: () => TerrainMap;
  private readonly worthwhile: () => boolean;
  private readonly tables = new Map<string, number>();

  constructor(
    private readonly tile: Tile,
    loads: readonly Expr[],
    map: () => TerrainMap,
  ) {
    this.sources = new Set(loads.flatMap(({ operation }) => (operation.kind === 'load' ? [operation.source] : [])));
    this.map = once(map);
    const cells = tile.nx * tile.ny * tile.nr;
    this.worthwhile = once(
      () => cells >= MIN_CELLS && cellsIn(this.map().open) - cellsIn(this.map().whole) <= MAX_GENERAL_SHARE * cells,
    );
  }

  /**
   * The address of the runs for a general body with these nodes, if other bodies would gain anything. The table has
   * one 32-bit address for each row and level. There lie the lengths of its runs in bytes, for each kind in turn.
   */
  runsFor(nodes: readonly Node[]): number | undefined {
    const offsets = nodes.flatMap((node) => (node.op === 'load' && this.sources.has(node.source) ? [node.offset] : []));
    if (offsets.length === 0 || !this.worthwhile()) return undefined;
    // Nearly every stencil reaches one cell, so shorter ones share its table.
    const across = Math.max(1, ...offsets.map(([di, dj]) => Math.max(Math.abs(di), Math.abs(dj))));
    const down = Math.max(1, ...offsets.map(([, , dk]) => Math.abs(dk)));
    const key = `${across} ${down}`;
    if (!this.tables.has(key)) this.tables.set(key, this.tabulate(across, down));
    return this.tables.get(key);
  }

  /** Fills in the kind of each vector of a row, level after level. */
  private classify(row: number, across: number, down: number, kinds: Uint8Array): void {
    const { nx, ny, nr } = this.tile;
    const { whole, open } = this.map();
    const vectors = kinds.length / nr;
    for (let vector = 0; vector < vectors; vector++) {
      let from = 0;
      let to = nr;
      for (let j = row - across; j <= row + across; j++) {
        for (let i = 2 * vector - across; i <= 2 * vector + 1 + across; i++) {
          const n = wrap(i, nx) + nx * wrap(j, ny);
          from = Math.max(from, whole.first[n]);
          to = Math.min(to, whole.end[n]);
        }
      }
      if (from > 0) from += down;
      if (to < nr) to -= down;
      const west = 2 * vector + nx * row;
      const east = wrap(2 * vector + 1, nx) + nx * row;
      for (let k = 0; k < nr; k++) {
        const isOpen = (k >= open.first[west] && k < open.end[west]) || (k >= open.first[east] && k < open.end[east]);
        kinds[vector + vectors * k] = k >= from && k < to ? PLAIN : isOpen ? GENERAL : CLOSED;
      }
    }
  }

  private tabulate(across: number, down: number): number {
    const { machine, rows, nx, nr } = this.tile;
    const vectors = Math.ceil(nx / 2);
    const [starts, lengths, kinds] = [[] as number[], [] as number[], new Uint8Array(vectors * nr)];
    for (let j = 0; j < rows.count; j++) {
      this.classify(rows.first + j, across, down, kinds);
      for (let at = 0, end = vectors; at < kinds.length; end += vectors) {
        starts.push(lengths.length);
        for (let kind = 0; at < end || kind > 0; kind = (kind + 1) % CELL_KINDS.length) {
          const from = at;
          while (at < end && kinds[at] === kind) at++;
          lengths.push(VECTOR_BYTES * (at - from));
        }
      }
    }
    const address = machine.reserve(4 * (starts.length + lengths.length));
    const table = new Uint32Array(machine.commit(), address, starts.length + lengths.length);
    table.set(starts.map((start) => address + 4 * (starts.length + start)));
    table.set(lengths, starts.length);
    return address;
  }
}
