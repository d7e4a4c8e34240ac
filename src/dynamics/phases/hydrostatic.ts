import { anywhere, type Expr } from '../../stencil/expression.js';
import { assign } from '../../stencil/kernel.js';
import { add, div, ifPositive, max, min, mul, previousLevel, sub } from '../../stencil/operators.js';
import { exner, halfSpans } from '../../terms/atmosphere.js';
import { upwardCoriolis } from '../../terms/coriolis.js';
import { upwardMetric } from '../../terms/metric.js';
import type { Core } from '../core.js';
import { Program, type Phase } from '../phase.js';
import { hasCosineCoriolis, hasDeepMetric } from '../tendencies/momentum.js';
import type { Forcing } from './forcing.js';

/** Quasi-hydrostatic balance: the upward forces that the full w equation would have lighten the fluid. */
function upwardForce(core: Core): Expr<'c'> {
  const { flow, grid, p } = core;
  if (p.verticalBalance !== 'quasi-hydrostatic') return anywhere(0);
  const conserving = p.momentum.metricTerms === 'energy-conserving';
  return add(
    hasCosineCoriolis(core) ? upwardCoriolis(flow) : 0,
    hasDeepMetric(core) ? upwardMetric(flow, grid.horizontal.radius, conserving) : 0,
  );
}

/** The integrand: g rho' / rho_0 over height, or theta' over the Exner function. */
function integrand(core: Core): Expr<'c'> {
  const { grid, tile, p, eos, parcel, flow } = core;
  if (grid.fluid === 'ocean') return sub(mul(p.gravity / p.density.reference, eos.anomaly(parcel)), upwardForce(core));
  const reference = tile.levels('\\theta_{ref}', p.density.referenceTheta);
  return mul(flow.open.c, add(eos.anomaly(parcel), div(mul(reference, upwardForce(core)), p.gravity)));
}

/** The weights of a cell's integrand before and after its centre. The surface cell's first begins at the surface. */
function weights({ grid, tile, p, x, flow }: Core): Record<'before' | 'after', Expr<'c'>> {
  const { rF, rC } = grid.vertical;
  const ocean = grid.fluid === 'ocean';
  const spans = halfSpans(grid.vertical, ocean ? (r) => r : (pressure) => exner(p.air, pressure));
  const [before, after] = [tile.levels('a', spans.before), tile.levels('b', spans.after)];
  const rise = p.surface.kind === 'nonlinear' ? x.budget!.explicit : 0;
  if (ocean) return { before: add(before, mul(flow.atSurface.c, rise)), after };
  const toCentre = sub(add(flow.surface.c, rise), flow.rC);
  const fromGround = add(
    mul(
      max(toCentre, 0),
      tile.levels(
        'a',
        spans.before.map((span, k) => span / (rF[k] - rC[k])),
      ),
    ),
    mul(
      min(toCentre, 0),
      tile.levels(
        'b',
        spans.after.map((span, k) => span / (rC[k] - rF[k + 1])),
      ),
    ),
  );
  return { before: ifPositive(flow.atSurface.c, fromGround, before), after };
}

/** Integrates hydrostatic balance from the surface, one half level after another. */
export function hydrostaticPhase(core: Core, { pressureLoad }: Forcing): Phase {
  const { grid, tile, work, x, p, eos, parcel, surfaceBuoyancy } = core;
  const [b, { before, after }] = [integrand(core), weights(core)];
  const atLastInterface = tile.slab('\\phi', 'c');
  const phi = add(previousLevel(atLastInterface), mul(before, b));
  const program = new Program(work).kernel({
    assign: [assign(x.phiHyd, phi), assign(atLastInterface, add(phi, mul(after, b)))],
  });
  const ocean = grid.fluid === 'ocean';
  const lift = p.verticalBalance === 'quasi-hydrostatic' ? " - f' u - \\frac{u^2 + v^2}{a}" : '';
  const total = add(x.phiHyd, mul(surfaceBuoyancy, x.eta), div(pressureLoad ?? 0, p.density.reference));
  return {
    name: 'hydrostaticPressure',
    title: 'Hydrostatic pressure',
    equations: [
      ocean
        ? `\\phi_{hyd} = \\int_z^{${p.surface.kind === 'nonlinear' ? '\\eta' : 0}} \\left( g \\frac{\\rho - \\rho_0}{\\rho_0}${lift} \\right) dz`
        : `\\phi_{hyd} = \\int_{\\Pi}^{\\Pi_s} (\\theta - \\theta_{ref}${lift && ' + \\frac{\\theta_{ref}}{g} G_w'}) \\, d\\Pi, \\qquad \\Pi = c_p (p / p_0)^\\kappa`,
    ],
    program,
    outputs: {
      phiHyd: { expr: x.phiHyd, unit: 'm²/s²' },
      phiTotal: { expr: total, unit: 'm²/s²' },
      anomaly: { expr: eos.anomaly(parcel), unit: ocean ? 'kg/m³' : 'K' },
    },
  };
}
