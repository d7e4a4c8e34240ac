import { describe, expect, test } from 'vitest';
import { mirror } from '../../src/stencil/expression.js';
import { assign, assignColumnSum, Kernel } from '../../src/stencil/kernel.js';
import { latex } from '../../src/stencil/latex.js';
import { Machine } from '../../src/stencil/machine.js';
import {
  add,
  avgX,
  avgY,
  avgZ,
  diffX,
  diffY,
  diffZ,
  div,
  mul,
  nextLevel,
  previousLevel,
  sub,
} from '../../src/stencil/operators.js';
import { POSITIONS } from '../../src/stencil/position.js';
import { Terrain } from '../../src/stencil/terrain.js';
import { Tile } from '../../src/stencil/tile.js';
import { formulas, randomNumbers, tabulate } from './reference.js';

const tileOf = (nx, ny, nr) => new Tile(new Machine(), { nx, ny, nr });
const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

function expectClose(got, wanted) {
  expect(largest(wanted.map((x, n) => x - got[n]))).toBeLessThanOrEqual(1e-13 * Math.max(1, largest(wanted)));
}

const SIZES = [[1, 1, 1], [1, 5, 3], [6, 1, 2], [2, 2, 4], [3, 3, 1], [7, 5, 6], [8, 4, 9]]; // prettier-ignore

describe.each(SIZES)('on %i x %i x %i cells', (nx, ny, nr) => {
  test('random formulas, their sums and their maxima equal those of a plain evaluator', () => {
    let varied = 0;
    for (let seed = 0; seed < 60; seed++) {
      const [tile, bits] = [tileOf(nx, ny, nr), seed % 8];
      const [expr, plain] = formulas(tile, randomNumbers(1000 * nx + seed))(bits, 6);
      const [target, wanted] = [tile.volume('r', POSITIONS[bits]), tabulate(tile, plain)];
      const [sum, most] = new Kernel(tile, [{ assign: [assign(target, expr)], sums: [expr], maxima: [expr] }]).run();
      expectClose(target.read(), wanted);
      expectClose([sum / wanted.length, most], [wanted.reduce((a, b) => a + b) / wanted.length, Math.max(...wanted)]);
      varied += Number(wanted.some((value) => value !== 0));
    }
    expect(varied).toBeGreaterThan(30);
  });

  test('a kernel sees the periodic halo of what an earlier one wrote', () => {
    const tile = tileOf(nx, ny, nr);
    const [a, b, c] = ['a', 'b', 'c'].map((name) => tile.volume(name, 'c'));
    const f = (i, j, k) => (3 * ((i + 2 * nx) % nx) ** 2 + 7 * ((j + 2 * ny) % ny) ** 3 + k) % 11;
    a.write(tabulate(tile, f));
    const fourth = (diff, x) => diff(diff(diff(diff(x))));
    new Kernel(tile, [{ assign: [assign(b, mul(2, a))] }]).run();
    new Kernel(tile, [{ assign: [assign(c, add(fourth(diffX, b), fourth(diffY, b)))] }]).run();
    const wanted = (i, j, k) =>
      [1, -4, 6, -4, 1].reduce((sum, w, n) => sum + 2 * w * (f(i + n - 2, j, k) + f(i, j + n - 2, k)), 0);
    expect(c.read()).toEqual(tabulate(tile, wanted));
  });

  test('recurrences run down and up a column, and a column sum adds its levels', () => {
    const tile = tileOf(nx, ny, nr);
    const [a, down, up] = ['a', 'd', 'u'].map((name) => tile.volume(name, 'c'));
    const total = tile.surface('t', 'c');
    a.write(tabulate(tile, (i, j) => 1 + i + 10 * j));
    const loops = [
      { assign: [assign(down, add(previousLevel(down), a)), assignColumnSum(total, a)] },
      { assign: [assign(up, add(nextLevel(up), a))], backward: true },
    ];
    const kernel = new Kernel(tile, loops);
    kernel.run();
    kernel.run();
    expect(down.read()).toEqual(tabulate(tile, (i, j, k) => (k + 1) * (1 + i + 10 * j)));
    expect(up.read()).toEqual(tabulate(tile, (i, j, k) => (nr - k) * (1 + i + 10 * j)));
    expect(total.read()).toEqual(tabulate({ nx, ny, nr: 1 }, (i, j) => nr * (1 + i + 10 * j)));
  });
});

test('the assignments of one loop see the old values', () => {
  const tile = tileOf(3, 2, 1);
  const [a, b] = [tile.volume('a', 'c'), tile.volume('b', 'c')];
  a.write(new Float64Array(6).fill(1));
  b.write(new Float64Array(6).fill(2));
  new Kernel(tile, [{ assign: [assign(a, b), assign(b, a)] }]).run();
  expect([a.read()[5], b.read()[5]]).toEqual([2, 1]);
});

