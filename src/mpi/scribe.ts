import type { Communicator } from '../stencil/communicator.js';
import type { Rows } from '../stencil/position.js';
import { announce } from './agreement.js';

type ReadRows = (rows: Rows) => Float64Array;

const DONE = -1;

/** Rank 0 writes the files. The other ranks meanwhile serve it the blocks of rows that it asks for. */
export class Scribe {
  private readonly readers: ReadRows[] = [];

  constructor(private readonly communicator: Communicator) {}

  /** Turns a reader that all ranks must call into one that rank 0 calls alone. All ranks offer the same, in order. */
  offer(read: ReadRows): ReadRows {
    const index = this.readers.push(read) - 1;
    return (rows) => {
      announce(this.communicator, [index, rows.first, rows.count]);
      return read(rows);
    };
  }

  /** All ranks call this. Only rank 0 acts, and only once all have arrived, so that a failed rank costs no file. */
  async write(action: () => unknown): Promise<void> {
    const { communicator } = this;
    const done = (): number[] => announce(communicator, [DONE, 0, 0]);
    done();
    if (communicator.rank === 0) {
      await action();
      done();
      return;
    }
    for (;;) {
      const [index, first, count] = done();
      if (index === DONE) return;
      this.readers[index]({ first, count });
    }
  }
}
