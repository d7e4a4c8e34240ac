import { describe, expect, test } from 'vitest';
import { cartesianGrid, Model } from '../../src/index.js';
import { advance, GRID_KINDS, imbalance, integral, stirred, work } from './measures.js';

const [horizontal, biharmonic] = [1e3, 1e10];

describe.each(['flux', 'vector-invariant'] as const)('in %s form', (form) => {
  test.each(GRID_KINDS)('every kind of friction takes energy from rough and smooth flows on a %s grid', (kind) => {
    const viscosity = { horizontal, biharmonic, vertical: 0.01, sides: 'no-slip', bottom: 'no-slip' } as const;
    const model = stirred(
      11,
      { kind },
      { momentum: { form }, viscosity, bottomDrag: { linear: 1e-3, quadratic: 2e-3 } },
    );
    const frictions = [
      ['viscosity'],
      ['sideDrag'],
      ['biharmonicViscosity', 'biharmonicSideDrag'],
      ['verticalViscosity'],
      ['bottomDrag'],
    ];
    for (const flow of [{}, { u: (x, y, z) => 1 + z / 1e3, v: 0.5 }]) {
      model.set(flow);
      for (const names of frictions) expect(work(model, ...names).net, names[0]).toBeLessThan(0);
    }
  });

  const [kind, sides] = form === 'flux' ? (['sector', 'no-slip'] as const) : (['cartesian', 'free-slip'] as const);
  test(`with ${sides} sides on a ${kind} grid, biharmonic viscosity dissipates exactly A4 |lap u|^2`, () => {
    const model = stirred(12, { kind }, { momentum: { form }, viscosity: { horizontal: 1, biharmonic, sides } });
    const { u, v } = model.predict().terms;
    const squares = [u, v].map(({ viscosity, sideDrag }) => viscosity.add(sideDrag ?? 0)).map((lap) => [lap, lap]);
    const dissipation = -work(model, 'biharmonicViscosity', 'biharmonicSideDrag').net;
    expect(dissipation / (biharmonic * integral(...squares).net)).toBeCloseTo(1, 12);
  });

  test('between no-slip walls, a uniform force drives the parabola of Poiseuille', () => {
    const [ny, dy, force] = [12, 1e3, 1e-6];
    const grid = cartesianGrid({ nx: 1, ny, dx: dy, depth: 100, periodic: 'x' });
    const packages = [{ name: 'push', stencil: () => ({ u: force }) }];
    const model = new Model({
      grid,
      dt: 100,
      momentum: { form },
      viscosity: { horizontal, sides: 'no-slip' },
      packages,
    });
    advance(model, 3000).state.u.values.forEach((u, j) => {
      const y = (j + 0.5) * dy;
      // The wall's one-sided gradient adds dy^2 / 4.
      expect(u).toBeCloseTo((force / (2 * horizontal)) * (y * (ny * dy - y) + dy ** 2 / 4), 8);
    });
  });
});

test('viscosity takes energy from w', () => {
  const viscosity = { horizontal, biharmonic, vertical: 0.01 };
  const model = stirred(
    13,
    { kind: 'cartesian' },
    { verticalBalance: 'non-hydrostatic', surface: { kind: 'rigid-lid' }, viscosity },
  );
  const { w } = model.predict().terms;
  for (const name of ['viscosity', 'biharmonicViscosity', 'verticalViscosity'])
    expect(integral([model.state.w, w[name]]).net, name).toBeLessThan(0);
});

test.each([false, true])('diffusion conserves a tracer and lessens its variance (implicit: %s)', (implicit) => {
  const theta = { horizontalDiffusivity: horizontal, biharmonicDiffusivity: biharmonic, verticalDiffusivity: 1 };
  const model = stirred(14, { kind: 'sector' }, { theta, mixing: { implicit } });
  const terms = model.predict().terms.theta;
  for (const name of ['diffusion', 'biharmonicDiffusion', implicit ? 'implicitDiffusion' : 'verticalDiffusion']) {
    expect(imbalance(integral([terms[name]])), name).toBeLessThan(1e-12);
    expect(integral([terms[name], model.state.theta]).net, name).toBeLessThan(0);
  }
});
