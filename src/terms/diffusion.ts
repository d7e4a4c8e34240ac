import { anywhere, type Expr, type Operand } from '../stencil/expression.js';
import { assign, type Loop } from '../stencil/kernel.js';
import { add, after, diffX, diffY, diffZ, div, inverse, mul } from '../stencil/operators.js';
import { nextLevel, previousLevel, sub } from '../stencil/operators.js';
import type { Interface, Level } from '../stencil/position.js';
import type { Tile } from '../stencil/tile.js';
import type { Target } from '../stencil/variable.js';
import { between, type Geometry } from './geometry.js';

/** V_c lap(tau) = delta_i(area delta_i tau / dx) + delta_j(area delta_j tau / dy). */
export function tracerLaplacian({ area, dxC, dyC, volume, scaleX }: Geometry, tracer: Expr<'c'>): Expr<'c'> {
  const zonal = mul(scaleX.u, area.u, div(diffX(tracer), dxC));
  const meridional = mul(area.v, div(diffY(tracer), dyC));
  return div(add(diffX(zonal), diffY(meridional)), volume.c);
}

/** h dr G = delta_k(kappa delta_k tau / dr). */
export function verticalDiffusion({ h, drF, drC, open }: Geometry, tracer: Expr<'c'>, kappa: Operand<'w'>): Expr<'c'> {
  return div(diffZ(mul(kappa, between(open.c), div(diffZ(tracer), drC))), mul(h.c, drF));
}

/** One field's backward step: (1 - dt d_r kappa d_r) result = start. */
export interface ImplicitColumn {
  readonly kind: 'c' | 'u' | 'v';
  readonly start: Expr;
  readonly result: Target;
  readonly kappa: Operand;
}

/**
 * Solves the tridiagonal systems of several fields: elimination down each column, then substitution back up.
 * No result is written before all the diffusivities have been read, so these may depend on the old values.
 */
export function implicitDiffusion(tile: Tile, g: Geometry, dt: number, columns: readonly ImplicitColumn[]): Loop[] {
  const passes = columns.map(({ kind, start, result, kappa }) => {
    const [ratio, partial, link] = ['r', 'y', 'c'].map((symbol) => tile.slab<Level>(symbol, kind) as Target<Level>);
    const thickness = mul(anywhere(g.h[kind]), g.drF);
    const coupling: Expr<Interface> = div(mul(dt, anywhere(kappa), between<Level>(anywhere(g.open[kind]))), g.drC);
    const [above, below] = [previousLevel(link), after(coupling)];
    const pivot = inverse(add(thickness, below, mul(above, sub(1, previousLevel(ratio)))));
    const known = add(mul(thickness, anywhere(start)), mul(above, previousLevel(partial)));
    return {
      down: [assign(ratio, mul(below, pivot)), assign(partial, mul(known, pivot)), assign(link, below)],
      up: assign(result as Target<Level>, add(partial, mul(ratio, nextLevel(anywhere(result))))),
    };
  });
  return [{ assign: passes.flatMap(({ down }) => down) }, { assign: passes.map(({ up }) => up), backward: true }];
}
