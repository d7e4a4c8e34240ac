import type { Expr, Operand } from '../stencil/expression.js';
import { add, avgX, div, mul, neg, nextLevel, sqrt, sub } from '../stencil/operators.js';
import type { Level } from '../stencil/position.js';
import type { Flow } from './flow.js';
import { kineticEnergy, type KineticEnergyScheme } from './vector-invariant.js';

export interface Drag {
  /** The solid ground ends an ocean's column, and begins an atmosphere's. */
  readonly fluid: 'ocean' | 'atmosphere';
  /** Linear drag and the stress of a no-slip bottom together, in units of r per second. */
  readonly linear: Operand<Level>;
  readonly quadratic: number;
  readonly speedFrom: KineticEnergyScheme;
}

/** h dr G_u = -(r + C_d |u|) u in the cell that touches the ground. */
export function bottomDrag(flow: Flow, { fluid, linear, quadratic, speedFrom }: Drag): Expr<'u'> {
  const { u, h, drF, open, atSurface } = flow;
  const onGround = fluid === 'ocean' ? sub(1, nextLevel(open.u)) : atSurface.u;
  const speed = sqrt(mul(2, avgX(kineticEnergy(flow, speedFrom))));
  return neg(div(mul(onGround, add(linear, mul(quadratic, speed)), u), mul(h.u, drF)));
}
