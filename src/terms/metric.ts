import type { Expr } from '../stencil/expression.js';
import { add, avgX, avgY, avgZ, div, mul, neg, square } from '../stencil/operators.js';
import { conservingCoriolis } from './coriolis.js';
import { bothWays, type Flow, type Vector } from './flow.js';
import type { PerCell } from './geometry.js';

/**
 * The sphere's curvature: G_u = u v tan(phi) / a, G_v = -u^2 tan(phi) / a. It acts like a Coriolis parameter
 * u tan(phi) / a, and does no work if it is discretised like one.
 */
export function curvature(flow: Flow, tangentOverRadius: PerCell, conserving: boolean): Vector {
  const { u, v } = flow;
  if (conserving) return bothWays({ ...flow, f: mul(avgX(u), tangentOverRadius.c) }, conservingCoriolis);
  return {
    u: mul(u, avgX(avgY(v)), tangentOverRadius.u),
    v: neg(mul(square(avgX(avgY(u))), tangentOverRadius.v)),
  };
}

/** The term that a thin atmosphere drops from the u equation: -u w / a. */
export function deepMetric({ u, wUp, volume }: Flow, radius: number, conserving: boolean): Expr<'u'> {
  const product = conserving ? div(avgX(mul(avgX(u), avgZ(wUp), volume.c)), volume.u) : mul(u, avgX(avgZ(wUp)));
  return neg(div(product, radius));
}

/** Its partner at cell centres, the upward centrifugal force: (u^2 + v^2) / a. */
export function upwardMetric({ u, v }: Flow, radius: number, conserving: boolean): Expr<'c'> {
  return div(conserving ? add(square(avgX(u)), square(avgY(v))) : add(avgX(square(u)), avgY(square(v))), radius);
}
