import type { Communicator } from '../../stencil/communicator.js';
import type { Machine } from '../../stencil/machine.js';
import { reserveNumbers } from '../routine.js';
import type { Profiles } from './columns.js';

/** How many of the first `length` rising values are below `limit`. */
export function countBelow(values: ArrayLike<number>, limit: number, length = values.length): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The nodes or edges of a level, spread over the ranks. Those that another rank needs are published to all. */
export class Ownership {
  readonly first: number;
  readonly end: number;
  private readonly publishedStarts: number[];

  /** `starts` gives each rank's first, and then their number. */
  constructor(
    private readonly communicator: Communicator,
    starts: readonly number[],
    readonly published: readonly number[],
  ) {
    [this.first, this.end] = [starts[communicator.rank], starts[communicator.rank + 1]];
    this.publishedStarts = starts.map((start) => countBelow(published, start));
  }

  owns(index: number): boolean {
    return index >= this.first && index < this.end;
  }

  /** A function that fills `board` with all published columns, given a way to post one of this rank's. */
  publisher(board: Float64Array, length: number, post: (index: number, at: number) => void): () => void {
    const { communicator, published, publishedStarts } = this;
    const starts = publishedStarts.map((start) => start * length);
    const [from, to] = publishedStarts.slice(communicator.rank);
    return () => {
      if (published.length === 0) return;
      for (let n = from; n < to; n++) post(published[n], n * length);
      communicator.share(board, starts);
    };
  }

  /** Adds the profiles that other ranks publish. */
  complete(profiles: Profiles): Profiles {
    const { length, draft } = profiles;
    const board = new Float64Array(this.published.length * length);
    this.publisher(board, length, (index, at) => profiles.addTo(board.subarray(at), index))();
    this.published.forEach((index, n) => {
      if (this.owns(index)) return;
      draft.set(board.subarray(n * length, (n + 1) * length));
      profiles.keep(index);
    });
    return profiles;
  }
}

/** A column of values for each node of this rank, and copies of those that other ranks publish. */
export class SharedColumns {
  /** Brings the copies up to date. */
  readonly exchange: () => void;
  private readonly own: number;
  private readonly board: number;
  private readonly nodes: Ownership;
  private readonly slots: Int32Array;

  /** `slots` gives the order in memory of this rank's nodes. */
  constructor(
    machine: Machine,
    { nodes, slots }: { nodes: Ownership; slots: Int32Array },
    private readonly length: number,
  ) {
    const own = reserveNumbers(machine, length * slots.length);
    const board = reserveNumbers(machine, length * nodes.published.length);
    [this.own, this.board, this.nodes, this.slots] = [own.byteOffset, board.byteOffset, nodes, slots];
    this.exchange = nodes.publisher(board, length, (node, at) => {
      for (let n = 0, from = length * slots[node - nodes.first]; n < length; n++) board[at + n] = own[from + n];
    });
  }

  addressOf(node: number): number {
    const { nodes, slots, length } = this;
    if (nodes.owns(node)) return this.own + 8 * length * slots[node - nodes.first];
    return this.board + 8 * length * countBelow(nodes.published, node);
  }
}
