import { anywhere, type Expr, type Operand } from '../../stencil/expression.js';
import { assign, type Assignment } from '../../stencil/kernel.js';
import { add, mul, sub } from '../../stencil/operators.js';
import type { Position } from '../../stencil/position.js';
import type { Variable } from '../../stencil/variable.js';
import type { Core } from '../core.js';
import type { Term } from '../phase.js';

export interface TimedTerm extends Term {
  /** False for a term that steps forward, outside Adams-Bashforth. */
  readonly extrapolated: boolean;
}

export interface Tendency {
  /** G^(n+1/2). */
  readonly total: Expr<Position>;
  /** Keeps G^n for the next step. */
  readonly remember: Assignment[];
  /** They sum to the total. */
  readonly terms: Term[];
}

export function sumOf(terms: readonly Term[]): Expr<Position> {
  return add(...terms.map(({ expr }) => anywhere(expr)));
}

/** G^(n+1/2) = G^n + (1/2 + eps_AB) (G^n - G^(n-1)). The part in brackets counts as a term, named adamsBashforth. */
export function adamsBashforth(
  core: Core,
  given: readonly TimedTerm[],
  history: Variable | undefined,
  mask: Operand = 1,
): Tendency {
  const masked = (expr: Expr): Expr<Position> => mul(anywhere(mask), anywhere(expr));
  const terms = given.map(({ name, expr }) => ({ name, expr: masked(expr) }));
  if (!history) return { total: masked(sumOf(given)), remember: [], terms };
  const [now, forward] = [true, false].map((inside) =>
    masked(sumOf(given.filter(({ extrapolated }) => extrapolated === inside))),
  );
  const lead = mul(0.5 + core.p.time.epsAB, core.history, sub(now, anywhere(history)));
  return {
    total: add(now, lead, forward),
    remember: [assign<Position>(history as Variable<Position>, now)],
    terms: [...terms, { name: 'adamsBashforth', expr: lead }],
  };
}
