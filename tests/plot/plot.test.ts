import { describe, expect, test } from 'vitest';
import { makeTable } from '../../src/diagnostics/table.js';
import { InputError } from '../../src/errors.js';
import { cartesianGrid } from '../../src/grid/builders.js';
import { Grid } from '../../src/grid/grid.js';
import { plot } from '../../src/plot/plot.js';
import { random, ring, roughGrids } from '../grid/field-grids.js';

const grid = cartesianGrid({ nx: 4, ny: 2, dx: 1e4, dz: [10, 20], depth: (x) => (x < 1e4 ? 0 : x < 2e4 ? 17 : 30) });
const f = grid.field((x, _, z) => x / 1e4 - z, { name: 'f', unit: 'K' });
const named = (figure, name) => figure.data.find((trace) => trace.name === name);
const titles = ({ layout }) => [layout.xaxis.title.text, layout.yaxis.title.text];

/** The area inside the closed outlines of a trace. */
function area({ x, y }) {
  const joined = (n) => x[n] !== null && (x[n + 1] ?? null) !== null;
  return Math.abs(x.reduce((sum, _, n) => sum + (joined(n) ? x[n] * y[n + 1] - x[n + 1] * y[n] : 0), 0)) / 2;
}

describe('fields', () => {
  test('the axes that are left choose the kind of plot', () => {
    expect(titles(plot(f))).toEqual(['x (km)', 'y (km)']);
    expect(titles(plot(f.average('y')))).toEqual(['x (km)', 'z (m)']);
    expect(titles(plot(f, { j: 0, k: 0 }))).toEqual(['x (km)', 'f (K)']);
    expect(titles(plot(f, { i: 3, j: 0 }))).toEqual(['f (K)', 'z (m)']);
    expect(titles(plot(cartesianGrid({ nx: 5, ny: 1, dx: 1, dz: [1, 1] }).field(1)))).toEqual(['x (m)', 'z (m)']);
  });

  test('centres fill their cells, and faces straddle them', () => {
    expect(plot(f).data[0]).toMatchObject({
      x: [0, 10, 20, 30, 40],
      z: [
        [null, 6.5, 7.5, 8.5],
        [null, 6.5, 7.5, 8.5],
      ],
    });
    expect(plot(f.interpolate('u')).data[0].x).toEqual([0, 5, 15, 25, 35, 40]);
    expect(plot.section(f.interpolate('w')).data[0].y).toEqual([0, -5, -20, -30]);
  });

  test('land has its true area on a map and, with partial cells, in a section', () => {
    expect(area(named(plot(f.interpolate('u')), 'land'))).toBeCloseTo(10 * 20);
    expect(area(named(plot.section(f), 'land'))).toBeCloseTo(10 * 30 + 10 * 13);
  });

  test('pressure falls upward', () => {
    const air = random(roughGrids.atmosphere);
    expect(plot.section(air).layout.yaxis).toMatchObject({ range: [1000, 0], title: { text: 'pressure (hPa)' } });
    expect(plot.profile(air).layout.yaxis.autorange).toBe('reversed');
  });

  test('colour scales centre signed data, leave land out, and never collapse', () => {
    const range = (field) => ['zmin', 'zmax'].map((end) => plot(field).data[0][end]);
    expect([f, f.subtract(7), grid.field(0), grid.field(10)].map(range)).toEqual([
      [6.5, 8.5],
      [-1.5, 1.5],
      [-1, 1],
      [9, 11],
    ]);
  });

  test('rounding keeps small differences on a large offset', () => {
    expect(new Set(plot(f.multiply(1e-8).add(35)).data[0].z[0]).size).toBe(4);
  });

  test('a curvilinear grid keeps its shape, and its arrows turn with it', () => {
    const curved = ring({ nx: 30 });
    const [figure, arrows] = [plot(curved.field(1)), [curved.field(0), curved.field(2)]];
    const covered = figure.data.filter((trace) => trace.fill).reduce((sum, trace) => sum + area(trace), 0);
    expect(covered / ((Math.PI / 4) * (1500 ** 2 - 1000 ** 2))).toBeCloseTo(1, 2);
    const { x, y } = named(plot(curved.field(1), { arrows }), 'arrows');
    expect(x.length).toBeGreaterThan(60);
    for (let n = 0; n < x.length; n += 6) {
      expect(Math.atan2(y[n + 1] - y[n], x[n + 1] - x[n])).toBeCloseTo(Math.atan2(y[n], x[n]), 2);
    }
  });

  test('a grid around a pole is seen from above it', () => {
    const { horizontal, ...rest } = ring().definition;
    const [x, y] = [horizontal.descriptors.xG, horizontal.descriptors.yG];
    const [xG, yG] = [
      x.map((_, n) => (Math.atan2(y[n], x[n]) * 180) / Math.PI),
      x.map((_, n) => 90 - Math.hypot(x[n], y[n]) / 200),
    ];
    const descriptors = { ...horizontal.descriptors, xG, yG };
    const cap = new Grid({
      ...rest,
      horizontal: { ...horizontal, geographic: true, radius: 36e6 / Math.PI, descriptors },
    });
    const { xaxis, yaxis } = plot(cap).layout;
    expect([xaxis.range[1], yaxis.range[1], yaxis.scaleratio]).toEqual([expect.closeTo(1500), expect.closeTo(1500), 1]);
  });

  test('the key has the scale of the arrows', () => {
    const figure = plot(f, { arrows: [grid.field(0.4, { unit: 'm/s' }), grid.field(0)] });
    const [{ x }, [key]] = [named(figure, 'arrows'), figure.layout.annotations];
    expect([key.text, (key.x - key.ax) / (x[1] - x[0])]).toEqual(['0.2 m/s', expect.closeTo(0.5, 3)]);
  });

  test('a theory curve is taken in model units across the data', () => {
    const { x, y } = named(plot.lines({ model: f.select({ j: 0, k: 0 }), theory: (metres) => metres / 1e4 }), 'theory');
    expect([x[0], y[0], x.at(-1), y.at(-1)]).toEqual([5, 0.5, 35, 3.5]);
  });

  test('panels do not overlap or change their figures, and a difference has its own scale', () => {
    const line = plot(f, { j: 0, k: 0 });
    const before = JSON.stringify(line);
    const { layout } = plot.panels([f, line]);
    expect(layout.xaxis.domain[1]).toBeLessThan(layout.xaxis2.domain[0]);
    expect(JSON.stringify(line)).toBe(before);
    const maps = plot.difference(f.add(1), f).data.filter((trace) => trace.type === 'heatmap');
    expect(maps.map(({ zmin, zmax }) => [zmin, zmax])).toEqual([
      [6.5, 9.5],
      [6.5, 9.5],
      [-1, 1],
    ]);
  });
});

