// Random formulas, each made twice: as an expression, and as a plain function of (i, j, k) that shares no code with it.
import { mirror } from '../../src/stencil/expression.js';
import * as op from '../../src/stencil/operators.js';
import { POSITIONS } from '../../src/stencil/position.js';

export function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 2654435761) >>> 0 || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const wrap = (n, size) => ((n % size) + size) % size;
const [X, Y, Z] = [1, 2, 4];

const MOVES = {
  [X]: { avg: op.avgX, diff: op.diffX, ahead: op.east, behind: op.west },
  [Y]: { avg: op.avgY, diff: op.diffY, ahead: op.north, behind: op.south },
  [Z]: { avg: op.avgZ, diff: op.diffZ, ahead: op.before, behind: op.after },
};

/** Returns a function that draws a formula at a position, given as the bits x = 1, y = 2, z = 4. */
export function formulas(tile, random) {
  const { nx, ny, nr } = tile;
  const pick = (list) => list[Math.floor(random() * list.length)];
  // Eighths keep sums exact, so that a test or a divisor that should be 0 is 0 in both evaluations.
  const value = () => (random() < 0.15 ? 0 : Math.round(random() * 32 - 16) / 8);
  const values = (count) => Float64Array.from({ length: count }, value);

  function leaf(bits) {
    const level = POSITIONS[bits & 3];
    const kind = pick(['volume', 'volume', 'volume', 'surface', 'columns', 'rows', 'profile', 'scalar']);
    if (kind === 'volume') {
      const [variable, data] = [tile.volume('a', POSITIONS[bits]), values(nx * ny * nr)];
      variable.write(data);
      return [variable, (i, j, k) => (k < 0 || k >= nr ? 0 : data[wrap(i, nx) + nx * (wrap(j, ny) + ny * k)])];
    }
    if (kind === 'profile') {
      const data = values(bits & Z ? nr + 1 : nr);
      return [bits & Z ? tile.interfaces('p', data) : tile.levels('p', data), (i, j, k) => data[k] ?? 0];
    }
    if (kind === 'scalar') {
      const [scalar, number] = [tile.scalar('s'), value()];
      scalar.set(number);
      return [scalar, () => number];
    }
    const data = values(nx * ny);
    const at = (i, j) => data[(kind === 'rows' ? 0 : wrap(i, nx)) + nx * wrap(j, ny)];
    if (kind !== 'surface') return [tile.columns('c', level, at), at];
    const variable = tile.surface('b', level);
    variable.write(data);
    return [variable, at];
  }

  function moved(bits, depth, reach) {
    const axis = pick([X, Y, Z].filter((bit) => reach[bit] > 0));
    const [expr, f] = draw(bits ^ axis, depth - 1, { ...reach, [axis]: reach[axis] - 1 });
    // A face has the index of the cell that it begins, and k grows against r.
    const toFace = (bits & axis) > 0;
    const [back, forth] = axis === Z ? (toFace ? [0, -1] : [1, 0]) : toFace ? [-1, 0] : [0, 1];
    const side = (n) => (i, j, k) => f(i + (axis === X ? n : 0), j + (axis === Y ? n : 0), k + (axis === Z ? n : 0));
    const [behind, ahead, kind] = [side(back), side(forth), pick(['avg', 'diff', 'ahead', 'behind'])];
    const plain = {
      avg: (...at) => (behind(...at) + ahead(...at)) / 2,
      diff: (...at) => ahead(...at) - behind(...at),
      ahead,
      behind,
    };
    return [MOVES[axis][kind](expr), plain[kind]];
  }

  function draw(bits, depth, reach = { [X]: 4, [Y]: 4, [Z]: 5 }) {
    if (depth === 0) return leaf(bits);
    if (random() < 0.45 && reach[X] + reach[Y] + reach[Z] > 0) return moved(bits, depth, reach);
    const [[a, f], [b, g], [c, h]] = [draw(bits, depth - 1, reach), draw(bits, depth >> 1, reach), leaf(bits)];
    const number = value();
    const [expr, combine] = pick([
      [op.add(a, b, c), (x, y, z) => x + y + z],
      [op.sub(a, b), (x, y) => x - y],
      [op.sub(op.mul(c, a), op.mul(b, c)), (x, y, z) => z * x - y * z],
      [op.mul(number, a, b), (x, y) => number * x * y],
      [op.add(op.mul(number, a), a, number), (x) => number * x + x + number],
      [op.div(a, c), (x, y, z) => (z === 0 ? 0 : x / z)],
      [op.min(a, b, number), (x, y) => Math.min(x, y, number)],
      [op.max(op.neg(a), b), (x, y) => Math.max(-x, y)],
      [op.sqrt(op.add(op.abs(op.mul(number, a)), 1)), (x) => Math.sqrt(Math.abs(number * x) + 1)],
      [op.ifPositive(op.mul(number, c), a, b), (x, y, z) => (number * z > 0 ? x : y)],
      [op.mul(op.ifPositive(c, 1, 0), a), (x, y, z) => (z > 0 ? x : 0)],
      [mirror(op.square(mirror(a))), (x) => x * x],
    ]);
    return [expr, (...at) => combine(f(...at), g(...at), h(...at))];
  }
  return draw;
}

/** x fastest, then y, then level. */
export function tabulate({ nx, ny, nr }, f) {
  return Float64Array.from({ length: nx * ny * nr }, (_, n) =>
    f(n % nx, Math.floor(n / nx) % ny, Math.floor(n / nx / ny)),
  );
}
