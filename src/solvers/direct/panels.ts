// The factor L D L^T is a list of panels: up to eight consecutive columns of L that share their rows.
// A panel's numbers are 1 / D, then the triangle among its own nodes, then for each pair of rows one vector a column.
// All of them are positive: they are the entries of -L.
import { F64, I32, V128 } from '../../stencil/wasm.js';
import { below, fold, laneSum, load, loadPair, op, plus, range, real, Routine, splat, times } from '../routine.js';
import { word, type Local, type Value } from '../routine.js';

/** Wider panels gather less. With fewer nodes than this, compiling their code costs more than it saves. */
const MANY_NODES = 20_000;
/** A panel's header: its width, the start and end of the list of its rows' addresses, and the address of its numbers. */
export const HEADER_WORDS = 4;

/** The widths of panels in a factor with so many nodes. */
export function widthsFor(nodes: number): number[] {
  return nodes < MANY_NODES ? [1, 2, 3, 4] : [1, 2, 3, 4, 8];
}

/** The width of the next panel, when `left` of a front's own nodes are left. */
export function nextWidth(widths: readonly number[], left: number): number {
  let n = widths.length - 1;
  while (widths[n] > left) n--;
  return widths[n];
}

/** Bytes before a panel's first pair of rows. */
export function headBytes(width: number): number {
  return 4 * width * (width + 1);
}

export function panelLength(width: number, pairs: number): number {
  return headBytes(width) / 8 + 2 * width * pairs;
}

/** The offset in a panel of the entry that joins two of its own nodes. */
export function triangleOffset(width: number, row: number, column: number): number {
  return 8 * (width + (row * (row - 1)) / 2 + column);
}

function forEachWidth(
  f: Routine,
  header: Local,
  widths: readonly number[],
  body: (width: number, rows: Local, end: Local, numbers: Local) => void,
): void {
  const [actual, rows, end, numbers] = range(HEADER_WORDS).map((n) => f.let(I32, word(header, n)));
  for (const width of widths) f.if(op('i32.eq', actual, width), () => body(width, rows, end, numbers));
}

/** Solves L y = b in place. Takes the first header, the end of the headers, and the vector. */
export function forwardSubstitution(widths: readonly number[]): Routine {
  return new Routine(3, (f, first, last, own) => {
    f.for(first, last, 4 * HEADER_WORDS, (header) =>
      forEachWidth(f, header, widths, (width, rows, end, numbers) => {
        const y: Local[] = [];
        for (const row of range(width)) {
          const terms = y.map((known, n) =>
            op('f64x2.mul', known, load('v128.load64_splat', numbers, triangleOffset(width, row, n))),
          );
          y.push(f.let(V128, fold('f64x2.add', [load('v128.load64_splat', own, 8 * row), ...terms])));
          if (row > 0) f.store('v128.store64_lane', own, y[row], 8 * row, 0);
        }
        f.advance(numbers, headBytes(width));
        f.advance(own, 8 * width);
        f.for(rows, end, 8, (pair) => {
          const places = [0, 1].map((lane) => f.let(I32, word(pair, lane)));
          const terms = y.map((known, n) => op('f64x2.mul', known, load('v128.load', numbers, 16 * n)));
          const sum = f.let(V128, fold('f64x2.add', [...terms, loadPair(places[0], places[1])]));
          places.forEach((place, lane) => f.store('v128.store64_lane', place, sum, 0, lane));
          f.advance(numbers, 16 * width);
        });
      }),
    );
  });
}

/** Solves D L^T x = y in place. Takes the first header, and the ends of the headers and the vector. */
export function backSubstitution(widths: readonly number[]): Routine {
  return new Routine(3, (f, first, header, own) => {
    f.while(below(first, header), () => {
      f.advance(header, -4 * HEADER_WORDS);
      forEachWidth(f, header, widths, (width, rows, pair, numbers) => {
        const sums = range(width).map(() => f.let(V128, splat(real(0))));
        const entries = f.let(I32, plus(numbers, headBytes(width), times(op('i32.sub', pair, rows), 2 * width)));
        // Backward here too, so that all of memory is read in one direction.
        f.while(below(rows, pair), () => {
          f.advance(pair, -8);
          f.advance(entries, -16 * width);
          const known = f.let(V128, loadPair(word(pair, 0), word(pair, 1)));
          sums.forEach((sum, n) =>
            f.set(sum, op('f64x2.add', sum, op('f64x2.mul', known, load('v128.load', entries, 16 * n)))),
          );
        });
        f.advance(own, -8 * width);
        const x: Local[] = [];
        const scaled = (value: Value, offset: number): Value => op('f64.mul', value, load('f64.load', numbers, offset));
        for (const column of range(width).reverse()) {
          const later = range(width).slice(column + 1);
          const terms = later.reverse().map((row) => scaled(x[row], triangleOffset(width, row, column)));
          const start = scaled(load('f64.load', own, 8 * column), 8 * column);
          x[column] = f.let(F64, fold('f64.add', [start, laneSum(sums[column]), ...terms]));
          f.store('f64.store', own, x[column], 8 * column);
        }
      });
    });
  });
}

/** Fills consecutive places from a list of addresses. Takes the first place, the list and its length. */
export function gathering(): Routine {
  return new Routine(3, (f, to, list, length) => {
    f.for(list, plus(list, times(length, 4)), 4, (entry) => {
      f.store('f64.store', to, load('f64.load', word(entry)));
      f.advance(to, 8);
    });
  });
}
