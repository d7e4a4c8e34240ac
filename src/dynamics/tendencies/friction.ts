// Which kinds of viscosity and drag a model's options put into G_u and G_v.
import type { Expr } from '../../stencil/expression.js';
import { add, mul, neg } from '../../stencil/operators.js';
import type { Level } from '../../stencil/position.js';
import { bottomDrag, type Drag } from '../../terms/drag.js';
import { bothWays, type Flow } from '../../terms/flow.js';
import {
  fluxLaplacian,
  halfScaled,
  invariantLaplacian,
  sideDrag,
  unscaled,
  verticalViscosity,
} from '../../terms/viscosity.js';
import { atAllInterfaces, constant, type Core } from '../core.js';
import type { Program } from '../phase.js';
import type { VectorTerms } from './momentum.js';

function dragOf({ grid, tile, p }: Core): Drag | undefined {
  const { nr, drF, drC } = grid.vertical;
  const ocean = grid.fluid === 'ocean';
  const perMetre = ocean ? 1 : p.gravity * p.density.reference;
  // No slip is a stress A_v u / (dr / 2), with the viscosity and the spacing of the interface on the ground.
  const linear = drF.map((thickness, k) => {
    const ground = ocean ? k + 1 : k;
    const stress = (2 * p.viscosity.vertical[Math.min(ground, nr - 1)]) / (ground % nr === 0 ? thickness : drC[ground]);
    return p.bottomDrag.linear * perMetre + (p.viscosity.bottom === 'no-slip' ? stress : 0);
  });
  if (p.bottomDrag.quadratic === 0 && linear.every((value) => value === 0)) return undefined;
  const speedFrom = p.momentum.form === 'flux' ? 'thickness-weighted' : p.momentum.kineticEnergy;
  return {
    fluid: grid.fluid,
    linear: tile.levels('r', linear) as Expr<Level>,
    quadratic: p.bottomDrag.quadratic * perMetre,
    speedFrom,
  };
}

/** Viscosity and drag. A biharmonic term adds its inner Laplacian to `program`. */
export function dissipativeTerms(core: Core, program: Program): VectorTerms {
  const { flow, tile, p } = core;
  const { horizontal, biharmonic, vertical, implicit, sides, sideDragFactor } = p.viscosity;
  const [fluxForm, noSlip] = [p.momentum.form === 'flux', sides === 'no-slip'];
  const walls = (f: Flow): Expr<'u'> => sideDrag(f, sideDragFactor);
  const [Ah, A4] = [constant('A_h', horizontal), constant('A_4', biharmonic)];
  const terms: VectorTerms = {};
  if (horizontal > 0) {
    terms.viscosity = bothWays(flow, (f) => mul(Ah, fluxForm ? fluxLaplacian(f) : invariantLaplacian(f)));
    if (noSlip) terms.sideDrag = bothWays(flow, (f) => mul(Ah, walls(f)));
  }
  if (biharmonic > 0) {
    const inner = bothWays(flow, (f) =>
      fluxForm ? add(fluxLaplacian(halfScaled(f)), noSlip ? walls(unscaled(f)) : 0) : invariantLaplacian(unscaled(f)),
    );
    const smoothed = { ...flow, u: program.store('\\nabla^2 u', inner.u), v: program.store('\\nabla^2 v', inner.v) };
    terms.biharmonicViscosity = bothWays(smoothed, (f) =>
      neg(mul(A4, fluxForm ? fluxLaplacian(halfScaled(f)) : invariantLaplacian(f))),
    );
    if (noSlip) terms.biharmonicSideDrag = bothWays(smoothed, (f) => neg(mul(A4, walls(halfScaled(f)))));
  }
  if (!implicit && vertical.some((value) => value > 0)) {
    const Av = atAllInterfaces(tile, 'A_v', vertical);
    terms.verticalViscosity = bothWays(flow, (f) => verticalViscosity(f, Av));
  }
  const drag = dragOf(core);
  if (drag) terms.bottomDrag = bothWays(flow, (f) => bottomDrag(f, drag));
  return terms;
}