describe('options', () => {
  test('a scale is shared among fields, and refused for figures that have their own', () => {
    const { data } = plot.panels([f, f.add(1), plot.profile(f)], { sharedScale: true });
    expect(data.filter(({ type }) => type === 'heatmap').map(({ zmax }) => zmax)).toEqual([9.5, 9.5]);
    expect(() => plot.panels([f, plot(f)], { sharedScale: true })).toThrow(/same range/);
  });

  test('fields on a shared scale share their contour levels', () => {
    const { data } = plot.panels([f, f.multiply(5)], { sharedScale: true, contours: true });
    const [first, second] = data.filter(({ type }) => type === 'contour');
    expect(first.contours).toEqual(second.contours);
  });

  test('panels with the same legend show it once, and others keep their own', () => {
    const entries = (...figures) =>
      plot.panels(figures).data.flatMap(({ showlegend, name }) => (showlegend ? name : []));
    const [ab, ac] = [plot.lines({ a: [1, 2], b: [2, 1] }), plot.lines({ a: [1, 2], c: [2, 1] })];
    expect(entries(ab, ab)).toEqual(['a', 'b']);
    expect(entries(plot.panels([ab, ab]), ac)).toEqual(['a', 'b', 'a', 'b', 'a', 'c']);
  });

  test('each set of markers has the colour of the theory that follows it', () => {
    const points = { y: [1, 2], style: 'markers' };
    const { data } = plot.lines({ a: points, f: (x) => x, b: points, g: (x) => -x });
    const [a, f, b, g] = data.map(({ line }) => line.color);
    expect([a === f, b === g, a === b]).toEqual([true, true, false]);
  });

  test('given levels are drawn exactly, and evenly spaced ones of one sign share a copy of the field', () => {
    const drawn = (levels) =>
      plot(f, { levels })
        .data.filter(({ type }) => type === 'contour')
        .map(({ contours: { start, end, size } }) =>
          Array.from({ length: Math.floor((end - start) / size) + 1 }, (_, n) => +(start + n * size).toFixed(9)),
        );
    expect(drawn([0.3, 0.1, 0.2, 0.4, 0.2])).toEqual([[0.1, 0.2, 0.3, 0.4]]);
    expect(drawn([-2, -1, 0, 1, 2, 5, 10, 50])).toEqual([[-2, -1], [0, 1, 2], [5, 10], [50]]);
  });

  test('a budget plots as its table does, under its name', () => {
    const table = makeTable({ term: ['wind', 'drag'], value: [2, -1] }, { value: 'W' });
    for (const draw of [plot, plot.budget]) {
      const { data, layout } = draw({ name: 'energy', table });
      expect([data, layout.title.text]).toEqual([plot.budget(table).data, 'Budget of energy']);
    }
  });
});

