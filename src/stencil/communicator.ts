/** The processes that share a domain, each holding a strip of whole rows. Every call must be made by all of them. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Sends to one rank while it receives from another. Either array may be empty. */
  exchange(send: Float64Array, to: number, receive: Float64Array, from: number): void;
  /** Rank r has filled `all[starts[r] .. starts[r + 1]]`; afterwards every rank has all of it. */
  share(all: Float64Array, starts: readonly number[]): void;
}

/** One process, which is its own neighbour. */
export const ALONE: Communicator = {
  rank: 0,
  size: 1,
  exchange: (send, _to, receive) => receive.set(send),
  share: () => {},
};
