import type { Table } from '../../diagnostics/table.js';
import type { Field } from '../../grid/field.js';
import { formatDuration } from '../../text.js';

/** Arquero types a column as any kind of array, on which a cell can neither compute nor plot without a cast. */
type Series = { array(name: string): number[] } & Table;

/** What a run kept. */
export class RunResult {
  /** @internal */
  constructor(
    readonly steps: number,
    readonly iteration: number,
    readonly time: number,
    /** True if `stopWhen` ended the run. */
    readonly stopped: boolean,
    readonly snapshots: Readonly<Record<string, Field[]>>,
    readonly means: Readonly<Record<string, Field>>,
    private readonly table: () => Table,
  ) {}

  /** The columns time (in seconds), iteration, and one for each entry of `record`. */
  get series(): Series {
    return this.table() as Series;
  }

  toString(): string {
    return `${this.stopped ? 'Stopped after' : 'Ran'} ${this.steps} steps, to step ${this.iteration} (${formatDuration(this.time)})`;
  }
}
