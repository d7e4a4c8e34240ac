// Shapiro's filter in index space: x <- x - (dt / tau) S^n x. S is -1/8 of the Laplacian, so that it leaves the
// checkerboard as it is and shrinks everything smoother.
import type { Expr } from '../stencil/expression.js';
import { add, avgX, avgY, diffX, diffY, div, ifPositive, mul, sub } from '../stencil/operators.js';
import type { Vector } from './flow.js';
import type { Geometry } from './geometry.js';

export function tracerRoughness({ open }: Geometry, tracer: Expr<'c'>): Expr<'c'> {
  return div(add(diffX(mul(open.u, diffX(tracer))), diffY(mul(open.v, diffY(tracer)))), -8);
}

/** The Laplacian as grad(divergence) - curl(vorticity). A straight wall holds no vorticity. */
export function flowRoughness({ open, u, v }: Geometry & Vector): Expr<'u'> {
  const divergence = add(diffX(u), diffY(v));
  const vorticity = ifPositive(mul(avgY(open.u), avgX(open.v)), sub(diffX(v), diffY(u)), 0);
  return div(mul(open.u, sub(diffX(divergence), diffY(vorticity))), -8);
}