test('small changes to a large field round once, and its anomaly keeps every digit', () => {
  const tile = tileOf(2, 1, 2);
  const [theta, a, b, next, anomaly] = ['theta', 'a', 'b', 'next', 'anomaly'].map((name) => tile.volume(name, 'c'));
  const spacing = 2 ** -48;
  theta.write(new Float64Array(4).fill(20 + spacing));
  for (const field of [a, b]) field.write(new Float64Array(4).fill(spacing));
  const departure = sub(theta, tile.levels('reference', [20, 19]));
  const stepped = add(theta, mul(0.1, add(mul(3, a), mul(4, b))));
  new Kernel(tile, [{ assign: [assign(next, stepped), assign(anomaly, mul(0.3, departure))] }]).run();
  expect(next.read()[0]).toBe(20 + 2 * spacing);
  expect(anomaly.read()[0]).toBe(0.3 * spacing);
});

test.each([1, 2, 3])('the bodies for plain and closed cells give the general answer, with reach %i', (reach) => {
  const size = { nx: 45, ny: 40, nr: 12 };
  const random = randomNumbers(reach);
  const columns = (f) => Int32Array.from({ length: size.nx * size.ny }, (_, n) => f(n));
  const missing = (n) => (n % size.nx > 38 ? 5 : random() < 0.01 ? Math.ceil(8 * random()) : 0);
  const whole = { first: columns(missing), end: columns((n) => size.nr - missing(n)) };
  const open = { first: columns((n) => Math.max(0, whole.first[n] - 1)), end: columns((n) => whole.end[n] + 1) };
  const within = ({ first, end }, i, j, k) => k >= first[i + size.nx * j] && k < end[i + size.nx * j];
  const fractions = tabulate(size, (...at) => (within(whole, ...at) ? 1 : within(open, ...at) ? 0.5 : 0));
  const values = tabulate(size, random);
  const answerWith = (map) => {
    const tile = new Tile(new Machine(), size);
    const [h, a, result] = [tile.cells('h', 'c', () => fractions), tile.volume('a', 'c'), tile.volume('r', 'c')];
    tile.terrain = map && new Terrain(tile, [h], () => map);
    a.write(values);
    const spread = (x) => add(avgX(diffX(x)), diffY(avgY(x)), avgZ(avgZ(x)));
    const wide = [spread(mul(h, a)), spread(spread(mul(h, a))), diffZ(diffZ(spread(spread(mul(h, a)))))][reach - 1];
    new Kernel(tile, [{ assign: [assign(result, add(div(wide, h), wide))] }]).run();
    return result.read();
  };
  const general = answerWith(undefined);
  expectClose(answerWith({ whole, open }), general);
  // Both bodies really run: a map that is false about either kind gives a false answer.
  for (const spans of [whole, open]) {
    expect(largest(answerWith({ whole: spans, open: spans }).map((x, n) => x - general[n]))).toBeGreaterThan(0.1);
  }
});

test('mirroring the inputs and the result turns a formula for u into the one for v', () => {
  const tile = tileOf(5, 4, 2);
  const [u, v, direct, mirrored] = [tile.volume('u', 'u'), ...['v', 'd', 'm'].map((name) => tile.volume(name, 'v'))];
  u.write(tabulate(tile, randomNumbers(1)));
  v.write(tabulate(tile, randomNumbers(2)));
  const forU = (a, b) => diffY(mul(avgX(b), avgY(a)));
  const loop = {
    assign: [assign(direct, diffX(mul(avgY(u), avgX(v)))), assign(mirrored, mirror(forU(mirror(v), mirror(u))))],
  };
  new Kernel(tile, [loop]).run();
  expect(mirrored.read()).toEqual(direct.read());
  expect(largest(direct.read())).toBeGreaterThan(0.1);
});

describe('a formula that cannot be right is refused', () => {
  const tile = tileOf(6, 6, 2);
  const [u, c, other] = [tile.volume('u', 'u'), tile.volume('c', 'c'), tile.volume('o', 'c')];

  test('when it mixes positions', () => {
    expect(() => add(u, c)).toThrow(/u points and cell centres.*avgX/);
    expect(() => assign(c, u)).toThrow(/avgX/);
  });

  test('when it reaches beyond the halo', () => {
    const far = [1, 2, 3].reduce((x) => diffX(diffX(x)), c);
    expect(() => new Kernel(tile, [{ assign: [assign(other, far)] }]).run()).toThrow(/3 cells away; the limit is 2/);
  });

  test('when its result would depend on the order of the cells', () => {
    for (const diff of [diffX, diffY]) {
      expect(() => new Kernel(tile, [{ assign: [assign(c, diff(diff(c)))] }]).run()).toThrow(/while it writes it/);
    }
  });
});

test("a formula prints in the manual's notation", () => {
  const tile = tileOf(2, 2, 1);
  const [u, volume] = [tile.volume('u', 'u'), tile.volume('V', 'u')];
  const advection = mul(-1, div(diffX(mul(avgX(u), avgX(u))), volume));
  expect(latex(advection)).toContain(
    '-\\frac{1}{V}\\,\\delta_i \\left({\\overline{u}}^{\\,i}\\,{\\overline{u}}^{\\,i}\\right)',
  );
  expect(latex(mirror(diffX(add(u, 2e-7))))).toBe('\\delta_j \\left(u + 2 \\cdot 10^{-7}\\right)');
});
