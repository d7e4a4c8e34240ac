import { anywhere, type Expr } from '../../stencil/expression.js';
import { add, diffZ, div, mul, neg, sub } from '../../stencil/operators.js';
import { outflow, type Vector } from '../../terms/flow.js';
import { between } from '../../terms/geometry.js';
import { constant, type Core } from '../core.js';
import { Program, type Phase, type Term } from '../phase.js';
import { pressureForce, type VectorTerms } from '../tendencies/momentum.js';
import { sumOf } from '../tendencies/adams-bashforth.js';
import { hasExactConservation, perSecond } from '../variables.js';
import { assignVector, eachComponent, flowOutputs, type Component } from '../vectors.js';
import type { Forcing } from './forcing.js';
import { freeSurface } from './surface.js';

export function surfacePressureForce(core: Core): Vector {
  const { p, x, surfaceBuoyancy } = core;
  return pressureForce(
    core,
    mul(constant(p.surface.beta < 1 ? '\\beta\\, b_s' : 'b_s', p.surface.beta * surfaceBuoyancy), x.eta),
  );
}

export function upwardPressureForce({ flow }: Core, phi: Expr<'c'>): Expr<'w'> {
  return neg(div(mul(between(flow.open.c), diffZ(phi)), flow.drC));
}

/** The predicted flow once some forces have acted on it for a step. */
export function flowAfter({ x, p, flow }: Core, forces: readonly Vector[]): Vector {
  return eachComponent((c) => {
    const force = add(...forces.map((vector) => anywhere(vector[c])));
    return add(anywhere(x.star[c]), mul(p.time.dtMomentum, anywhere(flow.open[c]), force));
  });
}

/** What is left of the column's continuity equation, eps d(eta)/dt + div(transport) = sources, before and after. */
function imbalance(core: Core, { volumeSources }: Forcing): Phase['outputs'] {
  const { x, p, flow, grid, surfaceBuoyancy } = core;
  const [dt, { gamma }, unit] = [p.time.dtSurface, p.surface, perSecond(grid.vertical.unit)];
  const rise = sub(add(x.eta, div(x.nonHydrostatic?.phi ?? 0, surfaceBuoyancy)), x.etaStart);
  const atSurface = sub(mul(freeSurface(core) / dt, rise), mul(gamma, sumOf(volumeSources)));
  return {
    divergenceBefore: { expr: div(sub(mul(freeSurface(core), x.etaStart), x.etaStar), dt), unit },
    divergence: {
      expr: add(div(mul(gamma, outflow(flow)), flow.rA), mul(flow.atSurface.c, atSurface)),
      unit,
      summed: true,
    },
  };
}

/** u = u* - dt grad(beta b_s eta + phi_nh). */
export function correctionPhase(core: Core, forcing: Forcing): Phase {
  const { work, x, p, flow, grid } = core;
  const phi = x.nonHydrostatic?.phi;
  const forces: VectorTerms = {
    surfacePressure: surfacePressureForce(core),
    ...(phi && { nonHydrostaticPressure: pressureForce(core, phi) }),
  };
  const termsOf = (c: Component): Term[] =>
    Object.entries(forces).map(([name, force]) => ({ name, expr: mul(anywhere(flow.open[c]), anywhere(force[c])) }));
  const vertical = phi && [{ name: 'nonHydrostaticPressure', expr: upwardPressureForce(core, phi) }];
  const gradient = eachComponent((c) => neg(add(...Object.values(forces).map((force) => anywhere(force[c])))));
  const surface = `${p.surface.beta < 1 ? '\\beta\\, ' : ''}${grid.fluid === 'ocean' ? 'g' : 'b_s'} \\nabla \\eta^{n+1}`;
  const start = p.viscosity.implicit ? '\\vec v^{\\,**}' : '\\vec v^{\\,*}';
  const left = imbalance(core, forcing);
  // Unless eta is recomputed from the flow, it keeps what the solver left.
  const residual = {
    field: 'eta',
    name: 'solverResidual',
    after: mul(p.time.dtSurface, anywhere(left.divergence.expr)),
    summed: true,
  };
  return {
    name: 'correction',
    title: 'The correction',
    equations: [
      `\\vec v^{\\,n+1} = ${start} - \\Delta t\\, ${phi ? `\\left( ${surface} + \\nabla \\phi_{nh}^{n+1} \\right)` : surface}`,
    ],
    program: new Program(work).kernel({ assign: assignVector(x, flowAfter(core, Object.values(forces))) }),
    outputs: {
      ...flowOutputs(x),
      ...left,
      gradientX: { expr: gradient.u, unit: 'm/s²' },
      gradientY: { expr: gradient.v, unit: 'm/s²' },
    },
    terms: { u: termsOf('u'), v: termsOf('v'), ...(vertical && { w: vertical }) },
    changes: hasExactConservation(p) ? [] : [residual],
  };
}
