import { inBlocks } from '../stencil/blocks.js';
import type { Transfer } from '../stencil/communicator.js';
import type { Rows } from '../stencil/position.js';
import type { Tile } from '../stencil/tile.js';
import { copy, type Variable } from '../stencil/variable.js';
import { announce } from './agreement.js';

/** A variable, or a copy of its memory. */
export interface Offer {
  readonly variable: Variable;
  readonly data: Float64Array;
}

type ReadRows = (rows: Rows, spare?: Float64Array) => Float64Array;

const DONE = -1;
const NOTHING = new Float64Array(0);

/** Copies `count` rows as they lie in memory into levels of `height` rows, without their halos. */
function byLevel(
  rows: Float64Array,
  count: number,
  to: Float64Array,
  height: number,
  { tile, levels }: Variable,
): void {
  const { nx, stride } = tile;
  for (let j = 0; j < count; j++) {
    for (let k = 0; k < levels; k++) copy(rows, stride * (k + levels * j), to, nx * (j + height * k), nx);
  }
}

/**
 * Each file has one writer, which is safe on any shared file system. The other ranks meanwhile send it the rows that
 * it needs, straight from their memory.
 */
export class Scribe {
  private readonly offers: Offer[] = [];
  private inbox = NOTHING;

  constructor(private readonly tile: Tile) {}

  /** Gives a reader of any rows, for rank 0 to call within `write`. All ranks make the same offers in the same order. */
  offer(variable: Variable): ReadRows {
    const index = this.offers.push({ variable, data: variable.data }) - 1;
    return (rows, spare) => {
      announce(this.tile.communicator, [index, rows.first, rows.count]);
      return this.deal([this.offers[index]], rows, spare);
    };
  }

  /** All ranks call this. Only rank 0 acts, and only once all have arrived, so that a failed rank costs no file. */
  async write(action: () => unknown): Promise<void> {
    this.meet();
    if (this.tile.communicator.rank === 0) {
      await action();
      this.meet();
      return;
    }
    for (;;) {
      const [index, first, count] = this.meet();
      if (index === DONE) return;
      this.deal([this.offers[index]], { first, count });
    }
  }

  /** All ranks call this, and share the files among them. `write` must read its field once, with `inBlocks`. */
  writeEach<File extends Offer>(files: readonly File[], write: (file: File, readRows: ReadRows) => unknown): void {
    const { nx, ny, communicator } = this.tile;
    this.meet();
    for (const levels of new Set(files.map(({ variable }) => variable.levels))) {
      const alike = files.filter(({ variable }) => variable.levels === levels);
      for (let first = 0; first < alike.length; first += communicator.size) {
        const round = alike.slice(first, first + communicator.size);
        const readRows: ReadRows = (rows, spare) => this.deal(round, rows, spare);
        if (communicator.rank < round.length) write(round[communicator.rank], readRows);
        else inBlocks({ first: 0, count: ny }, nx * levels, readRows);
      }
    }
    this.meet();
  }

  private meet(): number[] {
    return announce(this.tile.communicator, [DONE, 0, 0]);
  }

  /** All ranks call this. Rank n gets these rows of offer n, if there is one: x fastest, then y, then level. */
  private deal(offers: readonly Offer[], rows: Rows, spare?: Float64Array): Float64Array {
    const { nx, stride, partition, communicator } = this.tile;
    const [{ rank, size }, { levels }] = [communicator, offers[0].variable];
    const starts = partition.map((row) => Math.min(Math.max(row - rows.first, 0), rows.count));
    const [slab, gets, gives] = [stride * levels, rank < offers.length, starts[rank] < starts[rank + 1]];
    const ownRows = ({ variable, data }: Offer): Float64Array => {
      const [from, to] = [rank, rank + 1].map((n) => variable.index(0, rows.first + starts[n] - partition[rank], 0));
      return gives ? data.subarray(from, to) : NOTHING;
    };
    if (gets && size > 1 && this.inbox.length < slab * rows.count) this.inbox = new Float64Array(slab * rows.count);
    const rowsOf = (owner: number): Float64Array =>
      owner === rank ? ownRows(offers[rank]) : this.inbox.subarray(slab * starts[owner], slab * starts[owner + 1]);
    const transfers: Transfer[] = [];
    for (let peer = 0; peer < size; peer++) {
      const send = peer < offers.length ? ownRows(offers[peer]) : NOTHING;
      const receive = gets ? rowsOf(peer) : NOTHING;
      if (peer !== rank && send.length + receive.length > 0) transfers.push({ send, to: peer, receive, from: peer });
    }
    if (transfers.length > 0) communicator.exchange(transfers);
    if (!gets) return NOTHING;
    const values = spare ?? new Float64Array(nx * rows.count * levels);
    for (let owner = 0; owner < size; owner++) {
      byLevel(
        rowsOf(owner),
        starts[owner + 1] - starts[owner],
        values.subarray(nx * starts[owner]),
        rows.count,
        offers[0].variable,
      );
    }
    return values;
  }
}