describe('time', () => {
  const snapshots = [1, 2, 3].map((n) => f.multiply(n).withTime(n * 86400));

  test('an animation has one scale and a step for each frame', () => {
    const { data, frames, layout } = plot.animation(snapshots, { contours: true });
    expect([data[0].zmin, data[0].zmax]).toEqual([6.5, 25.5]);
    expect(frames.map((frame) => frame.data[0].z[0][1])).toEqual([6.5, 13, 19.5]);
    expect(layout.sliders[0].steps.map((step) => step.args[0][0])).toEqual(frames.map((frame) => frame.name));
  });

  test('a Hovmoeller diagram stacks lines by their times', () => {
    const figure = plot.hovmoeller(snapshots, { j: 0, k: 0 });
    expect([titles(figure), figure.data[0].y, figure.data[0].z[2]]).toEqual([
      ['x (km)', 'time (days)'],
      [1, 1.5, 2.5, 3],
      [null, 19.5, 22.5, 25.5],
    ]);
  });

  test('a long series is thinned without losing a spike, with a panel for each unit', () => {
    const time = Array.from({ length: 50_000 }, (_, n) => 600 * n);
    const figure = plot(
      makeTable({ time, a: time.map((_, n) => Number(n === 31_337)), b: time }, { time: 's', a: 'J', b: 'm' }),
    );
    expect([titles(figure), figure.layout.yaxis2.title.text]).toEqual([['time (days)', 'a (J)'], 'b (m)']);
    expect([figure.data[0].y.length < 1300, Math.max(...figure.data[0].y)]).toEqual([true, 1]);
  });
});

describe('solvers and tables', () => {
  const operator = {
    matrix: () => ({ size: 2, values: Float64Array.of(1, 0, -2, 3) }),
    eigenvalues: () => Float64Array.of(-8, 1e-17, -2),
  };

  test('residual histories share a logarithmic axis', () => {
    const { data, layout } = plot.residuals({ cg: [1, 1e-9, 0], sor: { residuals: Float64Array.of(1, 0.5) } });
    expect([layout.yaxis.type, data.map(({ name, y }) => [name, y])]).toEqual([
      'log',
      [
        ['cg', [1, 1e-9, null]],
        ['sor', [1, 0.5]],
      ],
    ]);
  });

  test('a matrix is drawn by rows, and a spectrum counts its null space', () => {
    expect(plot.matrix(operator).data[0].z).toEqual([
      [1, null],
      [-2, 3],
    ]);
    expect(String(plot.spectrum({ operator }))).toMatch(/condition number 4, .*dimension 1/);
  });

  test('a table of named terms becomes bars', () => {
    const { data, layout } = plot(makeTable({ term: ['wind', 'drag'], value: [2, -2] }, { value: 'W' }));
    expect([data[0].x, layout.yaxis.ticktext, layout.xaxis.title.text]).toEqual([[2, -2], ['wind', 'drag'], 'W']);
  });

  test('a function and its table give the same plane', () => {
    const table = makeTable({ a: [1, 0, 0, 1], b: [0, 0, 2, 2], sum: [1, 0, 2, 3] });
    const figure = plot.plane((a, b) => a + b, { x: [0, 1], y: [0, 2], points: 2, curves: { edge: (a) => 1 - a } });
    expect([figure.data[0].z, plot.plane(table).data[0].z]).toEqual([
      [
        [0, 1],
        [2, 3],
      ],
      [
        [0, 1],
        [2, 3],
      ],
    ]);
    expect(named(figure, 'edge').y.at(-1)).toBe(0);
  });
});

test.each([
  [() => plot(3), /plot takes a field/],
  [() => plot(f, { contour: true }), /Did you mean 'contours'/],
  [() => plot(f, { range: [1, 1] }), /low below high/],
  [() => plot.section(grid.depth), /A section needs z/],
  [() => plot.section(f, { arrows: [f, f] }), /drawn on maps/],
  [() => plot.lines([f]), /one axis/],
  [() => plot.lines([Math.sin]), /give xRange/],
  [() => plot.lines({ x: [1], y: [1, 2] }), /1 x values but 2/],
  [() => plot.hovmoeller([f, f], { j: 0, k: 0 }), /rising times/],
  [() => plot.animation([]), /at least one/],
  [() => plot(f.toTable(), { y: 'ff' }), /Did you mean 'f'/],
])('bad input is refused with its cause (%#)', (draw, message) => {
  expect(draw).toThrow(InputError);
  expect(draw).toThrow(message);
});

test('a lone zero contour is labelled without an exponent', () => {
  const { data } = plot.plane((x, y) => x - y, { x: [0, 1], y: [0, 1], levels: [0] });
  expect(data.find(({ type }) => type === 'contour').contours.labelformat).toMatch(/g$/);
});
