// All the work of a cycle has one form: for each record of a list,
//   target = base + sum of (profile * column) over the record's terms,
// and then, in a relaxation, a solve of the target's tridiagonal block in place.
import type { Variable } from '../../stencil/variable.js';
import { F64, I32, V128 } from '../../stencil/wasm.js';
import { below, fold, load, op, plus, range, Routine, times, word, type Local, type Value } from '../routine.js';
import type { ColumnLayout } from './columns.js';

/** The words of a record, all addresses. A term is two more: a profile and a column. */
export const RECORD = { target: 0, base: 1, factor: 2, terms: 3, termsEnd: 4, words: 5 };
const RECORD_BYTES = 4 * RECORD.words;
/** Columns solved together, so that their recurrences overlap in the processor. */
const BATCH = 4;
const UNROLL = 4;

/** Runs `body(n)` for `count` steps along columns, on which each pointer moves by its own number of bytes. */
function walk(f: Routine, count: number, moves: [Local, number][], body: (step: number) => void): void {
  const rounds = count < 2 * UNROLL ? 0 : Math.floor(count / UNROLL);
  if (rounds > 0) {
    f.for(0, rounds, 1, () => {
      range(UNROLL).forEach(body);
      for (const [pointer, bytes] of moves) f.advance(pointer, UNROLL * bytes);
    });
  }
  range(count - UNROLL * rounds).forEach(body);
}

/** Adds up a record's terms, and returns the address of the sum: that of the base, if there are none. */
function sumTerms(f: Routine, record: Value, { length }: ColumnLayout): Local {
  const [type, read, write, lanes] =
    length === 1
      ? ([F64, 'f64.load', 'f64.store', 'f64'] as const)
      : ([V128, 'v128.load', 'v128.store', 'f64x2'] as const);
  const [sum, terms, end] = [RECORD.base, RECORD.terms, RECORD.termsEnd].map((n) => f.let(I32, word(record, n)));
  for (const group of [4, 1]) {
    f.while(below(plus(terms, 8 * (group - 1)), end), () => {
      const [from, to] = [f.let(I32, sum), f.let(I32, word(record, RECORD.target))];
      const pointers = range(2 * group).map((n) => f.let(I32, word(terms, n)));
      f.set(sum, to);
      const moves = [from, to, ...pointers].map((pointer): [Local, number] => [pointer, 16]);
      walk(f, Math.ceil(length / 2), moves, (step) => {
        const [base, ...factors] = [from, ...pointers].map((pointer) => load(read, pointer, 16 * step));
        const products = range(group).map((n) => op(`${lanes}.mul`, factors[2 * n], factors[2 * n + 1]));
        f.store(write, to, f.let(type, fold(`${lanes}.add`, [base, ...products])), 16 * step);
      });
      f.advance(terms, 8 * group);
    });
  }
  return sum;
}

/** A record may appear twice, since each step loads from all columns before it stores to any. */
function solveColumns(f: Routine, records: Local[], sources: Local[], { length }: ColumnLayout): void {
  const steps = length / 2 - 1;
  const pointers = (field: number, shift: number): Local[] =>
    records.map((record) => f.let(I32, plus(word(record, field), shift)));
  const vector = (pointer: Local, offset: number): Value => load('v128.load', pointer, offset);
  const moves = (locals: Local[], bytes: number): [Local, number][] => locals.map((local) => [local, bytes]);
  const combine = (factor: Local, offset: number, own: Value, other: Value): Value =>
    op('f64x2.add', op('f64x2.mul', vector(factor, offset), own), op('f64x2.mul', vector(factor, offset + 16), other));
  const values = sources.map((source) => f.let(V128, vector(source, 0)));
  let [targets, factors] = [pointers(RECORD.target, 0), pointers(RECORD.factor, 0)];
  const store = (offset: number): void =>
    values.forEach((value, n) => f.store('v128.store', targets[n], value, offset));

  walk(f, steps, [...moves([...sources, ...targets], 16), ...moves(factors, 32)], (step) => {
    store(16 * step);
    values.forEach((y, n) => {
      const carried = op('f64x2.mul', vector(factors[n], 32 * step + 16), y);
      f.set(y, op('f64x2.add', vector(sources[n], 16 * step + 16), carried));
    });
  });
  // Offsets cannot be negative, so on the way out the pointers run ahead of the work.
  const lead = 2 * UNROLL;
  [targets, factors] = [pointers(RECORD.target, 16 * (steps - lead)), pointers(RECORD.factor, 32 * (steps - lead))];
  values.forEach((y, n) => f.set(y, combine(factors[n], 32 * lead, y, op('f64x2.straddle', y, y))));
  store(16 * lead);
  walk(f, steps, [...moves(targets, -16), ...moves(factors, -32)], (step) => {
    const at = lead - 1 - step;
    values.forEach((x, n) => f.set(x, combine(factors[n], 32 * at, vector(targets[n], 16 * at), x)));
    store(16 * at);
  });
}

/** Takes the first record to do, the one to stop at, and the list. */
export function pass(layout: ColumnLayout, relaxes: boolean): Routine {
  return new Routine(3, (f, from, to, list) => {
    const [first, end] = [from, to].map((n) => f.let(I32, plus(list, times(n, RECORD_BYTES))));
    if (!relaxes || layout.length === 1) {
      return f.for(first, end, RECORD_BYTES, (record) => {
        const sum = sumTerms(f, record, layout);
        if (!relaxes) return;
        const solution = op('f64.mul', load('f64.load', sum), load('f64.load', word(record, RECORD.factor)));
        f.store('f64.store', word(record, RECORD.target), solution);
      });
    }
    f.for(first, end, BATCH * RECORD_BYTES, (batch) => {
      const [records, sums] = [range(BATCH).map(() => f.let(I32, 0)), range(BATCH).map(() => f.let(I32, 0))];
      // The last record of a short batch takes the places that are left.
      f.for(0, BATCH, 1, (n) => {
        const record = f.let(I32, plus(batch, times(n, RECORD_BYTES)));
        for (const queue of [records, sums]) queue.slice(1).forEach((next, at) => f.set(queue[at], next));
        f.if(below(record, end), () => {
          f.set(records[BATCH - 1], record);
          f.set(sums[BATCH - 1], sumTerms(f, record, layout));
        });
      });
      solveColumns(f, records, sums, layout);
    });
  });
}

/** Copies a field to or from columns. Takes the first row, the one to stop at, and the columns' addresses, x fastest. */
export function transposition(field: Variable, layout: ColumnLayout, toColumns: boolean): Routine {
  const { nx, stride } = field.tile;
  return new Routine(3, (f, from, to, list) =>
    f.for(from, to, 1, (row) => {
      const cell = f.let(I32, plus(field.storage.address, times(row, 8 * stride * field.levels)));
      const first = f.let(I32, plus(list, times(row, 4 * nx)));
      f.for(first, plus(first, 4 * nx), 4, (entry) => {
        const column = f.let(I32, word(entry));
        for (const k of range(field.levels)) {
          const [inField, inColumn] = [8 * stride * k, 8 * layout.placeOf(k)];
          if (toColumns) f.store('f64.store', column, load('f64.load', cell, inField), inColumn);
          else f.store('f64.store', cell, load('f64.load', column, inColumn), inField);
        }
        f.advance(cell, 8);
      });
    }),
  );
}
