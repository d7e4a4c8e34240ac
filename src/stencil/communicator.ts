/** Sends to one rank and receives from another. Either array may be empty. */
export interface Transfer {
  readonly send: Float64Array;
  readonly to: number;
  readonly receive: Float64Array;
  readonly from: number;
}

/** The processes that share a domain, each holding a strip of whole rows. Every call must be made by all of them. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Between two ranks, arrays arrive in their order. `meanwhile` runs while they travel, and must not communicate. */
  exchange(transfers: readonly Transfer[], meanwhile?: () => void): void;
  /** Rank r has filled `all[starts[r] .. starts[r + 1]]`; afterwards every rank has all of it. */
  share(all: Float64Array, starts: readonly number[]): void;
}

/** One process, which is its own neighbour. */
export const ALONE: Communicator = {
  rank: 0,
  size: 1,
  exchange(transfers, meanwhile) {
    for (const { send, receive } of transfers) receive.set(send);
    meanwhile?.();
  },
  share: () => {},
};
