import type { Expr } from '../stencil/expression.js';
import { avgX, avgY, avgZ, div, max, mul, neg, sub } from '../stencil/operators.js';
import { vTransport, type Flow } from './flow.js';

type Formula = (flow: Flow) => Expr<'u'>;

/** V_u G_u = avg_i(f V_c avg_j v). It does no work on any grid, over any topography. */
export const conservingCoriolis: Formula = ({ f, v, volume }) => div(avgX(mul(f, volume.c, avgY(v))), volume.u);

const historical: Formula = ({ f, v }) => mul(avgX(f), avgX(avgY(v)));
const averaged: Formula = ({ f, v }) => avgX(mul(f, avgY(v)));

/** Averages over those of the four v points that are wet, so that a coast does not weaken the force. */
function overWetPoints(formula: Formula): Formula {
  return (flow) => div(formula(flow), max(0.25, avgX(avgY(flow.open.v))));
}

/** V averaged to the u point, over the size of the u cell. */
const transportMean: Formula = (flow) => div(avgY(avgX(vTransport(flow))), mul(flow.dxC, flow.drF, flow.h.u));

export const FLUX_FORM_CORIOLIS = {
  'energy-conserving': conservingCoriolis,
  historical,
  'wet-points': overWetPoints(historical),
  averaged,
  'averaged-wet-points': overWetPoints(averaged),
  'transport-weighted': (flow) => mul(avgX(flow.f), transportMean(flow)),
} satisfies Record<string, Formula>;

/** The vector-invariant equations keep f at the corners, with the vorticity. */
export const VECTOR_INVARIANT_CORIOLIS = {
  'energy-conserving': conservingCoriolis,
  historical: ({ fCorner, v, dxG, dxC }) => div(mul(avgY(fCorner), avgY(avgX(mul(dxG, v)))), dxC),
  'wet-points': ({ fCorner, v, dxG, dxC, h }) =>
    div(mul(avgY(fCorner), avgY(avgX(mul(dxG, h.v, v)))), mul(dxC, avgY(avgX(h.v)))),
  averaged: (flow) => div(avgY(mul(flow.fCorner, avgX(vTransport(flow)))), mul(flow.dxC, flow.drF, flow.h.u)),
  'transport-weighted': (flow) => mul(avgY(flow.fCorner), transportMean(flow)),
} satisfies Record<string, Formula>;

/** The cos(latitude) term on u: -f' w. */
export function cosineCoriolis({ fY, wUp, volume }: Flow, conserving: boolean): Expr<'u'> {
  const force = neg(mul(fY, avgZ(wUp)));
  return conserving ? div(avgX(mul(volume.c, force)), volume.u) : avgX(force);
}

/** The upward cos(latitude) force at cell centres: f' times the eastward flow. */
export function upwardCoriolis({ fX, fY, u, v }: Flow): Expr<'c'> {
  return sub(mul(fY, avgX(u)), mul(fX, avgY(v)));
}
