import { anywhere, type Expr } from '../../stencil/expression.js';
import { assign, assignColumnSum, type Loop } from '../../stencil/kernel.js';
import { add, after, div, mul, nextLevel, sub } from '../../stencil/operators.js';
import type { Variable } from '../../stencil/variable.js';
import { outflow } from '../../terms/flow.js';
import { between } from '../../terms/geometry.js';
import type { Core } from '../core.js';
import { Program, type Change, type Phase, type Term } from '../phase.js';
import { sumOf } from '../tendencies/adams-bashforth.js';
import { hasExactConservation, perSecond, type SurfaceVariable } from '../variables.js';
import { upwardPressureForce } from './correction.js';
import { filtersCorrectedFlow } from './filters.js';
import type { Forcing } from './forcing.js';

/** w on each interface is w on the next one plus the convergence in between, starting from 0 at the fixed end. */
export function verticalVelocity({ x, p, flow, grid }: Core): Loop {
  const w = sub(nextLevel(x.w), div(after(outflow(flow)), flow.rA));
  const mask = p.surface.kind === 'rigid-lid' ? between(flow.open.c) : grid.fluid === 'ocean' ? 1 : after(flow.open.c);
  return { assign: [assign(x.w, mul(mask, w))], backward: true };
}

/** The convergence of the whole column's transport, over its area. */
export function columnConvergence({ flow }: Core, target: SurfaceVariable): Loop {
  return { assign: [assignColumnSum(target, div(mul(-1, outflow(flow)), flow.rA))] };
}

/** eta with the share of the rate that the next step takes explicitly. */
export function withExplicitShare({ p }: Core, eta: Expr<'c'>, rate: Expr<'c'>): Expr<'c'> {
  return add(eta, mul((1 - p.surface.gamma) * p.time.dtSurface, rate));
}

function equations({ p }: Core, { volumeSources }: Forcing): string[] {
  const w = '\\partial_r w^{n+1} = -\\nabla \\cdot \\vec v^{\\,n+1}';
  if (!hasExactConservation(p)) return [w];
  const flow =
    p.surface.gamma < 1
      ? '\\left[ \\gamma\\, \\vec v^{\\,n+1} + (1 - \\gamma)\\, \\vec v^{\\,n} \\right]'
      : '\\vec v^{\\,n+1}';
  return [
    w,
    `\\eta^{n+1} = \\eta^n${volumeSources.length > 0 ? ' + \\Delta t\\, (P - E + R)' : ''} - \\Delta t\\, \\nabla \\cdot \\int ${flow} \\, dr`,
  ];
}

function volumeTerms({ x, p }: Core, { volumeSources }: Forcing, convergence: Expr): Term[] {
  const { gamma } = p.surface;
  const rates = [{ name: 'convergence', expr: convergence }, ...volumeSources];
  const terms = rates.map(({ name, expr }): Term => ({ name, expr: mul(gamma, anywhere(expr)) }));
  if (p.momentum.stepping || gamma === 1) return terms;
  // A prescribed flow has no eta*, which would hold this term.
  return [...terms, { name: 'explicitShare', expr: div(sub(x.budget!.explicit, x.eta), p.time.dtSurface) }];
}

function changes(core: Core): Change[] {
  const { x, p, flow } = core;
  const found: Change[] = [];
  if (x.nonHydrostatic) {
    // Continuity overrules the w that the forces would make: at the surface, and by what a solver or a filter left.
    const { phi, wStar } = x.nonHydrostatic;
    found.push({ field: 'w', before: add(wStar, mul(p.time.dtMomentum, upwardPressureForce(core, phi))), after: x.w });
  }
  if (!hasExactConservation(p) && filtersCorrectedFlow(p)) {
    // The convergence is that of the filtered flow, which eta has not felt.
    const lost = div(mul(p.surface.gamma * p.time.dtSurface, outflow(flow)), flow.rA);
    found.push({
      field: 'eta',
      name: 'filteredAfterSolve',
      since: 'correction',
      before: lost,
      after: lost,
      summed: true,
    });
  }
  return found;
}

/** w from the new flow. With exact conservation eta follows from it too, whatever the solver and the filters did. */
export function continuityPhase(core: Core, forcing: Forcing): Phase {
  const { work, x, p, grid } = core;
  const { gamma, kind } = p.surface;
  const convergence = work.surface('-\\nabla \\cdot \\int \\vec v', 'c');
  const sources = sumOf(forcing.volumeSources);
  const loops = [verticalVelocity(core)];
  // At the surface of an ocean w is that convergence already.
  if (grid.fluid === 'ocean' && kind !== 'rigid-lid') loops.push({ assign: [assign<'w'>(convergence, x.w)] });
  else loops.push(columnConvergence(core, convergence));
  if (x.budget) {
    const rate = add(convergence, sources);
    const eta = hasExactConservation(p) ? add(x.budget.explicit, mul(gamma * p.time.dtSurface, rate)) : x.eta;
    const freshWater = work.carried.get('freshWater.previous')?.variable as Variable<'c'> | undefined;
    loops.push({
      assign: [
        assign<'c'>(x.eta, eta),
        assign<'c'>(x.budget.rate, rate),
        assign<'c'>(x.budget.explicit, withExplicitShare(core, eta, rate)),
        // A non-linear surface has done this already, when its cells took their new thickness.
        ...(kind === 'nonlinear' ? [] : [assign(x.budget.explicitPrevious, x.budget.explicit)]),
        ...(freshWater ? [assign(freshWater, anywhere(forcing.volumeSources[0].expr))] : []),
      ],
    });
  }
  const r = grid.vertical.unit;
  return {
    name: 'continuity',
    title: hasExactConservation(p) ? 'Continuity and exact conservation of volume' : 'Continuity',
    equations: equations(core, forcing),
    program: new Program(work).kernel(...loops),
    outputs: {
      w: { expr: x.w, unit: perSecond(r) },
      eta: { expr: x.eta, unit: r },
      convergence: { expr: convergence, unit: perSecond(r) },
    },
    terms: { eta: volumeTerms(core, forcing, convergence) },
    changes: changes(core),
  };
}
