// Which terms a model's options put into G_u and G_v, apart from friction.
import { RADIANS_PER_DEGREE } from '../../grid/horizontal.js';
import { anywhere, type Expr } from '../../stencil/expression.js';
import { add, diffX, div, neg } from '../../stencil/operators.js';
import type { Level } from '../../stencil/position.js';
import { cosineCoriolis, FLUX_FORM_CORIOLIS, VECTOR_INVARIANT_CORIOLIS } from '../../terms/coriolis.js';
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
import { constant, type Core } from '../core.js';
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
