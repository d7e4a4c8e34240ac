import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { EtastarError } from '../errors.js';
import { SLOTS, workerMain, type Briefing } from './worker.js';

/** A compiled function that any thread can run on any part of a range. */
export interface Job {
  readonly module: WebAssembly.Module;
  /** The module's export `run`. */
  run(from: number, to: number, thread: number): void;
}

export const MAX_THREADS = 256;
/** More tiles than threads let a fast thread take over from a slow one. */
const TILES_PER_THREAD = 4;
const SYSTEM_PAGE = 4096;
const SPINS = 200_000;
const NAP_MS = 50;
/** A worker that holds a tile for this many naps is taken for dead. Naps, not the clock, so a suspended job survives. */
const PATIENCE = 400;

/**
 * Threads that share a memory. The caller splits a job into tiles and works too; whoever is free claims the next
 * tile. So a worker that is still starting delays nothing, and the result never depends on who did what.
 */
export class Team {
  private readonly board: Int32Array;
  private readonly tiles: number;
  private readonly jobs = new Map<Job, number>();
  private readonly ports: MessagePort[] = [];
  private round = 0;
  private failure?: string;
  /** Open to tests, which end a worker on purpose. */
  readonly workers: Worker[] = [];
  patience = PATIENCE;

  constructor(
    private readonly memory: WebAssembly.Memory,
    readonly threads: number,
  ) {
    this.tiles = threads * TILES_PER_THREAD;
    this.board = new Int32Array(new SharedArrayBuffer(4 * (SLOTS.perTile + SLOTS.spacing * this.tiles)));
  }

  /** Runs the job on 0..count, and returns when all of it is done. */
  run(job: Job, count: number): void {
    if (this.threads === 1) return job.run(0, count, 0);
    const { board, tiles } = this;
    if (this.failure) this.fail(this.failure);
    board[SLOTS.job] = this.jobs.get(job) ?? this.announce(job);
    board[SLOTS.count] = count;
    this.fillVacancies();
    Atomics.store(board, SLOTS.done, 0);
    const [last, round] = [this.round, (this.round = (this.round + 1) | 0)];
    Atomics.store(board, SLOTS.round, round);
    if (Atomics.load(board, SLOTS.asleep) > 0) Atomics.notify(board, SLOTS.round);
    let others = tiles;
    for (let n = 0; n < tiles; n++) {
      const tile = n < TILES_PER_THREAD ? n : tiles + TILES_PER_THREAD - 1 - n;
      if (Atomics.compareExchange(board, SLOTS.perTile + SLOTS.spacing * tile, last, round) !== last) continue;
      job.run(Math.floor((count * tile) / tiles), Math.floor((count * (tile + 1)) / tiles), 0);
      others--;
    }
    this.waitFor(others);
  }

  /** Call it when the memory has grown. With `warm`, idle workers touch it from the far end while the caller is busy alone. */
  grown(warm: boolean): void {
    const pages = this.memory.buffer.byteLength / SYSTEM_PAGE;
    Atomics.store(this.board, SLOTS.pages, pages);
    if (!warm) return;
    Atomics.store(this.board, SLOTS.coldPages, pages);
    this.fillVacancies();
    Atomics.notify(this.board, SLOTS.round);
  }

  private fillVacancies(): void {
    for (let thread = 1; thread < this.threads; thread++) {
      if (!Atomics.load(this.board, SLOTS.alive + thread)) this.hire(thread);
    }
  }

  private waitFor(tiles: number): void {
    const { board } = this;
    for (let turn = 0, done; (done = Atomics.load(board, SLOTS.done)) < tiles; turn++) {
      if (turn < SPINS) continue;
      if (Atomics.load(board, SLOTS.failed)) this.fail('it failed in the middle of a step');
      if (turn > SPINS + this.patience) this.fail('it has stopped answering');
      Atomics.store(board, SLOTS.waiting, 1);
      Atomics.wait(board, SLOTS.done, done, NAP_MS);
      Atomics.store(board, SLOTS.waiting, 0);
    }
  }

  private fail(reason: string): never {
    this.failure = reason;
    throw new EtastarError(`A worker thread died: ${reason}. Build the model again, with threads: 1 if this repeats.`);
  }

  private announce(job: Job): number {
    for (const port of this.ports) port?.postMessage(job.module);
    this.jobs.set(job, this.jobs.size);
    return this.jobs.size - 1;
  }

  /** A worker leaves when it has been idle for a while, so that it keeps no abandoned model alive. */
  private hire(thread: number): void {
    const { port1, port2 } = new MessageChannel();
    this.ports[thread]?.close();
    this.ports[thread] = port1;
    for (const job of this.jobs.keys()) port1.postMessage(job.module);
    const { memory, board, tiles } = this;
    Atomics.store(board, SLOTS.alive + thread, 1);
    const workerData: Briefing = { memory, board, port: port2, thread, tiles, share: TILES_PER_THREAD, slots: SLOTS };
    const source = `(${workerMain.toString()})(require('node:worker_threads'))`;
    const worker = new Worker(source, { eval: true, workerData, transferList: [port2], execArgv: [] });
    worker.on('error', (error) => (this.failure ??= error.message));
    worker.on('exit', (status) => status !== 0 && (this.failure ??= `it ended with status ${status}`));
    worker.unref();
    port1.unref();
    this.workers[thread] = worker;
  }
}
