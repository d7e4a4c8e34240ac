import type { MessagePort } from 'node:worker_threads';

/** Places on a team's notice board. Those that different threads write lie a cache line apart. */
export const SLOTS = {
  round: 0,
  job: 1,
  count: 2,
  pages: 3,
  coldPages: 4,
  done: 16,
  asleep: 32,
  waiting: 33,
  failed: 34,
  alive: 48,
  perTile: 320,
  spacing: 16,
};

export interface Briefing {
  readonly memory: WebAssembly.Memory;
  readonly board: Int32Array;
  /** Delivers the module of each job, in the order of their numbers. */
  readonly port: MessagePort;
  readonly thread: number;
  readonly tiles: number;
  /** Tiles that each thread calls its own. */
  readonly share: number;
  readonly slots: typeof SLOTS;
}

/** The whole of a worker. It is started from its text, so it may use nothing outside itself. */
export function workerMain({ workerData, receiveMessageOnPort }: typeof import('node:worker_threads')): void {
  const { memory, board, port, thread, tiles, share, slots } = workerData as Briefing;
  const [spins, idleMs] = [1_000_000, 2000];
  let words = new Int32Array(memory.buffer);
  const jobs: ((from: number, to: number, thread: number) => void)[] = [];

  /** A thread hears of growth only after a while, unless it asks. */
  function currentWords(): Int32Array {
    if (words.length < 1024 * Atomics.load(board, slots.pages)) {
      memory.grow(0);
      words = new Int32Array(memory.buffer);
    }
    return words;
  }

  function work(tile: number): void {
    currentWords();
    const [job, count] = [board[slots.job], board[slots.count]];
    while (jobs.length <= job) {
      const module = receiveMessageOnPort(port)!.message as WebAssembly.Module;
      jobs.push(new WebAssembly.Instance(module, { env: { memory } }).exports.run as (typeof jobs)[number]);
    }
    jobs[job](Math.floor((count * tile) / tiles), Math.floor((count * (tile + 1)) / tiles), thread);
    Atomics.add(board, slots.done, 1);
    if (Atomics.load(board, slots.waiting)) Atomics.notify(board, slots.done);
  }

  /** The first write to a page is slow. Adding 0 to one of its words gets that over with, and harms no other writer. */
  function warmPages(seen: number): void {
    while (Atomics.load(board, slots.coldPages) > 0 && Atomics.load(board, slots.round) === seen) {
      const page = Atomics.sub(board, slots.coldPages, 1) - 1;
      if (page >= 0) Atomics.add(currentWords(), page * 1024, 0);
    }
  }

  function roundAfter(seen: number): boolean {
    for (let turn = 0; turn < spins; turn++) {
      if (Atomics.load(board, slots.round) !== seen) return true;
      if (turn % 4096 === 0) warmPages(seen);
    }
    Atomics.add(board, slots.asleep, 1);
    const outcome = Atomics.wait(board, slots.round, seen, idleMs);
    Atomics.sub(board, slots.asleep, 1);
    return outcome !== 'timed-out';
  }

  try {
    let round: number;
    do {
      round = Atomics.load(board, slots.round);
      const last = (round - 1) | 0;
      // Its own tiles first, then the others' from the far end.
      for (let n = 0; n < tiles; n++) {
        const tile = n < share ? thread * share + n : (thread * share + share - 1 - n + tiles) % tiles;
        if (Atomics.compareExchange(board, slots.perTile + slots.spacing * tile, last, round) === last) work(tile);
      }
    } while (roundAfter(round));
    Atomics.store(board, slots.alive + thread, 0);
  } catch (error) {
    Atomics.store(board, slots.failed, 1);
    throw error;
  }
}
