// h5wasm ignores the status of most HDF5 calls: a failed read returns garbage and a failed write returns nothing,
// while HDF5 prints its error stack. So for the length of each call we stand between HDF5 and the system.
import { ftruncateSync, writeSync } from 'node:fs';
import { beginsBrokenHeap } from './hdf5-heap.js';

interface Stream {
  readonly fd: number;
  /** Node's descriptor. */
  readonly nfd: number;
  position: number;
}

/** The part of Emscripten's file system through which HDF5 reads, writes and prints. */
export interface SystemCalls {
  read(stream: Stream, buffer: Int8Array, offset: number, length: number, position?: number): number;
  write(stream: Stream, buffer: Int8Array, offset: number, length: number, position?: number): number;
  ftruncate(fd: number, length: number): void;
  getStream(fd: number): Stream;
}

const STANDARD_ERROR = 2;

/** Watches the calls on one file. */
export class Guard {
  /**
   * The first write that the system refused. Later writes are dropped, so the file keeps its last flushed state.
   * HDF5 is not told, because it cannot close a file after a failed write.
   */
  private refusal?: unknown;

  constructor(private readonly system: SystemCalls) {}

  /** Throws the system's error if a write failed, and HDF5's innermost message if it printed one. */
  run<T>(call: () => T): T {
    const { system } = this;
    const { read, write, ftruncate } = system;
    let printed = '';
    system.read = (stream, buffer, offset, length, position) => {
      const from = position ?? stream.position;
      const count = read(stream, buffer, offset, length, position);
      const bytes = Buffer.from(buffer.buffer, buffer.byteOffset + offset, count);
      // HDF5 refuses a heap without its signature in good order.
      if (beginsBrokenHeap(bytes, stream.nfd, from)) bytes[0] = 0;
      return count;
    };
    system.ftruncate = (fd, length) => this.attempt(() => ftruncateSync(system.getStream(fd).nfd, length));
    system.write = (stream, buffer, offset, length, position) => {
      if (stream.fd === STANDARD_ERROR) {
        printed += Buffer.from(buffer.buffer, buffer.byteOffset + offset, length).toString();
        return length;
      }
      const written = this.attempt(() => writeSync(stream.nfd, buffer, offset, length, position ?? stream.position));
      if (position === undefined) stream.position += written ?? length;
      return written ?? length;
    };
    let outcome: { value: T } | { error: unknown };
    try {
      outcome = { value: call() };
    } catch (error) {
      outcome = { error };
    }
    Object.assign(system, { read, write, ftruncate });
    if (this.refusal) throw this.refusal;
    if (printed) throw new Error(innermostMessage(printed));
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  private attempt<T>(change: () => T): T | undefined {
    try {
      return this.refusal ? undefined : change();
    } catch (error) {
      this.refusal = error;
      return undefined;
    }
  }
}

function innermostMessage(printed: string): string {
  const messages = [...printed.split(/\n(?=HDF5-DIAG)/)[0].matchAll(/ in \w+\(\): (.*)/g)].map((match) => match[1]);
  return (
    messages.find((text) => text.includes('filter') && text.includes('not registered')) ?? messages.at(-1) ?? printed
  );
}
