import type { Expr } from '../stencil/expression.js';
import { add, after, avgX, avgY, avgZ, diffX, diffY, diffZ, div, mul, neg } from '../stencil/operators.js';
import { uTransport, vTransport, wTransport, type Flow } from './flow.js';

/**
 * Flux form: V_u G_u = -delta_i(avg_i U avg_i u) - delta_j(avg_i V avg_j u) - delta_k(avg_i W avg_k u).
 * It conserves momentum, and kinetic energy if the flow has no divergence.
 */
export function momentumAdvection(flow: Flow): Expr<'u'> {
  const { u, volume, atSurface } = flow;
  const W = wTransport(flow);
  const zonal = mul(avgX(uTransport(flow)), avgX(u));
  const meridional = mul(avgX(vTransport(flow)), avgY(u));
  // Water that crosses a free surface carries the cell's own u; avg_k u supplies only half of that.
  const throughSurface = mul(0.5, avgX(mul(after(atSurface.c), W)), after(u));
  const vertical = add(mul(avgX(W), avgZ(u)), throughSurface);
  return neg(div(add(diffX(zonal), diffY(meridional), diffZ(vertical)), volume.u));
}
