import type { Expr, Operand } from '../stencil/expression.js';
import { anywhere } from '../stencil/expression.js';
import { after, diffZ, div, mul } from '../stencil/operators.js';
import type { Interface } from '../stencil/position.js';
import type { CellKind } from '../grid/topography.js';
import type { Geometry } from './geometry.js';

/** The tendency of a flux through the surface, which the first cell takes up whole: G = F / (h dr). */
export function surfaceFlux<K extends CellKind>(g: Geometry, kind: K, flux: Operand<K>): Expr<K> {
  return div(mul(anywhere(g.atSurface[kind]), anywhere(flux)), mul(anywhere(g.h[kind]), g.drF));
}

/** The share of sunlight that reaches a depth in m: Paulson and Simpson's two bands for Jerlov water of type IA. */
export function sunlightShare(depth: number): number {
  return depth > 200 ? 0 : 0.62 * Math.exp(-depth / 0.6) + 0.38 * Math.exp(-depth / 20);
}

/** Each cell keeps what enters it less what leaves it, and the bottom cell all that reaches it. */
export function absorbedFlux(g: Geometry, flux: Expr<'c'>, share: Expr<Interface>): Expr<'c'> {
  return div(mul(flux, diffZ(mul(share, after(g.open.c)))), mul(g.h.c, g.drF));
}
