import { anywhere, type Expr } from '../../stencil/expression.js';
import { assign, type Assignment } from '../../stencil/kernel.js';
import { add, avgX, div, mul, sub } from '../../stencil/operators.js';
import type { Position } from '../../stencil/position.js';
import type { Variable } from '../../stencil/variable.js';
import { nextDGridFlow } from '../../terms/cd-scheme.js';
import { implicitDiffusion } from '../../terms/diffusion.js';
import { bothWays, type Vector } from '../../terms/flow.js';
import { atAllInterfaces, constant, type Core } from '../core.js';
import { Program, type Phase, type Term } from '../phase.js';
import { adamsBashforth, sumOf, type Tendency, type TimedTerm } from '../tendencies/adams-bashforth.js';
import {
  dissipativeTerms,
  hydrostaticTerms,
  inertialTerms,
  pressureForce,
  windStress,
  type VectorTerms,
} from '../tendencies/momentum.js';
import type { VectorVariable } from '../variables.js';
import type { Forcing } from './forcing.js';

export const COMPONENTS = ['u', 'v'] as const;
export type Component = (typeof COMPONENTS)[number];

/** A vector from a formula that reads the same for each component. */
export function eachComponent(formula: (c: Component) => Expr): Vector {
  return { u: anywhere(formula('u')), v: anywhere(formula('v')) };
}

export function assignVector(target: VectorVariable, value: Vector): Assignment[] {
  return [assign(target.u, value.u), assign(target.v, value.v)];
}

function component(terms: VectorTerms, c: Component, extrapolated = false): TimedTerm[] {
  return Object.entries(terms).map(([name, vector]) => ({ name, expr: vector[c], extrapolated }));
}

/** Adds the C-D scheme's own step to `program`. Returns the stored tendency, the Coriolis force, and what must be assigned with u*. */
function cdScheme(
  core: Core,
  program: Program,
  tendency: Record<Component, Tendency>,
  otherPressure: VectorTerms,
): { explicit: Vector; coriolis: Vector; alongside: Assignment[]; afterwards: Assignment[] } {
  const { work, x, p, flow, surfaceBuoyancy } = core;
  const carried = <P extends Position>(name: string, symbol: string, position: P): Variable<P> =>
    work.carry(name, 'm/s', work.volume(symbol, position));
  const dGrid = { u: carried('v.dGrid', 'v_D', 'u'), v: carried('u.dGrid', 'u_D', 'v') };
  const previous = { u: carried('u.previous', 'u^{n-1}', 'u'), v: carried('v.previous', 'v^{n-1}', 'v') };
  const etaPrevious = work.carry('eta.previous', core.grid.vertical.unit, work.surface('\\eta^{n-1}', 'c'));
  const explicit = { u: work.volume('G_u', 'u'), v: work.volume('G_v', 'v') };
  program.kernel({
    assign: [
      ...assignVector(
        explicit,
        eachComponent((c) => tendency[c].total),
      ),
      ...tendency.u.remember,
      ...tendency.v.remember,
    ],
  });

  const midway = (now: Expr, earlier: Expr): Expr<Position> =>
    add(anywhere(now), mul(0.5 + p.rotation.cdEpsAB, core.history, sub(anywhere(now), anywhere(earlier))));
  const surface = pressureForce(core, mul(surfaceBuoyancy, midway(x.eta, etaPrevious)));
  const forces = eachComponent((c) =>
    add(anywhere(explicit[c]), anywhere(surface[c]), sumOf(component(otherPressure, c))),
  );
  const inputs = { ...flow, dGrid, forces, midway: eachComponent((c) => midway(x[c], previous[c])) };
  const next = bothWays(inputs, (given) =>
    nextDGridFlow(given, p.time.dtMomentum, 1 - p.time.dtMomentum / p.rotation.cdTimescale),
  );
  return {
    explicit,
    coriolis: bothWays({ ...flow, next }, (given) => mul(avgX(given.f), given.next.u)),
    alongside: assignVector(dGrid, next),
    afterwards: [...assignVector(previous, x), assign(etaPrevious, x.eta)],
  };
}

function equation({ p }: Core): string[] {
  const outside = [
    p.time.staggered ? ' - \\nabla \\phi_{hyd}^{n+1/2}' : '',
    p.surface.beta < 1 ? ' - (1 - \\beta)\\, b_s \\nabla \\eta^n' : '',
    p.time.dissipationInAB ? '' : ' + \\vec G_{diss}^{\\,n}',
    p.time.momentumForcingInAB ? '' : ' + \\vec F^{\\,n}',
  ].join('');
  return [
    `\\vec v^{\\,*} = \\vec v^{\\,n} + \\Delta t ${outside ? `\\left( \\vec G^{\\,(n+1/2)}${outside} \\right)` : '\\, \\vec G^{\\,(n+1/2)}'}`,
    '\\vec G^{\\,(n+1/2)} = (\\tfrac32 + \\epsilon_{AB})\\, \\vec G^{\\,n} - (\\tfrac12 + \\epsilon_{AB})\\, \\vec G^{\\,n-1}',
  ];
}

