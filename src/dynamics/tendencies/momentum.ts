// Which terms a model's options put into G_u and G_v.
import { RADIANS_PER_DEGREE } from '../../grid/horizontal.js';
import { anywhere, type Expr } from '../../stencil/expression.js';
import { add, diffX, div, mul, neg } from '../../stencil/operators.js';
import type { Level } from '../../stencil/position.js';
import { cosineCoriolis, FLUX_FORM_CORIOLIS, VECTOR_INVARIANT_CORIOLIS } from '../../terms/coriolis.js';
import { bottomDrag, type Drag } from '../../terms/drag.js';
import { bothWays, type Flow, type Vector } from '../../terms/flow.js';
import { perCell, type PerCell } from '../../terms/geometry.js';
import { curvature, deepMetric } from '../../terms/metric.js';
import { momentumAdvection } from '../../terms/momentum-advection.js';
import { surfaceFlux } from '../../terms/surface-flux.js';
import {
  bernoulliGradient,
  interiorVorticity,
  verticalShear,
  vorticityAdvection,
} from '../../terms/vector-invariant.js';
import {
  fluxLaplacian,
  halfScaled,
  invariantLaplacian,
  sideDrag,
  unscaled,
  verticalViscosity,
} from '../../terms/viscosity.js';
import { atAllInterfaces, constant, type Core } from '../core.js';
import type { Program } from '../phase.js';
import type { Forcing } from '../phases/forcing.js';

export type VectorTerms = Record<string, Vector>;

export function hasCosineCoriolis({ p }: Core): boolean {
  return p.verticalBalance !== 'hydrostatic' && p.rotation.cosineTerms && p.rotation.kind !== 'none';
}

export function hasDeepMetric({ p, grid }: Core): boolean {
  return p.momentum.deepMetricTerms && p.momentum.advection && grid.kind !== 'cartesian';
}

/** -grad(potential), for a pressure over density. */
export function pressureForce({ flow }: Core, potential: Expr<'c'>): Vector {
  return bothWays({ ...flow, potential }, (g) => neg(div(diffX(g.potential), g.dxC)));
}

function fluxFormInertia(core: Core): VectorTerms {
  const { flow, p, grid, tile } = core;
  const terms: VectorTerms = { advection: bothWays(flow, momentumAdvection) };
  if (grid.kind === 'spherical' && p.momentum.metricTerms !== 'none') {
    const tangent: PerCell = perCell((kind) => {
      const { y } = grid.coordinates(kind);
      const value = (i: number, j: number): number => Math.tan(y(i, j) * RADIANS_PER_DEGREE) / grid.horizontal.radius;
      return anywhere(tile.columns('\\frac{\\tan\\varphi}{a}', kind, value, true));
    });
    terms.metric = curvature(flow, tangent, p.momentum.metricTerms === 'energy-conserving');
  }
  return terms;
}

function vectorInvariantInertia({ flow, p: { momentum } }: Core): VectorTerms {
  const { vorticityScheme, vorticityInterpolation, absoluteVorticity, kineticEnergy, upwindShear } = momentum;
  const vorticity = (f: Flow): Expr<'q'> => add(interiorVorticity(f), absoluteVorticity ? f.fCorner : 0);
  return {
    vorticityAdvection: bothWays(flow, (f) =>
      vorticityAdvection(f, vorticity(f), vorticityScheme, vorticityInterpolation),
    ),
    verticalShear: bothWays(flow, (f) => verticalShear(f, kineticEnergy, upwindShear)),
    bernoulli: bothWays(flow, (f) => bernoulliGradient(f, kineticEnergy)),
  };
}

/** Nothing under the C-D scheme, which has its own step, or where f is advected with the vorticity. */
function coriolis({ flow, p: { momentum, rotation } }: Core): Vector | undefined {
  const { scheme, kind } = rotation;
  if (scheme === 'c-d' || kind === 'none') return undefined;
  if (momentum.form === 'flux') return bothWays(flow, FLUX_FORM_CORIOLIS[scheme]);
  if (!momentum.absoluteVorticity)
    return bothWays(flow, VECTOR_INVARIANT_CORIOLIS[scheme as keyof typeof VECTOR_INVARIANT_CORIOLIS]);
  return momentum.advection
    ? undefined
    : bothWays(flow, (f) => vorticityAdvection(f, f.fCorner, momentum.vorticityScheme, 'centred'));
}

