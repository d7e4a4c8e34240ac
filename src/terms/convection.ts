import { anywhere, type Expr } from '../stencil/expression.js';
import { assign, type Loop } from '../stencil/kernel.js';
import { add, after, before, div, ifPositive, mul, nextLevel, previousLevel, sub } from '../stencil/operators.js';
import type { Tile } from '../stencil/tile.js';
import type { Target } from '../stencil/variable.js';
import type { EquationOfState, Parcel } from './density.js';
import type { Geometry } from './geometry.js';

/** Positive on an interface where the cell with the lower index is the heavier, at the pressure of the other. */
export function topHeaviness(eos: EquationOfState, { theta, salt }: Parcel): Expr<'w'> {
  const side = (move: typeof before): Parcel => ({ theta: move(anywhere(theta)), salt: move(anywhere(salt)) });
  return eos.heavier(side(before), side(after), after);
}

/**
 * One pass down each column, which mixes every pair of neighbours that has the heavier on top. `tracers` begins with
 * theta and salt. The first loop finds each cell's value once it has met the cell above; the second lets it meet the
 * cell below.
 */
export function convectiveAdjustment(
  tile: Tile,
  g: Geometry,
  eos: EquationOfState,
  tracers: readonly Target<'c'>[],
  fluid: 'ocean' | 'atmosphere',
): Loop[] {
  const backward = fluid === 'atmosphere';
  const [upper, lower] = backward ? [nextLevel, previousLevel] : [previousLevel, nextLevel];
  const met = tracers.map(() => tile.slab("\\tau'", 'c'));
  const share = tile.slab('s', 'c');
  const thickness = mul(g.h.c, g.drF);
  const heavier = eos.heavier(
    { theta: upper(met[0]), salt: upper(met[1]) },
    { theta: tracers[0], salt: tracers[1] },
    upper,
  );
  const perThickness = ifPositive(heavier, div(mul(g.open.c, upper(g.open.c)), add(thickness, upper(thickness))), 0);
  const meetAbove = tracers.map((tracer, n) =>
    assign(met[n], add(tracer, mul(perThickness, upper(thickness), sub(upper(met[n]), tracer)))),
  );
  const meetBelow = tracers.map((tracer, n) =>
    assign(tracer, add(met[n], mul(lower(share), sub(lower(tracer), met[n])))),
  );
  return [
    { assign: [assign(share, mul(perThickness, thickness)), ...meetAbove], backward },
    { assign: meetBelow, backward },
  ];
}
