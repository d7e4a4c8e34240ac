import { describe, expect, test } from 'vitest';
import { cartesianGrid, Model, noise, PositionError, sphericalGrid, stencil, type Package } from '../../src/index.js';
import { advance, largestDifference, stirred } from '../terms/measures.js';

const FIELDS = ['u', 'v', 'w', 'eta', 'theta', 'salt'] as const;
const rate = (seconds: number): number => -1e-4 * (1 + seconds / 1e3);

const asStencil: Package = {
  name: 'decay',
  stencil: (model) => {
    const decay = (field) => stencil.mul(model.ofTime(rate), field);
    return {
      ...Object.fromEntries(FIELDS.map((name) => [name, decay(model[name])])),
      tracers: { dye: decay(model.tracers.dye) },
    };
  },
};
const asFunction: Package = {
  name: 'decay',
  compute: {
    ...Object.fromEntries(FIELDS.map((name) => [name, (state) => state[name].multiply(rate(state.time))])),
    tracers: { dye: (state) => state.tracers.dye.multiply(rate(state.time)) },
  },
};

describe.each([false, true])('a package that acts on every field (staggered: %s)', (staggered) => {
  const [compiled, plain, without] = [[asStencil], [asFunction], []].map((packages) => () => {
    const options = {
      verticalBalance: 'non-hydrostatic',
      time: { staggered },
      tracers: { dye: { initial: noise({ seed: 1 }) } },
    } as const;
    return advance(stirred(1, { kind: 'cartesian' }, { ...options, packages }), 5);
  });
  const field = ({ state }: Model, name: string) => state[name] ?? state.tracers[name];

  test('gives the same answer as a stencil and as a plain function, and another than without it', () => {
    const [a, b, c] = [compiled(), plain(), without()];
    for (const name of [...FIELDS, 'dye']) {
      expect(largestDifference(field(a, name), field(b, name)), name).toBeLessThan(1e-12 * field(a, name).maxAbs());
      expect(largestDifference(field(a, name), field(c, name)), name).toBeGreaterThan(1e-3 * field(a, name).maxAbs());
    }
  });

  test.each([
    ['stencil', compiled],
    ['function', plain],
  ])('shows by name among the terms, as a %s', (_, build) => {
    const model = build();
    const { terms } = model.predict().assembleEtaStar().solve().correct();
    for (const name of [...FIELDS, 'dye']) {
      // At the surface w follows from continuity.
      const first = name === 'w' ? model.grid.nx * model.grid.ny : 0;
      const [found, values] = [terms[name].decay.values, field(model, name).values];
      const gaps = found.map((value, n) => Math.abs(value - rate(model.time) * values[n])).subarray(first);
      expect(Math.max(...gaps), name).toBeLessThan(1e-17);
    }
  });
});

const grid = cartesianGrid({ nx: 3, ny: 2, dx: 1e4, nr: 2, depth: 100 });

test('a source of one per second makes an age tracer equal to the time', () => {
  const packages = [{ name: 'ageing', stencil: () => ({ tracers: { age: 1 } }) }];
  const model = advance(new Model({ grid, dt: 100, tracers: { age: {} }, packages }), 7);
  expect([...model.state.tracers.age.values]).toEqual(new Array(12).fill(700));
});

const filteredGlobe = {
  grid: sphericalGrid({ nx: 4, ny: 3, dLon: 90, dLat: 60, depth: 100 }),
  zonalFilter: { latitude: 45 },
};

test.each([
  ['on the wrong points', { name: 'p', stencil: ({ theta }) => ({ u: theta }) }, {}, PositionError],
  ['for w in a hydrostatic model', { name: 'p', stencil: () => ({ w: 1 }) }, {}, /w follows from continuity/],
  [
    'for eta under a rigid lid',
    { name: 'p', compute: { eta: () => 1 } },
    { surface: { kind: 'rigid-lid' } },
    /rigid lid/,
  ],
  ["under the name of the model's own term", { name: 'advection', stencil: () => ({ u: 1 }) }, {}, /another name/],
  [
    "under the name of a later phase's term",
    { name: 'surfacePressure', stencil: () => ({ u: 1 }) },
    {},
    /another name/,
  ],
  ['under the name of a phase', { name: 'zonalFlow', stencil: () => ({ u: 1 }) }, filteredGlobe, /another name/],
  ["under the name of one of eta's terms", { name: 'convergence', stencil: () => ({ eta: 1 }) }, {}, /another name/],
  ['for eta with levels', { name: 'p', stencil: ({ theta }) => ({ eta: theta }) }, {}, /it has levels/],
  ['that is only promised', { name: 'p', stencil: async () => ({ u: 1 }) }, {}, /not as a promise/],
  ['that is no function', { name: 'p', stencil: { u: 1 } }, {}, /needs stencil, a function/],
])('a tendency %s is refused', (_, given, options, reason) => {
  expect(() => new Model({ grid, dt: 100, packages: [given], ...options })).toThrow(reason);
});