/** Advection, metric and Coriolis terms. */
export function inertialTerms(core: Core): VectorTerms {
  const { flow, grid, p } = core;
  const { advection, form, metricTerms } = p.momentum;
  const terms = !advection ? {} : form === 'flux' ? fluxFormInertia(core) : vectorInvariantInertia(core);
  if (hasDeepMetric(core)) {
    terms.deepMetric = bothWays(flow, (f) =>
      deepMetric(f, grid.horizontal.radius, metricTerms === 'energy-conserving'),
    );
  }
  const rotation = coriolis(core);
  if (rotation) terms.coriolis = rotation;
  if (hasCosineCoriolis(core))
    terms.cosineCoriolis = bothWays(flow, (f) => cosineCoriolis(f, p.rotation.scheme === 'energy-conserving'));
  return terms;
}

function dragOf({ grid, tile, p }: Core): Drag | undefined {
  const { nr, drF, drC } = grid.vertical;
  const ocean = grid.fluid === 'ocean';
  const perMetre = ocean ? 1 : p.gravity * p.density.reference;
  // No slip is a stress A_v u / (dr / 2), with the viscosity and the spacing of the interface on the ground.
  const linear = drF.map((thickness, k) => {
    const ground = ocean ? k + 1 : k;
    const stress = (2 * p.viscosity.vertical[Math.min(ground, nr - 1)]) / (ground % nr === 0 ? thickness : drC[ground]);
    return p.bottomDrag.linear * perMetre + (p.viscosity.bottom === 'no-slip' ? stress : 0);
  });
  if (p.bottomDrag.quadratic === 0 && linear.every((value) => value === 0)) return undefined;
  const speedFrom = p.momentum.form === 'flux' ? 'thickness-weighted' : p.momentum.kineticEnergy;
  return {
    fluid: grid.fluid,
    linear: tile.levels('r', linear) as Expr<Level>,
    quadratic: p.bottomDrag.quadratic * perMetre,
    speedFrom,
  };
}

/** Viscosity and drag. A biharmonic term adds its inner Laplacian to `program`. */
export function dissipativeTerms(core: Core, program: Program): VectorTerms {
  const { flow, tile, p } = core;
  const { horizontal, biharmonic, vertical, implicit, sides, sideDragFactor } = p.viscosity;
  const [fluxForm, noSlip] = [p.momentum.form === 'flux', sides === 'no-slip'];
  const walls = (f: Flow): Expr<'u'> => sideDrag(f, sideDragFactor);
  const [Ah, A4] = [constant('A_h', horizontal), constant('A_4', biharmonic)];
  const terms: VectorTerms = {};
  if (horizontal > 0) {
    terms.viscosity = bothWays(flow, (f) => mul(Ah, fluxForm ? fluxLaplacian(f) : invariantLaplacian(f)));
    if (noSlip) terms.sideDrag = bothWays(flow, (f) => mul(Ah, walls(f)));
  }
  if (biharmonic > 0) {
    const inner = bothWays(flow, (f) =>
      fluxForm ? add(fluxLaplacian(halfScaled(f)), noSlip ? walls(unscaled(f)) : 0) : invariantLaplacian(unscaled(f)),
    );
    const smoothed = { ...flow, u: program.store('\\nabla^2 u', inner.u), v: program.store('\\nabla^2 v', inner.v) };
    terms.biharmonicViscosity = bothWays(smoothed, (f) =>
      neg(mul(A4, fluxForm ? fluxLaplacian(halfScaled(f)) : invariantLaplacian(f))),
    );
    if (noSlip) terms.biharmonicSideDrag = bothWays(smoothed, (f) => neg(mul(A4, walls(halfScaled(f)))));
  }
  if (!implicit && vertical.some((value) => value > 0)) {
    const Av = atAllInterfaces(tile, 'A_v', vertical);
    terms.verticalViscosity = bothWays(flow, (f) => verticalViscosity(f, Av));
  }
  const drag = dragOf(core);
  if (drag) terms.bottomDrag = bothWays(flow, (f) => bottomDrag(f, drag));
  return terms;
}

export function windStress({ flow, p }: Core, { windStressX, windStressY }: Forcing): VectorTerms {
  if (!windStressX && !windStressY) return {};
  const perDensity = (stress?: Expr): Expr<Level> =>
    div(anywhere(stress ?? 0), constant('\\rho_0', p.density.reference));
  return {
    windStress: {
      u: surfaceFlux(flow, 'u', perDensity(windStressX)),
      v: surfaceFlux(flow, 'v', perDensity(windStressY)),
    },
  };
}

/** The gradients of the weight of the fluid, and of what presses on it. */
export function hydrostaticTerms(core: Core, { pressureLoad }: Forcing): VectorTerms {
  const terms: VectorTerms = { hydrostaticPressure: pressureForce(core, core.x.phiHyd) };
  if (pressureLoad)
    terms.pressureLoad = pressureForce(core, div(pressureLoad, constant('\\rho_0', core.p.density.reference)));
  return terms;
}
