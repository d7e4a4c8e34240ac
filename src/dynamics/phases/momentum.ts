import { anywhere, type Expr } from '../../stencil/expression.js';
import { add, div, mul, sub } from '../../stencil/operators.js';
import type { Position } from '../../stencil/position.js';
import { implicitDiffusion } from '../../terms/diffusion.js';
import { atAllInterfaces, constant, type Core } from '../core.js';
import { Program, type Phase, type Term } from '../phase.js';
import { adamsBashforth, sumOf, type Tendency } from '../tendencies/adams-bashforth.js';
import { cdScheme } from '../tendencies/cd-scheme.js';
import { dissipativeTerms } from '../tendencies/friction.js';
import {
  hydrostaticTerms,
  inertialTerms,
  pressureForce,
  windStress,
  type VectorTerms,
} from '../tendencies/momentum.js';
import { assignVector, component, eachComponent, flowChanges, flowOutputs, type Component } from '../vectors.js';
import type { Forcing } from './forcing.js';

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
  const inertia = inertialTerms(core);
  const dissipation = dissipativeTerms(core, program);
  const wind = windStress(core, forcing);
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
