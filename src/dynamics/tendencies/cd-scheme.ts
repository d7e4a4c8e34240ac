import { anywhere, type Expr } from '../../stencil/expression.js';
import { assign, type Assignment } from '../../stencil/kernel.js';
import { add, avgX, mul, sub } from '../../stencil/operators.js';
import type { Position } from '../../stencil/position.js';
import type { Variable } from '../../stencil/variable.js';
import { nextDGridFlow } from '../../terms/cd-scheme.js';
import { bothWays, type Vector } from '../../terms/flow.js';
import type { Core } from '../core.js';
import type { Program } from '../phase.js';
import { assignVector, component, eachComponent, type Component } from '../vectors.js';
import { sumOf, type Tendency } from './adams-bashforth.js';
import { pressureForce, type VectorTerms } from './momentum.js';

/** Adds the C-D scheme's own step to `program`. Returns the stored tendency, the Coriolis force, and what must be assigned with u*. */
export function cdScheme(
  core: Core,
  program: Program,
  tendency: Record<Component, Tendency>,
  otherPressure: VectorTerms,
): { explicit: Vector; coriolis: Vector; alongside: Assignment[]; afterwards: Assignment[] } {
  const { work, x, p, flow, surfaceBuoyancy } = core;
  const carried = <P extends Position>(name: string, symbol: string, position: P): Variable<P> =>
    work.carry(name, 'm/s', work.volume(symbol, position));
  const dGrid = { u: carried('v.dGrid', 'v_D', 'u'), v: carried('u.dGrid', 'u_D', 'v') };
  const previous = { u: carried('u.previous', 'u^{n-1}', 'u'), v: carried('v.previous', 'v^{n-1}', 'v') };
  const etaPrevious = work.carry('eta.previous', core.grid.vertical.unit, work.surface('\\eta^{n-1}', 'c'));
  const explicit = { u: work.volume('G_u', 'u'), v: work.volume('G_v', 'v') };
  const total = eachComponent((c) => tendency[c].total);
  program.kernel({ assign: [...assignVector(explicit, total), ...tendency.u.remember, ...tendency.v.remember] });

  const midway = (now: Expr, earlier: Expr): Expr<Position> =>
    add(anywhere(now), mul(0.5 + p.rotation.cdEpsAB, core.history, sub(anywhere(now), anywhere(earlier))));
  const surface = pressureForce(core, mul(surfaceBuoyancy, midway(x.eta, etaPrevious)));
  const forces = eachComponent((c) =>
    add(anywhere(explicit[c]), anywhere(surface[c]), sumOf(component(otherPressure, c))),
  );
  const inputs = { ...flow, dGrid, forces, midway: eachComponent((c) => midway(x[c], previous[c])) };
  const next = bothWays(inputs, (given) =>
    nextDGridFlow(given, p.time.dtMomentum, 1 - p.time.dtMomentum / p.rotation.cdTimescale),
  );
  return {
    explicit,
    coriolis: bothWays({ ...flow, next }, (given) => mul(avgX(given.f), given.next.u)),
    alongside: assignVector(dGrid, next),
    afterwards: [...assignVector(previous, x), assign(etaPrevious, x.eta)],
  };
}
