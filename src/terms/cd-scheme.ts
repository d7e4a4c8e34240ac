import type { Expr, Operand } from '../stencil/expression.js';
import { add, avgX, avgY, mul, sub } from '../stencil/operators.js';
import type { Flow, Vector } from './flow.js';

export interface CdInputs extends Flow {
  /** The D-grid flow by where it is kept: `dGrid.u` is v at u points. */
  readonly dGrid: Vector;
  /** The flow extrapolated to the middle of the step. */
  readonly midway: Vector;
  /** All other forces, pressure included. */
  readonly forces: Vector;
}

/**
 * The C-D scheme keeps a second v at the u points, so that the Coriolis term needs no averaging. That v takes a step
 * of its own, and then relaxes toward the C grid's: v_D <- r (v_D + dt (avg G_v - f u)) + (1 - r) avg v.
 */
export function nextDGridFlow(inputs: CdInputs, dt: number, memory: number): Expr<'u'> {
  const { dGrid, midway, forces, f, open } = inputs;
  const atU = (x: Expr<'v'>): Operand<'u'> => avgX(avgY(x));
  const stepped = add(dGrid.u, mul(dt, sub(atU(mul(open.v, forces.v)), mul(avgX(f), midway.u))));
  return mul(open.u, add(mul(memory, stepped), mul(1 - memory, atU(midway.v))));
}
