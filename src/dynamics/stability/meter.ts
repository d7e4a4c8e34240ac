import { between as inRange, checkNumber } from '../../checks.js';
import { type Expr } from '../../stencil/expression.js';
import { assignColumnSum, Kernel } from '../../stencil/kernel.js';
import { abs, avgZ, before, div, max, mul, south, sqrt, square, west } from '../../stencil/operators.js';
import { exner } from '../../terms/atmosphere.js';
import { topHeaviness } from '../../terms/convection.js';
import { between } from '../../terms/geometry.js';
import { needsAdamsBashforth } from '../../terms/tracer-advection.js';
import type { Core } from '../core.js';
import { steppedTracers } from '../phases/tracers.js';
import { dampingNumbers } from './damping.js';
import { filteredShare, fineness, type Candidate, type StabilityNumber } from './number.js';

/**
 * The manual's criterion for the surface waves: the largest stable c_max = 2 dt sqrt(g H) sqrt(1/dx^2 + 1/dy^2), from
 * c_max^2 (beta - 1/2)(gamma - 1/2) + 1 >= 0. It is 0 if beta + gamma < 1, and Infinity if both are 1/2 or more.
 */
export function barotropicLimit(beta: number, gamma: number): number {
  const product = (checkNumber('beta', beta, inRange(0, 1)) - 0.5) * (checkNumber('gamma', gamma, inRange(0, 1)) - 0.5);
  if (beta + gamma < 1 - 1e-14) return 0;
  return product >= 0 ? Infinity : 1 / Math.sqrt(-product);
}

/** Adams-Bashforth amplifies an oscillation quickly once omega dt passes about a half. */
const OSCILLATION_LIMIT = 0.5;

/** The largest of |u| dt / dx, |v| dt / dy and |w| dt / dr. */
export function courantNumber(core: Core): Expr<'c'> {
  const { flow, p } = core;
  const { u, v, w, dxC, dyC, drC, open } = flow;
  const zonal = mul(filteredShare(core, 1), west(div(abs(u), dxC)));
  const vertical = mul(between(open.c), div(abs(w), drC));
  return mul(Math.max(p.time.dtMomentum, p.time.dtTracer), max(zonal, south(div(abs(v), dyC)), before(vertical)));
}

/** N dz of each cell. Its sum over a column is pi times the speed of the fastest internal wave, nearly. */
function stratification({ grid, tile, p, eos, parcel, flow }: Core): Expr<'c'> {
  const { rC, drC } = grid.vertical;
  const ocean = grid.fluid === 'ocean';
  const span = rC.map((r, k) =>
    k === 0 ? 0 : ocean ? (-p.gravity * drC[k]) / p.density.reference : exner(p.air, rC[k - 1]) - exner(p.air, r),
  );
  const inside = between(flow.open.c);
  const onInterfaces = sqrt(max(0, mul(inside, topHeaviness(eos, parcel), tile.interfaces('', span))));
  // The first and the last cell have only one interface, which stands for all of the cell.
  return div(avgZ(onInterfaces), avgZ(inside));
}

/** Staggered waves are stable up to omega dt = 2, or less where Adams-Bashforth extrapolates the buoyancy's tendency. */
function staggeredLimit({ p, grid }: Core): number {
  const salty = grid.fluid === 'ocean' && (p.density.equation !== 'linear' || p.density.halineContraction !== 0);
  const buoyant = salty ? [p.theta, p.salt] : [p.theta];
  const extrapolated = buoyant.some(({ stepping, advection }) => stepping && needsAdamsBashforth(advection));
  return extrapolated ? Math.sqrt(2 / (1 + p.time.epsAB)) : 2;
}

/** Builds the kernel for all of a model's stability numbers. The function that it returns measures the memory's present state. */
export function stabilityMeter(core: Core): () => StabilityNumber[] {
  const { flow, p, tile, surfaceBuoyancy } = core;
  const { dtMomentum, dtTracer, dtSurface, staggered } = p.time;
  const buoyancySum = tile.surface('', 'c');
  const wave = (speed: Expr<'c'>, dt: number, zonalScale?: Expr<'c'>): Expr<'c'> =>
    mul(2 * dt, speed, sqrt(fineness(core, zonalScale)));
  const surfaceSpeed = sqrt(mul(p.surface.kind === 'rigid-lid' ? 0 : surfaceBuoyancy, flow.depth.c));
  const forward = steppedTracers(core).every(({ parameters }) => !needsAdamsBashforth(parameters.advection));
  const waves: Candidate[] = [
    { name: 'Coriolis', formula: 'f dt', expr: mul(flow.open.c, abs(flow.f), dtMomentum), limit: OSCILLATION_LIMIT },
    {
      name: 'surface wave',
      formula: '2 dt sqrt(g H (1/dx^2 + 1/dy^2))',
      // The zonal filter never acts on eta.
      expr: wave(surfaceSpeed, Math.sqrt(dtMomentum * dtSurface)),
      limit: barotropicLimit(p.surface.beta, p.surface.gamma),
      cure: 'surface.beta and surface.gamma of 1/2 or more',
    },
    {
      name: 'internal wave',
      formula: '2 c dt sqrt(1/dx^2 + 1/dy^2)',
      expr: wave(div(buoyancySum, Math.PI), Math.sqrt(dtMomentum * dtTracer), square(filteredShare(core, 1))),
      limit: staggered ? staggeredLimit(core) : OSCILLATION_LIMIT,
      cure: staggered ? undefined : 'staggered stepping',
    },
  ];
  const advective = {
    name: 'advective (CFL)',
    formula: '|u| dt / dx',
    expr: courantNumber(core),
    limit: forward && !p.momentum.stepping ? 1 : OSCILLATION_LIMIT,
  };
  const candidates: Candidate[] = [advective, ...(p.momentum.stepping ? waves : []), ...dampingNumbers(core)];
  const loops = [
    { assign: [assignColumnSum(buoyancySum, stratification(core))] },
    { maxima: candidates.map(({ expr }) => expr) },
  ];
  const kernel = new Kernel(tile, loops, { threads: false });
  return () => {
    const values = kernel.run();
    const numbers = candidates.map(({ name, formula, limit, cure }, n) => ({
      name,
      formula,
      value: values[n],
      limit,
      cure,
    }));
    return numbers.filter(({ value }, n) => n === 0 || value !== 0);
  };
}
