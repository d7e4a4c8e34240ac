import { named, type Expr } from '../stencil/expression.js';
import { abs, add, avgX, avgY, avgZ, before, diffX, diffY, diffZ, div, ifPositive } from '../stencil/operators.js';
import { mul, neg, north, south, square, sub } from '../stencil/operators.js';
import { relativeVorticity, type Flow } from './flow.js';

export type KineticEnergyScheme = 'plain' | 'area-weighted' | 'thickness-weighted' | 'volume-weighted';
export type VorticityScheme =
  'energy-conserving' | 'enstrophy-conserving' | 'thickness-weighted' | 'energy-and-enstrophy' | 'shifted';
export type VorticityInterpolation = 'centred' | 'upwind' | 'high-order';

const byArea = (scheme: KineticEnergyScheme): boolean => scheme === 'area-weighted' || scheme === 'volume-weighted';

/** K = (avg_i u^2 + avg_j v^2) / 2, with the cells' areas or thicknesses as weights. */
export function kineticEnergy({ u, v, rA, rAw, rAs, h }: Flow, scheme: KineticEnergyScheme): Expr<'c'> {
  const area = byArea(scheme) ? { c: rA, u: rAw, v: rAs } : { c: 1, u: 1, v: 1 };
  const open = scheme === 'thickness-weighted' || scheme === 'volume-weighted' ? h : { c: 1, u: 1, v: 1 };
  const squares = add(avgX(mul(area.u, open.u, square(u))), avgY(mul(area.v, open.v, square(v))));
  return named('K', div(squares, mul(2, area.c, open.c)));
}

/** G_u = -delta_i K / dx. */
export function bernoulliGradient(flow: Flow, scheme: KineticEnergyScheme): Expr<'u'> {
  return neg(div(diffX(kineticEnergy(flow, scheme)), flow.dxC));
}

/** G_u = -avg_k(avg_i w delta_k u) / (h dr). */
export function verticalShear(flow: Flow, scheme: KineticEnergyScheme, upwind: boolean): Expr<'u'> {
  const { u, w, rA, rAw, open, h, drF } = flow;
  const inner = mul(w, before(open.c));
  const wMean = byArea(scheme) ? avgX(inner) : div(avgX(mul(rA, inner)), rAw);
  const upstream = upwind ? mul(0.5, diffZ(mul(abs(wMean), diffZ(u)))) : 0;
  return div(sub(upstream, avgZ(mul(wMean, diffZ(u)))), mul(h.u, drF));
}

/** zeta where all four faces are open. A wall holds none: no slip enters as side drag. */
export function interiorVorticity(flow: Flow): Expr<'q'> {
  return named('\\zeta', ifPositive(flow.h.q, relativeVorticity(flow), 0), '(-\\zeta)');
}

/** G_u = vorticity times v. With q = vorticity / h, the schemes differ in where q and the transport meet. */
export function vorticityAdvection(
  { v, dxG, dxC, h }: Flow,
  vorticity: Expr<'q'>,
  scheme: VorticityScheme,
  interpolation: VorticityInterpolation,
): Expr<'u'> {
  const q = div(vorticity, h.q);
  const transport = mul(dxG, h.v, v);
  const atCorner = avgX(transport);
  const bend = diffY(diffY(q));
  const upstream = (x: Expr<'q'>): Expr<'u'> => ifPositive(avgY(atCorner), south(x), north(x));
  const fluxes: Record<VorticityScheme, () => Expr<'u'>> = {
    'enstrophy-conserving': () => {
      const highOrder = sub(avgY(q), div(avgY(bend), 12));
      return mul({ centred: avgY(q), upwind: upstream(q), 'high-order': highOrder }[interpolation], avgY(atCorner));
    },
    'energy-conserving': () => {
      if (interpolation === 'upwind') return upstream(mul(q, atCorner));
      return avgY(mul(interpolation === 'centred' ? q : sub(q, div(bend, 6)), atCorner));
    },
    'thickness-weighted': () => mul(avgY(vorticity), div(avgY(mul(h.q, avgX(mul(dxG, v)))), avgY(h.q))),
    // Each of the four v points meets the three corners that are nearest to it and to the u point.
    'energy-and-enstrophy': () => {
      const across = mul(2, avgX(q));
      const triads = add(
        avgY(avgX(mul(across, transport))),
        mul(0.5, add(mul(north(q), south(atCorner)), mul(south(q), north(atCorner)))),
      );
      return div(triads, 3);
    },
    shifted: () => div(avgY(mul(vorticity, atCorner)), h.u),
  };
  return div(fluxes[scheme](), dxC);
}
