import { cpus, loadavg } from 'node:os';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../errors.js';
import type { Communicator, Transfer } from '../stencil/communicator.js';
import { currentLaunch } from './launcher.js';
import { loadMpi, type Mpi } from './library.js';

export const TAGS = { halo: 1, alarm: 2, ending: 3, work: 4 } as const;

/** Raised on a rank that hears of another's failure while it waits. */
export class Alarm extends Error {}

const THREAD_FUNNELED = 1;
/** More than either family's MPI_Status needs. */
const STATUS_WORDS = 16;
/** A wait spins for this long, and then naps between looks. Where ranks share cores, spinning only delays the others. */
const SPIN_MS = { roomy: 20, crowded: 0.02 };
/** A nap is a share of the wait so far, within limits. */
const NAP = { share: 0.05, shortestMs: 0.05, longestMs: 2 };

/**
 * All the ranks of an MPI job. No call blocks inside MPI: each starts a transfer and then waits here, where it can
 * give up its core, and notice that the rank it waits for has failed.
 */
export class World implements Communicator {
  readonly rank: number;
  readonly size: number;
  /** False once the job is ending, when an alarm is no news. */
  heedsAlarms = true;
  /** The buffers of transfers that were given up. MPI may still write to them. */
  readonly abandoned: unknown[] = [];
  private readonly mpi: Mpi;
  private readonly spinMs: number;
  /** Handles that lie one after another, each with a status. */
  private requests: readonly Uint8Array[] = [];
  private statuses = new Int32Array();
  private readonly counts: Int32Array;
  private readonly offsets: Int32Array;
  private readonly answer = new Int32Array(1);
  private readonly bed = new Int32Array(new SharedArrayBuffer(4));

  constructor(library = process.env.ETASTAR_MPI_LIBRARY) {
    const launch = currentLaunch();
    const mpi = (this.mpi = loadMpi(library, launch.family));
    mpi.Init_thread(null, null, THREAD_FUNNELED, this.answer);
    [this.rank, this.size] = [mpi.Comm_rank, mpi.Comm_size].map((ask) => (ask(mpi.world, this.answer), this.answer[0]));
    if (this.size === 1 && launch.size > 1) {
      mpi.Finalize();
      throw new InputError(
        `The launcher started ${launch.size} processes, but the MPI library sees each alone. ` +
          'Name the library that fits it with --mpi-library, or give srun the --mpi type that fits the library.',
      );
    }
    this.spinMs = Math.max(launch.localSize, loadavg()[0] / 2) > cpus().length ? SPIN_MS.crowded : SPIN_MS.roomy;
    this.makeRoom(2);
    [this.counts, this.offsets] = [new Int32Array(this.size), new Int32Array(this.size)];
  }

  exchange(transfers: readonly Transfer[], meanwhile?: () => void): void {
    const count = 2 * transfers.length;
    if (count > this.requests.length) this.makeRoom(count);
    const { mpi, requests } = this;
    transfers.forEach(({ send, to, receive, from }, n) => {
      mpi.Irecv(receive, receive.length, mpi.double, from, TAGS.halo, mpi.world, requests[2 * n]);
      mpi.Isend(send, send.length, mpi.double, to, TAGS.halo, mpi.world, requests[2 * n + 1]);
    });
    this.wait(count, transfers, meanwhile);
  }

  share(all: Float64Array, starts: readonly number[]): void {
    const { mpi, counts, offsets, size } = this;
    if (size === 1 || starts[size] === starts[0]) return;
    for (let rank = 0; rank < size; rank++) {
      offsets[rank] = starts[rank];
      counts[rank] = starts[rank + 1] - starts[rank];
    }
    mpi.Iallgatherv(mpi.inPlace, 0, mpi.double, all, counts, offsets, mpi.double, mpi.world, this.requests[0]);
    this.wait(1, all);
  }

  /** Sends plain data to one rank. */
  send(to: number, tag: number, value: unknown): void {
    const [{ mpi }, bytes] = [this, serialize(value)];
    mpi.Isend(bytes, bytes.length, mpi.byte, to, tag, mpi.world, this.requests[0]);
    this.wait(1, bytes);
  }

  hasMail(from: number, tag: number): boolean {
    this.mpi.Iprobe(from, tag, this.mpi.world, this.answer, this.statuses);
    return this.answer[0] !== 0;
  }

  receive<T>(from: number, tag: number): T {
    const { mpi, answer } = this;
    const start = performance.now();
    while (!this.hasMail(from, tag)) this.pause(start);
    mpi.Get_count(this.statuses, mpi.byte, answer);
    const bytes = Buffer.alloc(answer[0]);
    mpi.Irecv(bytes, bytes.length, mpi.byte, from, tag, mpi.world, this.requests[0]);
    this.wait(1, bytes);
    return deserialize(bytes) as T;
  }

  checkAlarm(): void {
    if (this.heedsAlarms && this.hasMail(this.mpi.anySource, TAGS.alarm)) throw new Alarm();
  }

  close(): void {
    this.mpi.Finalize();
  }

  private pause(start: number): void {
    const waited = performance.now() - start;
    if (waited < this.spinMs) return;
    this.checkAlarm();
    Atomics.wait(this.bed, 0, 0, Math.min(Math.max(NAP.share * waited, NAP.shortestMs), NAP.longestMs));
  }

  private makeRoom(requests: number): void {
    const { handleBytes } = this.mpi;
    const handles = new ArrayBuffer(requests * handleBytes);
    this.requests = Array.from({ length: requests }, (_, n) => new Uint8Array(handles, n * handleBytes));
    this.statuses = new Int32Array(STATUS_WORDS * requests);
  }

  /** Asking is also what moves the data. */
  private isDone(count: number): boolean {
    this.mpi.Testall(count, this.requests[0], this.answer, this.statuses);
    return this.answer[0] !== 0;
  }

  private wait(count: number, buffers: unknown, meanwhile?: () => void): void {
    this.abandoned.push(buffers);
    let done = this.isDone(count);
    meanwhile?.();
    for (const start = performance.now(); !done; done = this.isDone(count)) this.pause(start);
    this.abandoned.pop();
  }
}
