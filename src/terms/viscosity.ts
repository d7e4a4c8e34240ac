import { anywhere, named, type Expr } from '../stencil/expression.js';
import { add, diffX, diffY, diffZ, div, mul, neg, north, south, sqrt, sub } from '../stencil/operators.js';
import type { Interface, Level } from '../stencil/position.js';
import { outflow, type Flow } from './flow.js';
import { between, type Geometry, type PerColumn } from './geometry.js';
import { interiorVorticity } from './vector-invariant.js';

/** The same geometry with other factors on its fluxes. */
function rescaled<G extends Geometry>(g: G, change: (scale: Expr<Level | Interface>) => Expr): G {
  const each = (scales: PerColumn<Level>): object =>
    Object.fromEntries(Object.entries(scales).map(([position, scale]) => [position, change(anywhere(scale))]));
  return { ...g, scaleX: each(g.scaleX), scaleY: each(g.scaleY) };
}

/** A biharmonic operator applies the Laplacian twice, each time with the root of the cosine scaling. */
export const halfScaled = <G extends Geometry>(g: G): G => rescaled(g, sqrt);
export const unscaled = <G extends Geometry>(g: G): G => rescaled(g, () => anywhere(1));

/** The Laplacian of u as the divergence of down-gradient fluxes. No flux passes a wall: that is free slip. */
export function fluxLaplacian({ u, h, drF, dxF, dyF, dxV, dyU, volume, scaleX, scaleY }: Flow): Expr<'u'> {
  const zonal = mul(scaleX.c, dyF, drF, h.c, div(diffX(u), dxF));
  const meridional = mul(scaleY.q, dxV, drF, h.q, div(diffY(u), dyU));
  return div(add(diffX(zonal), diffY(meridional)), volume.u);
}

/** The Laplacian of u as grad(divergence) - curl(vorticity). */
export function invariantLaplacian(flow: Flow): Expr<'u'> {
  const { h, dxC, dyG, volume, open, scaleX, scaleY } = flow;
  const divergence = named('D', div(outflow(flow), volume.c));
  const rotational = div(diffY(mul(h.q, interiorVorticity(flow))), mul(h.u, dyG));
  return mul(open.u, sub(mul(scaleX.u, div(diffX(divergence), dxC)), mul(scaleY.u, rotational)));
}

/** What no slip adds to the Laplacian: on the closed part of each side, u falls to 0 within dy / factor. */
export function sideDrag({ u, h, hRest, dxV, dyU, rAw, scaleY }: Flow, factor: number): Expr<'u'> {
  const aspect = mul(scaleY.q, div(dxV, dyU));
  const closed = (side: typeof south): Expr<'u'> => mul(sub(hRest.u, side(hRest.q)), side(aspect));
  return neg(div(mul(factor, add(closed(south), closed(north)), u), mul(h.u, rAw)));
}

/** h dr G_u = delta_k(A_v delta_k u / dr), with no stress at either end of the column. */
export function verticalViscosity({ u, h, drF, drC, open }: Flow, viscosity: Expr<Interface>): Expr<'u'> {
  return div(diffZ(mul(viscosity, between(open.u), div(diffZ(u), drC))), mul(h.u, drF));
}
