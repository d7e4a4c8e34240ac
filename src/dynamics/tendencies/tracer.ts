// Which terms a model's options put into the tendency of a tracer.
import { anywhere, type Expr, type Operand } from '../../stencil/expression.js';
import { add, div, ifPositive, mul, neg, sub } from '../../stencil/operators.js';
import { topHeaviness } from '../../terms/convection.js';
import { tracerLaplacian, verticalDiffusion } from '../../terms/diffusion.js';
import { absorbedFlux, sunlightShare, surfaceFlux } from '../../terms/surface-flux.js';
import { advectionAlong, directions, needsAdamsBashforth, type AdvectionScheme } from '../../terms/tracer-advection.js';
import { halfScaled } from '../../terms/viscosity.js';
import { atAllInterfaces, constant, type Core } from '../core.js';
import type { Program } from '../phase.js';
import type { Forcing } from '../phases/forcing.js';
import type { Tracer } from '../variables.js';
import type { TimedTerm } from './adams-bashforth.js';

type Terms = Record<string, Expr<'c'>>;

function advection({ flow, p }: Core, scheme: AdvectionScheme, tracer: Expr<'c'>, program: Program): Expr<'c'> {
  const dt = p.time.dtTracer;
  const [x, y, z] = directions(flow, dt);
  if (needsAdamsBashforth(scheme))
    return div(add(...[x, y, z].map((along) => advectionAlong(along, scheme, tracer))), flow.volume.c);
  // Each direction starts from what the one before it made. Only the change is stored, which keeps its digits.
  let sofar: Expr<'c'> | undefined;
  for (const along of [x, y, z]) {
    const advected = sofar ? add(tracer, mul(dt, sofar)) : tracer;
    const sum: Expr<'c'> = add(sofar ?? 0, div(advectionAlong(along, scheme, advected, tracer), flow.volume.c));
    sofar = along === z ? sum : program.store(along === x ? 'G_x' : 'G_{xy}', sum);
  }
  return sofar!;
}

/** The background value, and more where the column is statically unstable. */
export function verticalDiffusivity({ tile, p, eos, parcel }: Core, { parameters }: Tracer): Expr<'w'> {
  const background = atAllInterfaces(tile, '\\kappa_v', parameters.verticalDiffusivity);
  const convective = p.mixing.convectiveDiffusivity;
  return convective > 0 ? add(background, ifPositive(topHeaviness(eos, parcel), convective, 0)) : background;
}

function transportTerms(core: Core, tracer: Tracer, program: Program): Terms {
  const { flow, p } = core;
  const { value, parameters, symbol } = tracer;
  const terms: Terms = {};
  if (parameters.advection !== 'none') terms.advection = advection(core, parameters.advection, value, program);
  if (parameters.horizontalDiffusivity > 0) {
    terms.diffusion = mul(constant('\\kappa_h', parameters.horizontalDiffusivity), tracerLaplacian(flow, value));
  }
  if (parameters.biharmonicDiffusivity > 0) {
    const inner = program.store(`\\nabla^2 ${symbol}`, tracerLaplacian(halfScaled(flow), value));
    terms.biharmonicDiffusion = neg(
      mul(constant('\\kappa_4', parameters.biharmonicDiffusivity), tracerLaplacian(halfScaled(flow), inner)),
    );
  }
  if (!p.mixing.implicit && parameters.verticalDiffusivity.some((kappa) => kappa > 0)) {
    terms.verticalDiffusion = verticalDiffusion(flow, value, verticalDiffusivity(core, tracer));
  }
  return terms;
}

/**
 * Water that arrives with another value than the surface has: (P - E + R)(arriving - local). Cells that follow the
 * surface are diluted by the water that has just changed their thickness, which is the last step's unless the
 * stepping is staggered.
 */
function dilution(core: Core, forcing: Forcing, tracer: Tracer, arriving: number, usual: number): Expr<'c'> {
  const { p, flow, work } = core;
  const follows = p.surface.kind === 'nonlinear' && p.freshWater.as === 'volume';
  const earlier = work.carried.get('freshWater.previous')?.variable;
  const rate = earlier ? anywhere(earlier) : mul(p.freshWater.density / p.density.reference, forcing.freshWater!);
  const local: Operand<'c'> = follows || p.freshWater.referenceSalinity === -1 ? tracer.value : usual;
  return surfaceFlux(flow, 'c', mul(rate, sub(arriving, local)));
}

function relaxation({ flow }: Core, { value }: Tracer, target: Expr<'c'> | undefined, time: number): Terms {
  return target && time > 0
    ? { relaxation: mul(flow.atSurface.c, div(sub(target, value), constant('\\tau', time))) }
    : {};
}

function heating(core: Core, forcing: Forcing, theta: Tracer): Terms {
  const { flow, p, tile, grid } = core;
  const { heatFlux, sunlight, freshWater, surfaceTheta } = forcing;
  const capacity = constant('\\rho_0 c_p', p.density.reference * p.density.heatCapacity);
  const terms = relaxation(core, theta, surfaceTheta, p.forcing.thetaRelaxationTime);
  if (heatFlux || sunlight) terms.heatFlux = surfaceFlux(flow, 'c', div(sub(heatFlux ?? 0, sunlight ?? 0), capacity));
  if (sunlight) {
    const { rF } = grid.vertical;
    const shares = rF.map((r) => sunlightShare(rF[0] - r));
    terms.sunlight = absorbedFlux(flow, div(sunlight, capacity), tile.interfaces('s', shares));
  }
  if (freshWater && p.freshWater.temperature !== undefined) {
    terms.freshWater = dilution(core, forcing, theta, p.freshWater.temperature, p.density.referenceTheta[0]);
  }
  return terms;
}

function salting(core: Core, forcing: Forcing, salt: Tracer): Terms {
  const { flow, p } = core;
  const terms = relaxation(core, salt, forcing.surfaceSalt, p.forcing.saltRelaxationTime);
  if (forcing.saltFlux)
    terms.saltFlux = surfaceFlux(flow, 'c', div(forcing.saltFlux, constant('\\rho_0', p.density.reference)));
  if (forcing.freshWater)
    terms.freshWater = dilution(core, forcing, salt, p.freshWater.salinity, p.freshWater.referenceSalinity);
  return terms;
}

/** Fields that a term needs first are added to `program`. */
export function tracerTerms(core: Core, forcing: Forcing, tracer: Tracer, program: Program): TimedTerm[] {
  const listed = (terms: Terms, extrapolated: boolean): TimedTerm[] =>
    Object.entries(terms).map(([name, expr]) => ({ name, expr, extrapolated }));
  const extrapolated = core.p.time.tracerForcingInAB;
  const atSurface = tracer.name === 'theta' ? heating : tracer.name === 'salt' ? salting : undefined;
  const surface = atSurface?.(core, forcing, tracer) ?? {};
  const packages = (forcing.packages.get(tracer.name) ?? []).map(({ name, expr }) => {
    return { name, expr: mul(core.flow.open.c, anywhere(expr)), extrapolated };
  });
  return [...listed(transportTerms(core, tracer, program), true), ...listed(surface, extrapolated), ...packages];
}
