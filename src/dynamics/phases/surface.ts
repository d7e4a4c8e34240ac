// The surface equation: eps eta - beta gamma dt^2 div(H grad b_s eta) = eta*.
import type { Coefficients } from '../../solvers/problem.js';
import type { Expr } from '../../stencil/expression.js';
import { assign, assignColumnSum } from '../../stencil/kernel.js';
import { add, div, mul, sub } from '../../stencil/operators.js';
import type { Column } from '../../stencil/position.js';
import { outflow } from '../../terms/flow.js';
import { surfaceRise } from '../../terms/geometry.js';
import type { Core } from '../core.js';
import { EllipticEquation } from '../elliptic.js';
import { Program, type Phase } from '../phase.js';
import { sumOf } from '../tendencies/adams-bashforth.js';
import { hasExactConservation, perSecond } from '../variables.js';
import type { Forcing } from './forcing.js';

/** eps_fs: 1 for a free surface, 0 for a rigid lid. */
export function freeSurface({ p }: Core): number {
  return p.surface.kind === 'rigid-lid' ? 0 : 1;
}

/** Without exact conservation, eta leaves out the non-hydrostatic pressure at the surface, which counts as height too. */
export function nonHydrostaticHeight({ x, p, surfaceBuoyancy }: Core): Expr<'c'> | undefined {
  return x.nonHydrostatic && p.surface.kind !== 'rigid-lid' && !hasExactConservation(p)
    ? div(x.nonHydrostatic.phi, surfaceBuoyancy)
    : undefined;
}

function etaStarEquation({ p, x }: Core, { volumeSources }: Forcing): string {
  const star = p.viscosity.implicit ? '\\vec v^{\\,**}' : '\\vec v^{\\,*}';
  const flow = p.surface.gamma < 1 ? `\\left[ \\gamma\\, ${star} + (1 - \\gamma)\\, \\vec v^{\\,n} \\right]` : star;
  const old = x.nonHydrostatic && !hasExactConservation(p) ? '\\eta^n + \\phi_{nh}^n / b_s' : '\\eta^n';
  const start = p.surface.kind === 'rigid-lid' ? '' : old;
  return `\\eta^* = ${start}${volumeSources.length > 0 ? ' + \\Delta t\\, (P - E + R)' : ''} - \\Delta t\\, \\nabla \\cdot \\int ${flow} \\, dr`;
}

export function etaStarPhase(core: Core, forcing: Forcing): Phase {
  const { work, x, p, flow, grid } = core;
  const [dt, { gamma }, r] = [p.time.dtSurface, p.surface, grid.vertical.unit];
  const leaving = work.surface('\\nabla \\cdot \\int \\vec v^{\\,*}', 'c');
  const divergence = div(leaving, flow.rA);
  const start = add(x.budget?.explicit ?? x.eta, nonHydrostaticHeight(core) ?? 0);
  const [fromSources, fromFlow] = [mul(gamma * dt, sumOf(forcing.volumeSources)), mul(-gamma * dt, divergence)];
  const program = new Program(work).kernel(
    { assign: [assignColumnSum(leaving, outflow({ ...flow, ...x.star }))] },
    {
      assign: [
        assign<'c'>(x.etaStart, start),
        assign<'c'>(x.etaStar, add(mul(freeSurface(core), start), fromSources, fromFlow)),
      ],
    },
  );
  const explicitShare = x.budget && gamma < 1 ? sub(x.budget.explicit, x.eta) : undefined;
  return {
    name: 'etaStar',
    title: 'The surface that the predicted flow would make',
    equations: [etaStarEquation(core, forcing)],
    program,
    outputs: {
      etaStar: { expr: x.etaStar, unit: r },
      divergence: { expr: divergence, unit: perSecond(r) },
      oldSurface: { expr: mul(freeSurface(core), sub(x.etaStart, explicitShare ?? 0)), unit: r },
      convergence: { expr: fromFlow, unit: r },
      ...(explicitShare && { explicitShare: { expr: explicitShare, unit: r } }),
      ...(forcing.volumeSources.length > 0 && { sources: { expr: fromSources, unit: r } }),
    },
    terms: { eta: explicitShare ? [{ name: 'explicitShare', expr: div(explicitShare, dt) }] : [] },
  };
}

