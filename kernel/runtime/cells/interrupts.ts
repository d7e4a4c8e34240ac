import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageRoot } from '../packages.js';
import { Slot, Urgency } from './messages.js';
import { shared } from './port.js';

/** How long something awaited, such as a run, gets to stop by itself and give its own account. */
const GRACE_MS = 500;
/** Reading the stack is too slow to do on every turn of a loop. */
const STACK_CHECK_MS = 20;
const LIBRARY = pathToFileURL(join(packageRoot, 'dist', 'src', '/')).href;

class InterruptedError extends Error {
  override name = 'InterruptedError';

  constructor() {
    super('The cell was interrupted.');
  }
}

function isCalledByLibrary(): boolean {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  const frames = new Error().stack?.split('\n') ?? [];
  Error.stackTraceLimit = limit;
  return frames.some((frame) => frame.includes(LIBRARY) && !frame.includes('at async '));
}

/** One interrupt, and the ways in which it stops the code that is running when it comes. */
export class Interruption {
  private readonly controller = new AbortController();
  private readonly waiting = new Set<(error: Error) => void>();
  private readonly lastChecked = new Map<number, number>();
  private abandon: ((error: Error) => void) | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** Looks at the shared flag first, so that even code that never yields can poll it. */
  get signal(): AbortSignal {
    if (Atomics.load(shared, Slot.interrupt)) this.abort();
    return this.controller.signal;
  }

  abort(): void {
    if (this.controller.signal.aborted) return;
    this.controller.abort(new InterruptedError());
    this.timer = setTimeout(() => {
      this.giveUpWaiting();
      // The cell may catch that error and tidy up.
      this.timer = setTimeout(() => this.abandon?.(new InterruptedError()), GRACE_MS);
    }, GRACE_MS);
  }

  /** Called at the head of a loop once there is an interrupt. */
  stop(loop: number): void {
    // The loop may be in a forcing function, in the middle of a step. The library stops after that step.
    if (Atomics.load(shared, Slot.interrupt) !== Urgency.insist) {
      if (Date.now() - (this.lastChecked.get(loop) ?? 0) < STACK_CHECK_MS) return;
      if (isCalledByLibrary()) return void this.lastChecked.set(loop, Date.now());
    }
    throw new InterruptedError();
  }

  /** Stands around everything that a cell awaits, so that an interrupted cell does not wake up later. */
  wait<T>(value: T | PromiseLike<T>): T | PromiseLike<T> {
    if (typeof (value as PromiseLike<T> | undefined)?.then !== 'function') return value;
    return new Promise<T>((resolve, reject) => {
      this.waiting.add(reject);
      void Promise.resolve(value)
        .then(resolve, reject)
        .then(() => this.waiting.delete(reject));
    });
  }

  /** Runs the cell. After an interrupt this settles even if the cell never does. */
  async finish(cell: () => Promise<void>): Promise<void> {
    try {
      await new Promise<void>((resolve, reject) => {
        this.abandon = reject;
        // On a stack of its own, so that a forced stop unwinds the cell but not this method.
        Promise.resolve().then(cell).then(resolve, reject);
      });
    } finally {
      // What an interrupted cell left waiting ends with it.
      if (this.signal.aborted) this.giveUpWaiting();
      clearTimeout(this.timer);
    }
  }

  private giveUpWaiting(): void {
    for (const reject of this.waiting) reject(new InterruptedError());
    this.waiting.clear();
  }
}
