import { anywhere, type Expr, type Operand } from '../stencil/expression.js';
import * as op from '../stencil/operators.js';
import { abs, add, div, ifPositive, max, min, mul, neg, sub } from '../stencil/operators.js';
import { uTransport, vTransport, wTransport, type Flow } from './flow.js';
import { between } from './geometry.js';

/** One axis of the grid. It is typed as if it were x, so that each scheme is written once. */
export interface Direction extends Record<'avg' | 'diff' | 'ahead' | 'behind', typeof op.avgX> {
  readonly transport: Expr<'u'>;
  /** |u| dt / dx. */
  readonly courant: Expr<'u'>;
  readonly open: Expr<'u'>;
}

/** x, y and r. No tracer crosses the surface: what a linear free surface lets through leaves the tracer as it is. */
export function directions(flow: Flow, dt: number): Direction[] {
  const { u, v, w, dxC, dyC, drC, open } = flow;
  const interior = between(open.c);
  const axes = [
    [uTransport(flow), u, dxC, open.u, op.avgX, op.diffX, op.east, op.west],
    [vTransport(flow), v, dyC, open.v, op.avgY, op.diffY, op.north, op.south],
    [mul(wTransport(flow), op.before(open.c)), w, drC, interior, op.avgZ, op.diffZ, op.before, op.after],
  ] as const;
  return axes.map(([transport, velocity, spacing, faces, avg, diff, ahead, behind]) => {
    const courant = div(mul(dt, abs(anywhere(velocity))), anywhere(spacing));
    return { transport, courant, open: faces, avg, diff, ahead, behind } as unknown as Direction;
  });
}

/** The jumps of the tracer across a face, and across the faces behind and ahead of it. */
type Jumps = Record<'here' | 'behind' | 'ahead', Expr<'u'>>;
/** What a scheme adds to the centred flux U avg(tau). */
type Correction = (direction: Direction, jumps: Jumps) => Operand<'u'>;

/** Third order upstream where `upwinding` is 1, fourth order centred where it is 0. */
function highOrder({ transport }: Direction, { here, behind, ahead }: Jumps, upwinding: Operand<'u'>): Expr<'u'> {
  const bend = sub(add(ahead, behind), mul(2, here));
  return div(sub(mul(upwinding, abs(transport), bend), mul(transport, sub(ahead, behind))), 12);
}

/**
 * The upwind flux plus |U| times a limited jump. `limit` sees the jump here and the one upstream, both with the sign
 * that makes the first positive. No ratio of the two is formed, so a flat tracer divides nothing by zero.
 */
function limited(limit: (here: Expr<'u'>, upstream: Expr<'u'>, courant: Expr<'u'>) => Expr<'u'>): Correction {
  return ({ transport, courant }, { here, behind, ahead }) => {
    const sign = ifPositive(here, 1, -1);
    const allowed = max(0, limit(abs(here), mul(sign, ifPositive(transport, behind, ahead)), courant));
    return mul(abs(transport), sub(mul(sign, allowed), div(here, 2)));
  };
}

const CORRECTIONS = {
  centred: () => 0,
  upwind: ({ transport }, { here }) => mul(-0.5, abs(transport), here),
  'lax-wendroff': ({ transport, courant }, { here }) => mul(-0.5, abs(transport), courant, here),
  'third-order-upwind': (direction, jumps) => highOrder(direction, jumps, 1),
  // Beside a wall the wide stencil is cut short, and the scheme falls back to third order.
  'fourth-order-centred': (direction, jumps) => {
    const { open, ahead, behind } = direction;
    return highOrder(direction, jumps, sub(1, mul(behind(behind(open)), ahead(ahead(open)))));
  },
  superbee: limited((here, upstream, c) =>
    mul(0.5, sub(1, c), max(0, min(here, mul(2, upstream)), min(mul(2, here), upstream))),
  ),
  'third-order-limited': limited((here, upstream, c) => {
    const thirdOrder = div(mul(sub(1, c), add(mul(sub(2, c), here), mul(add(1, c), upstream))), 6);
    return min(here, thirdOrder, div(mul(sub(1, c), upstream), add(c, 1e-20)));
  }),
} satisfies Record<string, Correction>;

export type AdvectionScheme = keyof typeof CORRECTIONS;

/** The other schemes hold their own time step, and take the directions one after another. */
export function needsAdamsBashforth(scheme: AdvectionScheme | 'none'): boolean {
  return ['none', 'centred', 'third-order-upwind', 'fourth-order-centred'].includes(scheme);
}

/**
 * V G = -(delta(F) - tau delta(U)) along one direction. For the centred flux F = U avg(tau) that is -avg(U delta tau),
 * which leaves a uniform tracer exactly uniform. `start` is the tracer before any direction had its turn.
 */
export function advectionAlong(
  direction: Direction,
  scheme: AdvectionScheme,
  tracer: Expr<'c'>,
  start = tracer,
): Expr<'c'> {
  const { transport, open, avg, diff, ahead, behind } = direction;
  const here = diff(tracer);
  const masked = mul(open, here);
  const correction = CORRECTIONS[scheme](direction, {
    here,
    behind: behind(behind(masked)),
    ahead: ahead(ahead(masked)),
  });
  const carried = start === tracer ? 0 : mul(sub(tracer, start), diff(transport));
  return neg(add(avg(mul(transport, here)), diff(anywhere(correction)), carried));
}
