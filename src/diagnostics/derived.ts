/** Fields that follow from the state at each point. */
import type { Core } from '../dynamics/core.js';
import type { State } from '../dynamics/state.js';
import { masked } from '../grid/analysis/measure.js';
import type { Field } from '../grid/field.js';
import type { Expr } from '../stencil/expression.js';
import { add, avgZ, div, mul, square } from '../stencil/operators.js';
import { exner } from '../terms/atmosphere.js';
import { topHeaviness } from '../terms/convection.js';
import { outflow } from '../terms/flow.js';
import { between } from '../terms/geometry.js';
import { interiorVorticity } from '../terms/vector-invariant.js';
import { formula } from './formula.js';

/** The relative vorticity on cell corners, in 1/s. It is 0 on coasts. */
export const vorticity = formula('vorticity', '1/s', ({ flow }) => interiorVorticity(flow));

const withRotation = formula('absolute vorticity', '1/s', ({ flow }) => add(interiorVorticity(flow), flow.fCorner));

/** f plus the relative vorticity, on cell corners. */
export function absoluteVorticity(state: State): Field {
  const field = withRotation(state);
  masked(field.patch);
  return field;
}

/** The horizontal divergence, through the faces as they are now open, in 1/s. */
export const divergence = formula('divergence', '1/s', ({ flow }) => div(outflow(flow), flow.volume.c));

/** In kg/m³, from the model's equation of state at the pressure of each level. */
export const density = formula('density', 'kg/m³', ({ grid, tile, p, eos, parcel, x }) => {
  if (grid.fluid === 'ocean') return add(eos.anomaly(parcel), p.density.reference);
  // rho = p / (R T), and R T = kappa Pi theta.
  const perKelvin = grid.vertical.rC.map((pressure) => pressure / (p.air.kappa * exner(p.air, pressure)));
  return div(tile.levels('p / (\\kappa \\Pi)', perKelvin), x.tracers[0].value);
});

/** N² = (g / theta) d(theta)/dz, with g dz = -theta d(Pi). */
function airStability({ grid, tile, p, eos, parcel, x }: Core): Expr<'w'> {
  const { rC } = grid.vertical;
  const factor = rC.map((r, k) => (k === 0 ? 0 : p.gravity ** 2 / (exner(p.air, rC[k - 1]) - exner(p.air, r))));
  const rise = mul(tile.interfaces('g^2 / \\Delta \\Pi', factor), topHeaviness(eos, parcel));
  return div(rise, square(avgZ(x.tracers[0].value)));
}

/** N² on interfaces, in 1/s², from neighbours brought to one pressure. It is 0 at the ends of a column. */
export const buoyancyFrequencySquared = formula('N²', '1/s²', (core) => {
  const { grid, p, eos, parcel, flow } = core;
  if (grid.fluid === 'atmosphere') return mul(between(flow.open.c), airStability(core));
  return div(mul(between(flow.open.c), -p.gravity / p.density.reference, topHeaviness(eos, parcel)), flow.drC);
});
