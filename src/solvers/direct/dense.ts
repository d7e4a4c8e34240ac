// A front is a dense matrix of conductances, stored by columns `pitch` bytes apart. Only the part below the diagonal
// counts. Its last row is the ground, and a row of zeros follows, so that a loop over pairs may overrun.
import { F64, I32, V128 } from '../../stencil/wasm.js';
import { fold, laneSum, load, op, plus, range, real, Routine, splat, times, word } from '../routine.js';
import type { Local, Value } from '../routine.js';
import { headBytes, triangleOffset } from './panels.js';

/** Smaller entries of L are dropped: they change nothing, and their products would be slow subnormal numbers. */
const NEGLIGIBLE = 1e-100;

/**
 * Eliminates `width` nodes and writes their panel. Takes the address of the first one's diagonal entry, the pitch,
 * the bytes from there to the end of the column, and the panel's address.
 */
export function elimination(width: number): Routine {
  return new Routine(4, (f, corner, pitch, height, panel) => {
    const columns = range(width).map((n) => f.let(I32, plus(corner, times(pitch, n))));
    const inverses: Local[] = [];
    const entry = (column: number, row: Value): Value => load('v128.load', plus(columns[column], row));
    const multiplier = (column: number, row: Value): Local =>
      f.let(V128, op('f64x2.mul', inverses[column], load('v128.load64_splat', plus(columns[column], row))));

    /** w_ij += sum over p of w_ip w_jp / d_p, for the column j that meets the diagonal at `row`. */
    function update(target: Local, row: Value, multipliers: Local[]): void {
      f.for(plus(row, 8), height, 16, (at) => {
        const place = f.let(I32, plus(target, at));
        const terms = multipliers.map((factor, n) => op('f64x2.mul', factor, entry(n, at)));
        f.store('v128.store', place, fold('f64x2.add', [load('v128.load', place), ...terms]));
      });
    }

    for (const own of range(width)) {
      const multipliers = range(own).map((n) => multiplier(n, 8 * own));
      multipliers.forEach((value, n) => f.store('v128.store64_lane', panel, value, triangleOffset(width, own, n), 0));
      if (own > 0) update(columns[own], 8 * own, multipliers);
      const sum = f.let(V128, splat(real(0)));
      f.for(8 * own + 8, height, 16, (at) => f.set(sum, op('f64x2.add', sum, entry(own, at))));
      const pivot = f.let(F64, laneSum(sum));
      const inverse = op('select', op('f64.div', real(1), pivot), real(0), op('f64.gt', pivot, real(0)));
      inverses.push(f.let(V128, splat(inverse)));
      f.store('v128.store64_lane', panel, inverses[own], 8 * own, 0);
    }
    const [target, groundRow] = [f.let(I32, columns[width - 1]), plus(height, -8)];
    f.for(8 * width, groundRow, 8, (row) => {
      const multipliers = range(width).map((n) => multiplier(n, row));
      f.advance(target, pitch);
      update(target, row, multipliers);
    });
    f.for(8 * width, groundRow, 16, (row) => {
      for (const n of range(width)) {
        const value = f.let(V128, op('f64x2.mul', inverses[n], entry(n, row)));
        const kept = op('v128.and', value, op('f64x2.gt', value, splat(real(NEGLIGIBLE))));
        f.store('v128.store', panel, kept, headBytes(width) + 16 * n);
      }
      f.advance(panel, 16 * width);
    });
  });
}

/** Packs the triangle that elimination has left. Takes what `elimination` takes, but ends with where to put it. */
export function packing(): Routine {
  return new Routine(4, (f, column, pitch, height, to) => {
    f.for(8, height, 8, (first) => {
      f.for(plus(column, first), plus(column, height), 8, (from) => {
        f.store('f64.store', to, load('f64.load', from));
        f.advance(to, 8);
      });
      f.advance(column, pitch);
    });
  });
}

/**
 * Adds a child's packed triangle to a front. Takes the front, its pitch in numbers, the triangle, and the start and
 * end of the list of the child's rows as offsets in a column of the front.
 */
export function unpacking(): Routine {
  return new Routine(5, (f, front, pitch, from, rows, end) => {
    f.for(rows, end, 4, (outer) => {
      const column = f.let(I32, plus(front, times(word(outer), pitch)));
      f.for(plus(outer, 4), end, 4, (inner) => {
        const place = f.let(I32, plus(column, word(inner)));
        f.store('f64.store', place, op('f64.add', load('f64.load', place), load('f64.load', from)));
        f.advance(from, 8);
      });
    });
  });
}
