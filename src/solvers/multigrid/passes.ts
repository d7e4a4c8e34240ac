import type { Machine } from '../../stencil/machine.js';
import type { Job } from '../../stencil/team.js';
import { compile, reserveWords } from '../routine.js';
import type { ColumnLayout } from './columns.js';
import { pass, RECORD } from './routines.js';

/** Below this many cells, handing out a pass costs more than it saves. */
const PARALLEL_CELLS = 4000;

export type Action = () => void;

export function sequence(actions: readonly Action[]): Action {
  return () => {
    for (const action of actions) action();
  };
}

/** Writes lists of records, and makes each into a function that runs it. */
export class PassWriter {
  private readonly listCell: Uint32Array;
  private readonly jobs: Record<'sum' | 'relax', Job>;
  private records: number[] = [];
  private terms: number[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly layout: ColumnLayout,
  ) {
    this.listCell = reserveWords(machine, 1);
    const job = (relaxes: boolean): Job => compile(machine, { run: pass(layout, this.listCell.byteOffset, relaxes) });
    this.jobs = { sum: job(false), relax: job(true) };
  }

  term(profile: number, column: number): void {
    this.terms.push(profile, column);
  }

  /** Closes a record over the terms given since the last one. A plain sum of no terms leaves its target alone. */
  record(target: number, base: number, factor = 0): void {
    const { records, terms } = this;
    records.push(target, base, factor, records.length > 0 ? records[records.length - 1] : 0, 4 * terms.length);
  }

  finish(kind: 'sum' | 'relax'): Action {
    const [records, terms] = [this.records, this.terms].map((words) => {
      const block = reserveWords(this.machine, words.length);
      block.set(words);
      return block;
    });
    for (let at = 0, origin = terms.byteOffset; at < records.length; at += RECORD.words) {
      records[at + RECORD.terms] += origin;
      records[at + RECORD.termsEnd] += origin;
    }
    [this.records, this.terms] = [[], []];
    const count = records.length / RECORD.words;
    return this.action(this.jobs[kind], count, count, records.byteOffset);
  }

  /** Runs a job over 0..count, on several threads if it touches enough columns. */
  action(job: Job, count: number, columns: number, list = 0): Action {
    const parallel = columns * this.layout.length >= PARALLEL_CELLS;
    return () => {
      this.listCell[0] = list;
      if (parallel) this.machine.team.run(job, count);
      else job.run(0, count, 0);
    };
  }
}
