import { inBlocks } from './blocks.js';
import type { Transfer } from './communicator.js';
import { Expr } from './expression.js';
import { HALO, staggerOf, wrap, type Position, type Rows } from './position.js';
import type { Storage } from './source.js';
import type { Tile } from './tile.js';

/** An expression that can be assigned to. */
export interface Target<P extends Position = never> extends Expr<P> {
  readonly storage: Storage;
}

/** A plain loop: on shared memory, `set` goes word by word through atomic loads, which is slower. */
export function copy(from: Float64Array, start: number, to: Float64Array, at: number, count: number): void {
  for (let n = 0; n < count; n++) to[at + n] = from[start + n];
}

/**
 * A field in a tile's memory, with halos. It is laid out x fastest, then level, then y: a row with all its levels
 * is one block, so column recurrences stay in the cache and a halo travels without packing.
 */
export class Variable<P extends Position = never> extends Expr<P> implements Target<P> {
  readonly storage: Storage & { address: number };
  readonly levels: number;
  private readonly start: number;
  /** Values in one row with all its levels. */
  private readonly slab: number;
  private view?: Float64Array;
  private halos?: readonly Transfer[];
  private haloIsFresh = true;
  /** A copy that equals the present content, if one has been made. */
  private kept?: Float64Array;

  constructor(
    readonly tile: Tile,
    symbol: string,
    readonly position: Position,
    readonly surface: boolean,
  ) {
    const source = { symbol, storage: (): Storage => this.storage, variable: undefined as Variable | undefined };
    super({ kind: 'load', source }, [], { ...staggerOf(position), ...(surface && { z: undefined }) });
    source.variable = this;
    this.levels = surface ? 1 : tile.nr;
    this.slab = tile.stride * this.levels;
    this.start = tile.machine.reserve(8 * this.slab * (tile.rows.count + 2 * HALO));
    this.storage = { shape: surface ? 'plane' : 'volume', address: this.start + 8 * this.index(0, 0, 0) };
  }

  /** The memory itself, halos included. Call `touch` after changing it. */
  get data(): Float64Array {
    return (this.view ??= this.tile.machine.view(this.start, this.slab * (this.tile.rows.count + 2 * HALO)));
  }

  /** Place in `data` of a cell; j counts from the tile's first row. */
  index(i: number, j: number, k: number): number {
    return HALO + i + this.tile.stride * k + this.slab * (j + HALO);
  }

  /** Notes that the tile's own rows have changed. Whoever changes a row also fills its ends. */
  touch(): void {
    this.haloIsFresh = false;
    this.kept = undefined;
  }

  /** Continues a row periodically into the halo in x. */
  fillEnds(j: number, k: number): void {
    const { data } = this;
    const { nx } = this.tile;
    const first = this.index(0, j, k);
    for (let n = 1; n <= HALO; n++) {
      data[first - n] = data[first + wrap(-n, nx)];
      data[first + nx + n - 1] = data[first + wrap(nx + n - 1, nx)];
    }
  }

  /** What brings the halo rows up to date from the tiles to the south and north, if the field has changed. The caller must do it. */
  takeHaloTransfers(): readonly Transfer[] {
    if (this.haloIsFresh) return [];
    this.haloIsFresh = true;
    return (this.halos ??= this.haloTransfers());
  }

  /** Sets the tile's own rows, or some of them: x fastest, then y, then level. */
  write(values: Float64Array, rows = this.tile.rows): void {
    const { data, levels } = this;
    const { nx } = this.tile;
    for (let row = 0; row < rows.count; row++) {
      const j = rows.first + row - this.tile.rows.first;
      for (let k = 0; k < levels; k++) {
        copy(values, nx * (row + rows.count * k), data, this.index(0, j, k), nx);
        this.fillEnds(j, k);
      }
    }
    this.touch();
  }

  /** Sets the tile's own rows from a function that gives a few at a time. */
  fill(readRows: (rows: Rows, spare: Float64Array) => Float64Array): void {
    inBlocks(this.tile.rows, this.tile.nx * this.levels, (rows, spare) => this.write(readRows(rows, spare), rows));
  }

  /** Rows of the full domain, from the memory or a copy of it: x fastest, then y, then level. All ranks must call. */
  read(rows: Rows = { first: 0, count: this.tile.ny }, data = this.data, spare?: Float64Array): Float64Array {
    const { nx, communicator, rows: own, partition } = this.tile;
    const values = spare ?? new Float64Array(nx * rows.count * this.levels);
    const within = (row: number): number => Math.min(Math.max(row - rows.first, 0), rows.count);
    const starts = partition.map((row) => nx * within(row));
    for (let k = 0; k < this.levels; k++) {
      const level = values.subarray(nx * rows.count * k, nx * rows.count * (k + 1));
      for (let j = within(own.first); j < within(own.first + own.count); j++) {
        copy(data, this.index(0, rows.first + j - own.first, k), level, nx * j, nx);
      }
      communicator.share(level, starts);
    }
    return values;
  }

  /** A copy that nobody may change. It is made only if the field has changed since the last one. */
  capture(): Float64Array {
    return (this.kept ??= this.data.slice());
  }

  restore(values: Float64Array): void {
    if (this.kept === values) return;
    this.data.set(values);
    this.touch();
    this.kept = values;
  }

  private haloTransfers(): Transfer[] {
    const { communicator, rows } = this.tile;
    const [south, north] = [-1, 1].map((step) => wrap(communicator.rank + step, communicator.size));
    const band = (row: number, count = HALO): Float64Array =>
      this.data.subarray(this.slab * row, this.slab * (row + count));
    if (rows.count < HALO) {
      // A domain of one row is all its own halo.
      const others = Array.from({ length: 2 * HALO }, (_, n) => band(n < HALO ? n : n + 1, 1));
      return others.map((receive) => ({ send: band(HALO, 1), to: 0, receive, from: 0 }));
    }
    return [
      { send: band(rows.count), to: north, receive: band(0), from: south },
      { send: band(HALO), to: south, receive: band(rows.count + HALO), from: north },
    ];
  }
}
