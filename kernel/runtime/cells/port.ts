/** The cells' side of the link to the main thread. */
import { accessSync, constants, opendirSync } from 'node:fs';
import { resolve } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { parentPort, workerData } from 'node:worker_threads';
import { Slot, type FromCells } from './messages.js';

/** A loop that prints faster than its output can be sent waits, instead of filling the memory. */
const MAX_BACKLOG = 500;

export const shared = workerData as Int32Array;

export function send(message: FromCells, maxBacklog = MAX_BACKLOG): void {
  Atomics.add(shared, Slot.backlog, 1);
  parentPort?.postMessage(message);
  for (let backlog; (backlog = Atomics.load(shared, Slot.backlog)) > maxBacklog;) {
    Atomics.wait(shared, Slot.backlog, backlog);
  }
}

/** Sends this thread's output to the notebook, and lends it the `chdir` that Node gives only the main thread. */
export function connectProcess(): void {
  for (const name of ['stdout', 'stderr'] as const) {
    const decoder = new StringDecoder();
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      send({ type: 'stream', name, text: typeof chunk === 'string' ? chunk : decoder.write(Buffer.from(chunk)) });
      const callback = rest.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return true;
    };
  }
  process.chdir = (folder) => {
    // These throw here, in the cell, whatever chdir would throw over there.
    opendirSync(folder).closeSync();
    accessSync(folder, constants.X_OK);
    send({ type: 'chdir', folder: resolve(folder) }, 0);
  };
}
