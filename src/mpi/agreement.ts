// Small things that all ranks must agree on. Every rank makes each call, and none returns before all have.
import type { Communicator } from '../stencil/communicator.js';

/** Returns a function that gives the largest of the ranks' numbers. It allocates nothing. */
export function largestOf(communicator: Communicator): (own: number) => number {
  const { rank, size } = communicator;
  const [votes, starts] = [new Float64Array(size), Array.from({ length: size + 1 }, (_, n) => n)];
  return (own) => {
    votes[rank] = own;
    communicator.share(votes, starts);
    let largest = own;
    for (let n = 0; n < size; n++) largest = Math.max(largest, votes[n]);
    return largest;
  };
}

/** Rank 0's numbers. The other ranks pass as many of their own, which are ignored. */
export function announce(communicator: Communicator, numbers: readonly number[]): number[] {
  const [all, { size }] = [new Float64Array(numbers.length + communicator.size), communicator];
  all.set(numbers);
  communicator.share(all, [0, ...Array.from({ length: size }, (_, n) => numbers.length + n + 1)]);
  return Array.from(all.subarray(0, numbers.length));
}
