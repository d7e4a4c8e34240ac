import { anywhere, type Expr } from '../stencil/expression.js';
import { Kernel } from '../stencil/kernel.js';
import { mul, sub } from '../stencil/operators.js';
import type { Core } from './core.js';
import type { Phase } from './phase.js';

/** Raised in the middle of a step. Whoever runs the step puts the model back, and tells the user where it happened. */
export class DryCell extends Error {
  /** Positive where a surface cell is too thin. */
  constructor(readonly shortfall: Expr) {
    super('A surface cell has run dry.');
  }
}

/** Makes a phase that moves a non-linear surface stop when a surface cell, or one of its faces, becomes too thin. */
export function withDryCheck({ p, tile, next, grid }: Core, phase: Phase): Phase {
  if (p.surface.kind !== 'nonlinear') return phase;
  const shortfalls = (['c', 'u', 'v'] as const).map((kind) =>
    mul(anywhere(next.atSurface[kind]), sub(Math.max(p.surface.minCellFraction, 1e-9), anywhere(next.h[kind]))),
  );
  const worst = new Kernel(tile, [{ maxima: shortfalls, surface: grid.fluid === 'ocean' }]);
  phase.program.call(() => {
    const dry = worst.run().findIndex((shortfall) => shortfall > 0);
    if (dry >= 0) throw new DryCell(shortfalls[dry]);
  });
  return phase;
}
