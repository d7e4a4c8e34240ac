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

/** A second body for each loop doubles the time to compile it, which a small grid never earns back. */
const MIN_CELLS = 20_000;
const MIN_SHARE = 0.3;
const VECTOR_BYTES = 16;

/**
 * The cells in which some fixed fields are all 1, as the open fractions are away from land. There a kernel runs a
 * second body, from which those loads, masks and divisions have been folded away. Which body a cell gets depends on
 * the full domain alone, never on threads or ranks.
 */
export class PlainCells {
  readonly sources: ReadonlySet<Source>;
  private readonly spans: () => LevelSpans;
  private readonly worthwhile: () => boolean;
  private readonly tables = new Map<string, number>();

  constructor(
    private readonly tile: Tile,
    loads: readonly Expr[],
    spans: () => LevelSpans,
  ) {
    this.sources = new Set(loads.flatMap(({ operation }) => (operation.kind === 'load' ? [operation.source] : [])));
    this.spans = once(spans);
    const cells = tile.nx * tile.ny * tile.nr;
    this.worthwhile = once(() => {
      if (cells < MIN_CELLS) return false;
      const { first, end } = this.spans();
      return end.reduce((sum, last, n) => sum + Math.max(0, last - first[n]), 0) >= MIN_SHARE * cells;
    });
  }

  /**
   * The address of the runs for a body with these nodes, if a second body would gain anything. The table has one
   * 32-bit address for each row and level. There lie the lengths of its runs in bytes: general, plain, general, ...
   */
  runsFor(nodes: Iterable<Node>): number | undefined {
    const offsets = [...nodes].flatMap((node) =>
      node.op === 'load' && this.sources.has(node.source) ? [node.offset] : [],
    );
    if (offsets.length === 0 || !this.worthwhile()) return undefined;
    // Nearly every stencil reaches one cell, so shorter ones share its table.
    const across = Math.max(1, ...offsets.map(([di, dj]) => Math.max(Math.abs(di), Math.abs(dj))));
    const down = Math.max(1, ...offsets.map(([, , dk]) => Math.abs(dk)));
    const key = `${across} ${down}`;
    if (!this.tables.has(key)) this.tables.set(key, this.tabulate(across, down));
    return this.tables.get(key);
  }

  /** For each vector of a row, the levels at which everything within reach is plain. */
  private vectorSpans(row: number, across: number, down: number): LevelSpans {
    const { nx, ny, nr } = this.tile;
    const columns = this.spans();
    const [first, end] = [new Int32Array(Math.ceil(nx / 2)), new Int32Array(Math.ceil(nx / 2))];
    for (let vector = 0; vector < first.length; vector++) {
      let [from, to] = [0, nr];
      for (let j = row - across; j <= row + across; j++) {
        for (let i = 2 * vector - across; i <= 2 * vector + 1 + across; i++) {
          const n = wrap(i, nx) + nx * wrap(j, ny);
          from = Math.max(from, columns.first[n]);
          to = Math.min(to, columns.end[n]);
        }
      }
      first[vector] = from === 0 ? 0 : from + down;
      end[vector] = to === nr ? nr : to - down;
    }
    return { first, end };
  }

  private tabulate(across: number, down: number): number {
    const { machine, rows, nr } = this.tile;
    const [starts, lengths] = [[] as number[], [] as number[]];
    for (let j = 0; j < rows.count; j++) {
      const { first, end } = this.vectorSpans(rows.first + j, across, down);
      for (let k = 0; k < nr; k++) {
        starts.push(lengths.length);
        for (let vector = 0, plain = false; vector < first.length || plain; plain = !plain) {
          const from = vector;
          while (vector < first.length && (k >= first[vector] && k < end[vector]) === plain) vector++;
          lengths.push(VECTOR_BYTES * (vector - from));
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