/** u* = u + dt G: everything but the implicit part of the pressure. */
export function momentumPhase(core: Core, forcing: Forcing): Phase {
  const { work, x, p, flow, next, surfaceBuoyancy } = core;
  const { staggered, dissipationInAB, momentumForcingInAB, dtMomentum } = p.time;
  const program = new Program(work);
  const [inertia, dissipation, wind] = [
    inertialTerms(core),
    dissipativeTerms(core, program),
    windStress(core, forcing),
  ];
  const hydrostatic = hydrostaticTerms(core, forcing);
  const tendencyOf = (c: Component): Tendency => {
    const terms = [
      ...component({ ...inertia, ...(staggered ? {} : hydrostatic) }, c, true),
      ...component(dissipation, c, dissipationInAB),
      ...component(wind, c, momentumForcingInAB),
      ...(forcing.packages.get(c) ?? []).map((term) => ({ ...term, extrapolated: momentumForcingInAB })),
    ];
    return adamsBashforth(core, terms, work.carry(`${c}.history`, 'm/s²', work.volume('G^{n-1}', c)), flow.open[c]);
  };
  const tendency = { u: tendencyOf('u'), v: tendencyOf('v') };

  // What is added after the extrapolation.
  const late: VectorTerms = staggered ? { ...hydrostatic } : {};
  const cd = p.rotation.scheme === 'c-d' ? cdScheme(core, program, tendency, late) : undefined;
  const explicit = cd?.explicit ?? eachComponent((c) => tendency[c].total);
  if (cd) late.coriolis = cd.coriolis;
  if (p.surface.kind === 'nonlinear' && p.momentum.form === 'flux') {
    // The momentum that the fluxes bring is shared by a cell of the new thickness.
    const ratio = eachComponent((c) => sub(div(anywhere(flow.h[c]), anywhere(next.h[c])), 1));
    late.cellThickness = eachComponent((c) =>
      mul(anywhere(ratio[c]), add(anywhere(explicit[c]), anywhere(cd?.coriolis[c] ?? 0))),
    );
  }
  if (p.surface.beta < 1) {
    late.explicitSurfacePressure = pressureForce(
      core,
      mul(constant('(1 - \\beta)\\, b_s', (1 - p.surface.beta) * surfaceBuoyancy), x.eta),
    );
  }
  const open = (c: Component, expr: Expr): Expr<Position> => mul(anywhere(flow.open[c]), anywhere(expr));
  const star = eachComponent((c) =>
    add(anywhere(x[c]), mul(dtMomentum, add(anywhere(explicit[c]), open(c, sumOf(component(late, c)))))),
  );
  program.kernel({
    assign: [...assignVector(x.star, star), ...(cd?.alongside ?? [...tendency.u.remember, ...tendency.v.remember])],
  });
  if (cd) program.kernel({ assign: cd.afterwards });

  const termsOf = (c: Component): Term[] => [
    ...tendency[c].terms,
    ...component(late, c).map(({ name, expr }) => ({ name, expr: open(c, expr) })),
  ];
  return {
    name: 'momentumTendencies',
    title: 'The explicit step of the flow',
    equations: equation(core),
    program,
    outputs: flowOutputs(x.star, 'Star'),
    terms: { u: termsOf('u'), v: termsOf('v') },
  };
}

export function flowOutputs(flow: Vector, suffix = ''): Phase['outputs'] {
  return Object.fromEntries(COMPONENTS.map((c) => [c + suffix, { expr: flow[c], unit: 'm/s' }]));
}

/** The changes of a phase that works on the flow in place. */
export function flowChanges(flow: Vector): Phase['changes'] {
  return COMPONENTS.map((field) => ({ field, before: flow[field], after: flow[field] }));
}

/** It only moves momentum within a column, so the transport that the surface equation sees stays as it is. */
export function implicitViscosityPhase({ tile, work, x, p, flow }: Core): Phase {
  const kappa = atAllInterfaces(tile, 'A_v', p.viscosity.vertical);
  const dGrid = ['u.dGrid', 'v.dGrid'].flatMap((name) => work.carried.get(name)?.variable ?? []);
  const columns = [x.star.u, x.star.v, ...dGrid].map((field) => ({
    kind: field.position as Component,
    start: field,
    result: field,
    kappa,
  }));
  return {
    name: 'implicitViscosity',
    title: 'Implicit vertical viscosity',
    equations: ['(1 - \\Delta t\\, \\partial_r A_v \\partial_r)\\, \\vec v^{\\,**} = \\vec v^{\\,*}'],
    program: new Program(work).kernel(...implicitDiffusion(tile, flow, p.time.dtMomentum, columns)),
    outputs: flowOutputs(x.star, 'Star'),
    changes: flowChanges(x.star),
  };
}
