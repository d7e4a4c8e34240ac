/** The energy of the flow, of the surface and of the stratification. */
import type { Core } from '../dynamics/core.js';
import { freeSurface } from '../dynamics/phases/surface.js';
import type { State } from '../dynamics/state.js';
import type { Expr } from '../stencil/expression.js';
import { add, avgZ, div, mul, square, sub } from '../stencil/operators.js';
import { exner } from '../terms/atmosphere.js';
import { between } from '../terms/geometry.js';
import { kineticEnergy as horizontalEnergy } from '../terms/vector-invariant.js';
import { formula, massPerVolume, sum, tracerCells } from './formula.js';

/** In J. Only the changes of `internal`, and so of `total`, have a meaning. */
export interface Energy {
  readonly kinetic: number;
  readonly surface: number;
  readonly internal: number;
  readonly total: number;
}

/** The volume with which w counts, so that the non-hydrostatic pressure does no work on a flow without divergence. */
export function wVolume({ flow }: Core): Expr<'w'> {
  return mul(between(flow.open.c), flow.rA, flow.drC);
}

function kinetic(core: Core): Expr<'c'> {
  const { flow, x } = core;
  const vertical = x.nonHydrostatic ? div(avgZ(mul(0.5, wVolume(core), square(flow.w))), flow.volume.c) : 0;
  return add(horizontalEnergy(flow, 'volume-weighted'), vertical);
}

/** g z rho' / rho_0 in the ocean; the enthalpy Pi theta' in the atmosphere. */
function internal(core: Core): Expr<'c'> {
  const { grid, tile, p, eos, parcel } = core;
  const { rC, rF } = grid.vertical;
  if (grid.fluid === 'atmosphere') {
    const exners = rC.map((pressure) => exner(p.air, pressure));
    return mul(tile.levels('\\Pi', exners), eos.anomaly(parcel));
  }
  const cells = tracerCells(core);
  const height = add(sub(cells.rC, rF[0]), mul(0.5, cells.drF, sub(cells.h.c, cells.hRest.c)));
  return mul(p.gravity / p.density.reference, height, eos.anomaly(parcel));
}

function surface(core: Core): Expr<'c'> {
  return mul(0.5 * freeSurface(core) * massPerVolume(core) * core.surfaceBuoyancy, square<'c'>(core.x.eta));
}

/** Per unit mass, on cell centres. w counts only in a non-hydrostatic model. */
export const kineticEnergy = formula('kinetic energy', 'm²/s²', kinetic);

/** Per unit mass: g z (rho - rho_0) / rho_0 in the ocean, c_p (T - T_ref) in the atmosphere. */
export const potentialEnergy = formula('potential energy', 'm²/s²', internal);

/** Per unit area: rho_0 g eta² / 2. A rigid lid has none. */
export const surfaceEnergy = formula('surface energy', 'J/m²', surface);

/** The joules in each cell. Those of the surface lie in the cell next to it. */
export const JOULES = {
  kinetic: formula('kinetic', 'J', (core) => mul(massPerVolume(core), core.flow.volume.c, kinetic(core))),
  surface: formula('surface', 'J', (core) => mul(core.flow.atSurface.c, core.flow.rA, surface(core))),
  internal: formula('internal', 'J', (core) => mul(massPerVolume(core), tracerCells(core).volume.c, internal(core))),
};

/** The energy of the whole domain, in J. */
export function energy(state: State): Energy {
  const of = (kind: keyof typeof JOULES): number => sum(JOULES[kind](state).patch.values);
  const parts = { kinetic: of('kinetic'), surface: of('surface'), internal: of('internal') };
  return { ...parts, total: parts.kinetic + parts.surface + parts.internal };
}
