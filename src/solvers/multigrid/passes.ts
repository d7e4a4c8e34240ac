import type { Machine } from '../../stencil/machine.js';
import type { Job } from '../../stencil/team.js';
import type { Variable } from '../../stencil/variable.js';
import { compile, op, reserveWords, Routine, withRoom, word } from '../routine.js';
import type { ColumnLayout } from './columns.js';
import { pass, RECORD, transposition } from './routines.js';

/** Below this many cells, handing out a pass costs more than it saves. */
const PARALLEL_CELLS = 4000;
const KINDS = ['sum', 'relax', 'read', 'write'] as const;

export type Action = () => void;

export function sequence(actions: readonly Action[]): Action {
  return () => {
    for (const action of actions) action();
  };
}

/** Writes lists of records, and makes each into a function that runs it. */
export class PassWriter {
  private readonly machine: Machine;
  /** Tells the threads the kind of a pass, and its list. */
  private readonly order: Uint32Array;
  private readonly job: Job;
  private records: Uint32Array = new Uint32Array();
  private terms: Uint32Array = new Uint32Array();
  private recordWords = 0;
  private termWords = 0;

  /** A 'read' pass copies `source` into columns, and a 'write' pass copies columns into `result`. */
  constructor(
    source: Variable,
    result: Variable,
    private readonly layout: ColumnLayout,
  ) {
    this.machine = source.tile.machine;
    const order = (this.order = reserveWords(this.machine, 2)).byteOffset;
    this.job = compile(this.machine, {
      sum: pass(layout, false),
      relax: pass(layout, true),
      read: transposition(source, layout, true),
      write: transposition(result, layout, false),
      run: new Routine(3, (f, from, to) =>
        KINDS.forEach((_, kind) => f.if(op('i32.eq', word(order), kind), () => f.call(kind, from, to, word(order, 1)))),
      ),
    });
  }

  term(profile: number, column: number): void {
    const terms = (this.terms = withRoom(this.terms, this.termWords + 2));
    terms[this.termWords++] = profile;
    terms[this.termWords++] = column;
  }

  /** Closes a record over the terms given since the last one. A plain sum of no terms leaves its target alone. */
  record(target: number, base: number, factor = 0): void {
    const at = this.recordWords;
    const records = (this.records = withRoom(this.records, (this.recordWords += RECORD.words)));
    records[at + RECORD.target] = target;
    records[at + RECORD.base] = base;
    records[at + RECORD.factor] = factor;
    records[at + RECORD.terms] = at > 0 ? records[at - RECORD.words + RECORD.termsEnd] : 0;
    records[at + RECORD.termsEnd] = 4 * this.termWords;
  }

  finish(kind: 'sum' | 'relax'): Action {
    const [records, terms] = [reserveWords(this.machine, this.recordWords), reserveWords(this.machine, this.termWords)];
    records.set(this.records.subarray(0, this.recordWords));
    terms.set(this.terms.subarray(0, this.termWords));
    for (let at = 0, origin = terms.byteOffset; at < records.length; at += RECORD.words) {
      records[at + RECORD.terms] += origin;
      records[at + RECORD.termsEnd] += origin;
    }
    this.recordWords = this.termWords = 0;
    const count = records.length / RECORD.words;
    return this.action(kind, records, count, count);
  }

  /** A pass over 0..count, on several threads if it touches enough columns. */
  action(kind: (typeof KINDS)[number], { byteOffset }: Uint32Array, count: number, columns: number): Action {
    const [{ order, job, machine }, code] = [this, KINDS.indexOf(kind)];
    const parallel = columns * this.layout.length >= PARALLEL_CELLS;
    return () => {
      order[0] = code;
      order[1] = byteOffset;
      if (parallel) machine.team.run(job, count);
      else job.run(0, count, 0);
    };
  }
}
