import { totalmem } from 'node:os';
import { InputError } from '../errors.js';
import { formatBytes } from '../text.js';
import { preferHugePages } from './huge-pages.js';
import { Team } from './team.js';

const PAGE = 65536;
const MAX_PAGES = 65536;
const CACHE_LINE = 64;
/** In bytes: a growth that other threads should touch first, and a memory that should have huge pages. */
const WORTH_WARMING = 2e6;
const WORTH_HUGE_PAGES = 48e6;

/** WebAssembly addresses have 32 bits. */
export const MEMORY_LIMIT = PAGE * MAX_PAGES;

/** One WebAssembly memory, and the threads that work on it. */
export class Machine {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  readonly team: Team;
  /** Bytes handed out, from an offset that keeps addresses positive. The system gives pages when they are first touched. */
  reserved = 1024;
  private blocks = 0;

  constructor(threads = 1) {
    this.team = new Team(this.memory, threads);
  }

  /** The address of a block of zeros. Blocks start at staggered offsets, so that they do not fight for cache sets. */
  reserve(bytes: number): number {
    const address = Math.ceil(this.reserved / CACHE_LINE) * CACHE_LINE + (this.blocks++ % 13) * CACHE_LINE;
    this.reserved = address + bytes;
    return address;
  }

  /** Refuses a model whose reservations, with `more` bytes still to come, cannot fit. */
  checkFit(more = 0): void {
    const needed = this.reserved + more;
    const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    if (needed <= Math.min(MEMORY_LIMIT, available)) return;
    const limit =
      needed > MEMORY_LIMIT
        ? `one process can address ${formatBytes(MEMORY_LIMIT)}. Use a smaller grid, or spread it over at least ` +
          `${Math.ceil(needed / MEMORY_LIMIT)} ranks with etastar run --mpi`
        : `this machine has ${formatBytes(available)}. Use a smaller grid`;
    throw new InputError(`This model needs about ${formatBytes(needed)} of memory, but ${limit}.`);
  }

  /** Makes all that has been reserved addressable. */
  commit(): ArrayBufferLike {
    const missing = Math.ceil((this.reserved - this.memory.buffer.byteLength) / PAGE);
    if (missing > 0) {
      this.checkFit();
      this.memory.grow(missing);
      if (this.reserved >= WORTH_HUGE_PAGES) preferHugePages(this.memory.buffer);
      this.team.grown(missing * PAGE >= WORTH_WARMING);
    }
    return this.memory.buffer;
  }

  /** The memory is shared, so a view stays valid when it grows. */
  view(address: number, length: number): Float64Array {
    return new Float64Array(this.commit(), address, length);
  }

  /** Copies values into the memory and returns their address. */
  store(values: ArrayLike<number>): number {
    const address = this.reserve(8 * values.length);
    this.view(address, values.length).set(values);
    return address;
  }
}
