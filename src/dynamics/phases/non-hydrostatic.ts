import type { Coefficients } from '../../solvers/problem.js';
import type { Expr } from '../../stencil/expression.js';
import { assign } from '../../stencil/kernel.js';
import { add, diffZ, div, mul, neg, sub } from '../../stencil/operators.js';
import { upwardCoriolis } from '../../terms/coriolis.js';
import { outflow } from '../../terms/flow.js';
import { between, type Geometry } from '../../terms/geometry.js';
import { upwardMetric } from '../../terms/metric.js';
import { atInterfaces, wAdvection, wLaplacian, wSideDrag, wVerticalViscosity } from '../../terms/vertical-momentum.js';
import { halfScaled } from '../../terms/viscosity.js';
import { constant, type Core } from '../core.js';
import { EllipticEquation } from '../elliptic.js';
import { Program, type Phase } from '../phase.js';
import { adamsBashforth, sumOf, type TimedTerm } from '../tendencies/adams-bashforth.js';
import { hasCosineCoriolis, hasDeepMetric } from '../tendencies/momentum.js';
import { flowAfter, surfacePressureForce } from './correction.js';
import type { Forcing } from './forcing.js';
import { freeSurface, nonHydrostaticHeight } from './surface.js';

type Terms = Record<string, Expr<'w'>>;

function inertia(core: Core): Terms {
  const { flow, p, grid } = core;
  const terms: Terms = p.momentum.advection ? { advection: wAdvection(flow) } : {};
  const conserving = p.momentum.metricTerms === 'energy-conserving';
  if (hasDeepMetric(core))
    terms.deepMetric = atInterfaces(flow, upwardMetric(flow, grid.horizontal.radius, conserving), conserving);
  if (hasCosineCoriolis(core))
    terms.cosineCoriolis = atInterfaces(flow, upwardCoriolis(flow), p.rotation.scheme === 'energy-conserving');
  return terms;
}

function dissipation({ flow, p, tile }: Core, program: Program): Terms {
  const { horizontal, biharmonic, vertical, sides, sideDragFactor } = p.viscosity;
  const [Ah, A4] = [constant('A_h', horizontal), constant('A_4', biharmonic)];
  const terms: Terms = {};
  if (horizontal > 0) {
    terms.viscosity = mul(Ah, wLaplacian(flow));
    if (sides === 'no-slip') terms.sideDrag = mul(Ah, wSideDrag(flow, sideDragFactor, false));
  }
  if (biharmonic > 0) {
    const smoothed = { ...flow, w: program.store('\\nabla^2 w', wLaplacian(halfScaled(flow))) };
    terms.biharmonicViscosity = neg(mul(A4, wLaplacian(halfScaled(smoothed))));
    if (sides === 'no-slip') terms.biharmonicSideDrag = neg(mul(A4, wSideDrag(smoothed, sideDragFactor, true)));
  }
  if (vertical.some((value) => value > 0)) {
    // The mean of a level's two interfaces. The surface has no viscosity of its own.
    const at = (k: number): number => vertical[Math.min(Math.max(k, 1), vertical.length - 1)];
    terms.verticalViscosity = wVerticalViscosity(
      flow,
      tile.levels(
        'A_v',
        vertical.map((_, k) => (at(k) + at(k + 1)) / 2),
      ),
    );
  }
  return terms;
}

/** w* = w + dt G_w. Buoyancy is absent: the hydrostatic pressure balances it exactly. */
export function verticalMomentumPhase(core: Core, forcing: Forcing): Phase {
  const { work, x, p, flow } = core;
  const program = new Program(work);
  const listed = (terms: Terms, extrapolated: boolean): TimedTerm[] =>
    Object.entries(terms).map(([name, expr]) => ({ name, expr, extrapolated }));
  const given = [
    ...listed(inertia(core), true),
    ...listed(dissipation(core, program), p.time.dissipationInAB),
    ...(forcing.packages.get('w') ?? []).map((term) => ({ ...term, extrapolated: p.time.momentumForcingInAB })),
  ];
  const history = work.carry('w.history', 'm/s²', work.volume('G^{n-1}', 'w'));
  const { total, remember, terms } = adamsBashforth(core, given, history, between(flow.open.c));
  const { wStar } = x.nonHydrostatic!;
  return {
    name: 'verticalMomentum',
    title: 'The explicit step of w',
    equations: ['w^* = w^n + \\Delta t\\, G_w^{(n+1/2)}'],
    program: program.kernel({ assign: [assign(wStar, add(x.w, mul(p.time.dtMomentum, total))), ...remember] }),
    outputs: { wStar: { expr: wStar, unit: 'm/s' } },
    terms: { w: terms },
  };
}

/** lap(phi_nh) = div(v**) / dt, where v** has felt the new surface. That surface's motion is the flow through the top. */
export function pressureSolvePhase(core: Core, forcing: Forcing): Phase & { readonly elliptic: EllipticEquation } {
  const { work, x, p, flow, resting: g, surfaceBuoyancy } = core;
  const { dtMomentum, dtSurface } = p.time;
  const { phi, wStar } = x.nonHydrostatic!;
  const top = mul(freeSurface(core), g.atSurface.c, g.rA);
  const rising = sub(div(sub(x.eta, x.etaStart), dtSurface), sumOf(forcing.volumeSources));
  const horizontal = outflow({ ...flow, ...flowAfter(core, [surfacePressureForce(core)]) });
  const leaving = add(horizontal, diffZ(mul(between(g.open.c), g.rA, wStar)), mul(top, rising));
  const stored = nonHydrostaticHeight(core);
  const height = stored && neg(mul(g.atSurface.c, stored));
  const source = work.volume('b', 'c');
  const coefficients = ({ area }: Geometry): Coefficients => ({
    mass: div(top, surfaceBuoyancy * dtMomentum * dtSurface),
    west: div(area.u, g.dxC),
    south: div(area.v, g.dyC),
    vertical: div(mul(between(g.open.c), g.rA), g.drC),
  });
  const resting = p.surface.kind === 'nonlinear' ? coefficients(g) : undefined;
  const elliptic = new EllipticEquation(
    'non-hydrostatic pressure',
    { unknown: phi, source, coefficients: coefficients(flow), resting },
    p.pressureSolver,
  );
  return {
    name: 'pressureSolve',
    title: 'The non-hydrostatic pressure',
    equations: [
      '\\vec v^{\\,**} = \\vec v^{\\,*} - \\Delta t\\, g \\nabla_h \\eta^{n+1}',
      '(\\nabla_h^2 + \\partial_{zz})\\, \\phi_{nh}^{n+1} = \\frac{1}{\\Delta t} \\left( \\nabla_h \\cdot \\vec v^{\\,**} + \\partial_z w^* \\right)',
    ],
    program: new Program(work)
      .kernel({ assign: [assign(source, div(leaving, -dtMomentum))] })
      .call(() => elliptic.solve()),
    outputs: { phiNH: { expr: phi, unit: 'm²/s²' }, divergence: { expr: div(leaving, flow.volume.c), unit: '1/s' } },
    changes: height ? [{ field: 'eta', before: height, after: height, summed: true }] : [],
    elliptic,
  };
}
