import { RADIANS_PER_DEGREE } from '../../grid/horizontal.js';
import { anywhere, type Expr, type Operand } from '../../stencil/expression.js';
import { add, avgX, avgY, ifPositive, inverse, mul, square } from '../../stencil/operators.js';
import type { Core } from '../core.js';
import { hasZonalFilter } from '../phases/filters.js';

/** A number that grows in proportion to the time step, and the value beyond which the scheme is unstable. */
export interface StabilityNumber {
  readonly name: string;
  readonly formula: string;
  /** The largest over the grid. */
  readonly value: number;
  readonly limit: number;
  /** What else would lower it, besides a shorter step. */
  readonly cure?: string;
}

export type Candidate = Omit<StabilityNumber, 'value'> & { readonly expr: Expr };

/**
 * By how much the zonal filter eases a zonal difference of some order. The largest sin^order(k dx / 2) times the
 * filter's gain is s = (cos(phi) / cos(phi_0))^(a min(1, order / b)). The filter damps the old value too, which would
 * have offset an overshoot, so the share that counts is 2 s / (1 + s).
 */
export function filteredShare({ grid, tile, p }: Core, order: number): Expr<'c'> {
  if (!hasZonalFilter(p)) return anywhere(1);
  const { latitude, cosinePower, sinePower } = p.zonalFilter;
  const cos = (degrees: number): number => Math.abs(Math.cos(degrees * RADIANS_PER_DEGREE));
  const share = (i: number, j: number): number => {
    const narrowing = Math.min(1, cos(grid.horizontal.yC(i, j)) / cos(latitude));
    const s = narrowing ** (cosinePower * Math.min(1, order / sinePower));
    return (2 * s) / (1 + s);
  };
  return tile.columns('', 'c', share, true);
}

/** zonalScale/dx^2 + 1/dy^2, over the directions in which the cell has neighbours. */
export function fineness({ flow, grid }: Core, zonalScale: Operand<'c'> = 1): Expr<'c'> {
  const { open, dxF, dyF } = flow;
  const alongX = mul(Number(grid.nx > 1), zonalScale, ifPositive(avgX(open.u), inverse(square(dxF)), 0));
  return add(alongX, mul(Number(grid.ny > 1), ifPositive(avgY(open.v), inverse(square(dyF)), 0)));
}
