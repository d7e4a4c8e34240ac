import { Machine } from '../../src/stencil/machine.js';
import { Tile } from '../../src/stencil/tile.js';

export function random(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/**
 * A pressure problem on a C grid, with its operator also written out in plain loops.
 * `depth(i, j)` is a fraction of the full depth; `lid` takes the mass away; `nr` makes it three-dimensional.
 */
export function pressureProblem(spec, { threads = 1, communicator = undefined } = {}) {
  const { nx, ny, nr = 0, depth = () => 1, lid = false, dx = () => 1, dy = () => 1, dz = () => 1 } = spec;
  const { gravity = 100, varying = false } = spec;
  const levels = nr || 1;
  const size = nx * ny * levels;
  const at = (i, j, k) => ((i + nx) % nx) + nx * (((j + ny) % ny) + ny * k);
  const open = (i, j, k) => Math.min(1, Math.max(0, depth((i + nx) % nx, (j + ny) % ny) * levels - k));
  const table = (f) =>
    Float64Array.from({ length: size }, (_, n) => f(n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))));
  const wet = table((i, j, k) => Number(open(i, j, k) > 0));
  const tables = {
    mass: table((i, j, k) => (lid || k > 0 ? 0 : (wet[at(i, j, 0)] * dx(i, j) * dy(i, j)) / gravity)),
    west: table((i, j, k) => (Math.min(open(i, j, k), open(i - 1, j, k)) * dz(k) * dy(i, j)) / dx(i, j)),
    south: table((i, j, k) => (Math.min(open(i, j, k), open(i, j - 1, k)) * dz(k) * dx(i, j)) / dy(i, j)),
    vertical: table((i, j, k) => (k > 0 ? (2 * wet[at(i, j, k)] * dx(i, j) * dy(i, j)) / (dz(k) + dz(k - 1)) : 0)),
  };
  const tile = new Tile(new Machine(threads), { nx, ny, nr: nr || 2 }, communicator);
  const { first, count } = tile.rows;
  const write = (variable, values) =>
    variable.write(values.filter((_, n) => ((Math.floor(n / nx) % ny) - first) >>> 0 < count));
  const field = (position, values = undefined) => {
    const variable = nr ? tile.volume('f', position) : tile.surface('f', position);
    if (values) write(variable, values);
    return variable;
  };
  const coefficients = () => ({
    mass: field('c', tables.mass),
    west: field('u', tables.west),
    south: field('v', tables.south),
    vertical: nr ? field('w', tables.vertical) : undefined,
  });
  const problem = {
    unknown: field('c'),
    source: field('c'),
    coefficients: coefficients(),
    resting: varying ? coefficients() : undefined,
  };

  function apply(x) {
    const y = x.map((value, n) => tables.mass[n] * value);
    table((i, j, k) => {
      const n = at(i, j, k);
      for (const [m, coupling] of [
        [at(i - 1, j, k), tables.west[n]],
        [at(i, j - 1, k), tables.south[n]],
        [at(i, j, Math.max(k - 1, 0)), tables.vertical[n]],
      ]) {
        y[n] += coupling * (x[n] - x[m]);
        y[m] -= coupling * (x[n] - x[m]);
      }
    });
    return y;
  }

  /** Sets the source to that of a random solution, which it returns, and the first guess to 0. */
  function pose(seed = 1) {
    const next = random(seed);
    const exact = table((i, j, k) => wet[at(i, j, k)] * (next() - 0.5 + Math.sin((6.28 * i) / nx + (6.28 * j) / ny)));
    write(problem.source, apply(exact));
    write(problem.unknown, new Float64Array(size));
    return exact;
  }

  /** |b - A x|_2 / max|b| */
  function residual() {
    const [b, product] = [problem.source.read(), apply(problem.unknown.read())];
    return Math.sqrt(b.reduce((sum, value, n) => sum + (value - product[n]) ** 2, 0)) / largest(b);
  }

  return { problem, tables, wet, size, write, apply, pose, residual };
}

export function largest(values) {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** An island, a wall with a strait one cell wide, a lake, a pond of one column, and a rough bottom. */
export function archipelago(nx, ny) {
  const [wall, shore] = [Math.floor(nx / 2) + 1, Math.floor(ny / 4)];
  return (i, j) => {
    if (j === 0 || j === shore || (j < shore && (i === 0 || i === 2)) || (i === 1 && j === 2)) return 0;
    if (i === wall && j !== Math.floor(0.7 * ny)) return 0;
    if (Math.hypot(i / nx - 0.25, j / ny - 0.6) < 0.12) return 0;
    return 0.62 + 0.2 * Math.sin((9 * i) / nx) * Math.cos((7 * j) / ny) + 0.17 * Math.sin(i * i + 3 * j);
  };
}
