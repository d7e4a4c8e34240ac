import { describe, expect, test, vi } from 'vitest';
import { ADVECTION_SCHEMES } from '../../src/dynamics/parameters/table.js';
import { cartesianGrid, Model, noise, type FieldSource } from '../../src/index.js';
import { randomOptions } from '../support/random-model.js';
import { advance, imbalance, integral, largestDifference, nonDivergent, sum } from './measures.js';

// Some of these models have options that do nothing.
vi.spyOn(console, 'warn').mockImplementation(() => {});

const SCHEMES = Object.keys(ADVECTION_SCHEMES).filter((name) => name !== 'none');
const tracerName = (scheme: string): string => scheme.replaceAll('-', '_');

/** One passive tracer for each scheme. */
function tracers(initial: FieldSource, more = {}) {
  return Object.fromEntries(SCHEMES.map((advection) => [tracerName(advection), { advection, initial, ...more }]));
}

/** A periodic line of unit length, along which the flow has unit speed. */
function line(axis: 'x' | 'y', cells: number, courant: number, shape: (s: number) => number): Model {
  const [nx, ny] = axis === 'x' ? [cells, 1] : [1, cells];
  return new Model({
    grid: cartesianGrid({ nx, ny, dx: 1 / cells, depth: 1, periodic: 'xy' }),
    dt: Math.abs(courant) / cells,
    time: { epsAB: 0 },
    momentum: { stepping: false },
    initial: { [axis === 'x' ? 'u' : 'v']: Math.sign(courant) },
    tracers: tracers((x, y) => shape(axis === 'x' ? x : y)),
  });
}

const variation = (values: Float64Array): number => sum(values.map((value, n) => Math.abs(value - values.at(n - 1)!)));

describe.each([
  ['x', 0.3],
  ['x', -0.45],
  ['y', 0.45],
  ['y', -0.1],
] as const)('along %s at Courant number %d', (axis, courant) => {
  test('upwind and flux-limited schemes make no new extremes, while Lax-Wendroff does', () => {
    const model = line(axis, 41, courant, (s) => (s < 0.3 ? 1 : s < 0.6 ? 0 : 0.5 + noise({ seed: 1 })(s) / 2));
    let overshoot = 0;
    for (let n = 0; n < 30; n++) {
      const [before, after] = [model.state.tracers, advance(model, 1).state.tracers];
      for (const name of ['upwind', 'superbee', 'third_order_limited']) {
        const old = before[name].values;
        after[name].values.forEach((value, i) => {
          const upstream = old.at((i - Math.sign(courant)) % old.length)!;
          expect((value - old[i]) * (value - upstream)).toBeLessThan(1e-15);
        });
        expect(variation(after[name].values)).toBeLessThan(variation(old) + 1e-13);
      }
      overshoot = Math.max(overshoot, after.lax_wendroff.max() - 1);
    }
    expect(overshoot).toBeGreaterThan(0.05);
  });
});

test('each unlimited scheme has the order that its name says', () => {
  const [coarse, fine] = [32, 64].map((cells) => {
    const model = line('x', cells, 1e-6, (s) => Math.sin(2 * Math.PI * s));
    const exact = model.grid.field((x) => -2 * Math.PI * Math.cos(2 * Math.PI * x), { unit: '1/s' });
    const { terms } = model.predict();
    return (scheme: string) => largestDifference(terms[tracerName(scheme)].advection, exact);
  });
  const orders = { upwind: 1, centred: 2, 'lax-wendroff': 2, 'third-order-upwind': 3, 'fourth-order-centred': 4 };
  for (const [scheme, order] of Object.entries(orders))
    expect(Math.log2(coarse(scheme) / fine(scheme)), scheme).toBeCloseTo(order, 1);
});

test('every scheme conserves a tracer in a flow without divergence', () => {
  const { terms } = nonDivergent(1, { kind: 'sector' }, { tracers: tracers(noise({ seed: 4 })) }).predict();
  for (const scheme of SCHEMES)
    expect(imbalance(integral([terms[tracerName(scheme)].advection])), scheme).toBeLessThan(1e-11);
});

test.each([101, 102, 103, 104, 105, 106])(
  'a uniform tracer stays uniform under every scheme, in random model %d',
  (seed) => {
    const uniform = tracers(7, { horizontalDiffusivity: 100, verticalDiffusivity: 1e-3 });
    const { state, grid } = advance(new Model({ ...randomOptions(seed), tracers: uniform }), 5);
    for (const tracer of Object.values(state.tracers))
      expect(largestDifference(tracer, grid.field(7))).toBeLessThan(1e-13);
  },
);