/** The equation times the cell's area, which makes it symmetric. */
function coefficients(core: Core, eta?: Expr<Column<'c'>>): Coefficients {
  const { resting: g, p, surfaceBuoyancy } = core;
  const factor = p.surface.beta * p.surface.gamma * surfaceBuoyancy * p.time.dtMomentum * p.time.dtSurface;
  const rise = eta ? surfaceRise(g, eta) : { u: 0, v: 0 };
  return {
    mass: mul(freeSurface(core), g.rA, g.openColumn.c),
    west: mul(factor, add(g.depth.u, rise.u), div(g.dyG, g.dxC)),
    south: mul(factor, add(g.depth.v, rise.v), div(g.dxG, g.dyC)),
  };
}

/** The target for the residual that stands for an error of `velocityTolerance` in w, typically. */
function absoluteTolerance({ grid, p }: Core): number {
  if (p.solver.velocityTolerance === 0) return 0;
  const { floor, surface } = grid.topography.ends.c;
  const areas = grid.columns(grid.horizontal.rA).filter((_, n) => surface[n] > floor[n]);
  const total = areas.reduce((sum, area) => sum + area);
  const weight = p.surface.gamma > 0 ? p.surface.gamma / Math.sqrt(areas.length) : 1;
  return p.solver.velocityTolerance * p.time.dtSurface * total * weight;
}

export function surfaceSolvePhase(core: Core): Phase & { readonly elliptic: EllipticEquation } {
  const { work, x, p, flow, grid } = core;
  const source = work.surface('b', 'c');
  const resting = coefficients(core);
  const operator =
    p.surface.kind === 'nonlinear'
      ? { coefficients: coefficients(core, x.budget!.explicitPrevious), resting }
      : { coefficients: resting };
  const elliptic = new EllipticEquation(
    'surface',
    { unknown: x.eta, source, ...operator },
    { ...p.solver, absoluteTolerance: absoluteTolerance(core) },
  );
  const weight = p.surface.beta * p.surface.gamma < 1 ? '\\beta \\gamma\\, ' : '';
  const [buoyancy, depth] = [
    grid.fluid === 'ocean' ? 'g' : 'b_s',
    p.surface.kind === 'nonlinear' ? '(H + \\eta^n)' : 'H',
  ];
  return {
    name: 'surfaceSolve',
    title: p.surface.kind === 'rigid-lid' ? 'The pressure on the lid' : 'The new surface',
    equations: [
      `${freeSurface(core) ? '\\eta^{n+1}' : ''} - ${weight}\\Delta t^2\\, \\nabla \\cdot ${buoyancy} ${depth} \\nabla \\eta^{n+1} = \\eta^*`,
    ],
    program: new Program(work)
      .kernel({ assign: [assign(source, mul(flow.rA, x.etaStar))] })
      .call(() => elliptic.solve()),
    outputs: { eta: { expr: x.eta, unit: grid.vertical.unit } },
    elliptic,
  };
}

/** From here on the cells have the thickness of the newest surface. */
export function cellThicknessPhase({ work, x, flow }: Core): Phase {
  return {
    name: 'cellThickness',
    title: 'The surface cells follow the surface',
    equations: ['h \\Delta r = h_0 \\Delta r + \\eta^n \\quad \\text{in the surface cell}'],
    program: new Program(work).kernel({ assign: [assign(x.budget!.explicitPrevious, x.budget!.explicit)] }),
    outputs: {
      hFacC: { expr: flow.h.c, unit: '' },
      hFacW: { expr: flow.h.u, unit: '' },
      hFacS: { expr: flow.h.v, unit: '' },
    },
  };
}
