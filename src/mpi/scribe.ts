import type { Rows } from '../stencil/position.js';
import type { Tile } from '../stencil/tile.js';
import type { Variable } from '../stencil/variable.js';
import { announce } from './agreement.js';

/** A variable, or a copy of its memory. */
interface Offer {
  readonly variable: Variable;
  readonly data: Float64Array;
}

const DONE = -1;
const NOTHING = new Float64Array(0);

/** Rank 0 writes the files. The other ranks meanwhile send it the rows that it asks for, straight from their memory. */
export class Scribe {
  private readonly offers: Offer[] = [];
  private inbox = NOTHING;

  constructor(private readonly tile: Tile) {}

  /** Gives a reader of any rows, for rank 0 to call within `write`. All ranks make the same offers in the same order. */
  offer(variable: Variable, data = variable.data): (rows: Rows, spare?: Float64Array) => Float64Array {
    const index = this.offers.push({ variable, data }) - 1;
    return (rows, spare) => {
      announce(this.tile.communicator, [index, rows.first, rows.count]);
      return this.collect(this.offers[index], rows, spare);
    };
  }

  /** All ranks call this. Only rank 0 acts, and only once all have arrived, so that a failed rank costs no file. */
  async write(action: () => unknown): Promise<void> {
    const { communicator, rows: own } = this.tile;
    const meet = (): number[] => announce(communicator, [DONE, 0, 0]);
    meet();
    if (communicator.rank === 0) {
      await action();
      meet();
      return;
    }
    for (;;) {
      const [index, first, count] = meet();
      if (index === DONE) return;
      for (let j = Math.max(first, own.first); j < Math.min(first + count, own.first + own.count); j++) {
        communicator.exchange(rowOf(this.offers[index], j - own.first), 0, NOTHING, 0);
      }
    }
  }

  /** x fastest, then y, then level. */
  private collect(offer: Offer, { first, count }: Rows, spare?: Float64Array): Float64Array {
    const [{ nx, partition, communicator }, { variable }] = [this.tile, offer];
    const values = spare ?? new Float64Array(nx * count * variable.levels);
    const { length } = rowOf(offer, 0);
    if (this.inbox.length < length) this.inbox = new Float64Array(length);
    for (let j = 0, owner = 0; j < count; j++) {
      while (partition[owner + 1] <= first + j) owner++;
      const row = owner === 0 ? rowOf(offer, first + j) : this.inbox.subarray(0, length);
      if (owner > 0) communicator.exchange(NOTHING, owner, row, owner);
      for (let k = 0; k < variable.levels; k++) {
        const at = variable.index(0, 0, k) - variable.index(0, 0, 0);
        for (let i = 0, to = nx * (j + count * k); i < nx; i++) values[to + i] = row[at + i];
      }
    }
    return values;
  }
}

/** One of the rank's own rows with all its levels, which lie together. */
function rowOf({ variable, data }: Offer, j: number): Float64Array {
  return data.subarray(variable.index(0, j, 0), variable.index(variable.tile.nx, j, variable.levels - 1));
}
