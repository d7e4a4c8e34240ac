// The terms of G_w, for a non-hydrostatic ocean. A w cell reaches from one centre to the next.
import { named, type Expr } from '../stencil/expression.js';
import { add, after, avgX, avgY, avgZ, before, diffX, diffY, diffZ, div, east, max } from '../stencil/operators.js';
import { mul, neg, north, south, sqrt, sub, west } from '../stencil/operators.js';
import type { Interface, Level } from '../stencil/position.js';
import { uTransport, vTransport, wTransport, type Flow } from './flow.js';
import { between } from './geometry.js';

/** Open height of the w cells over a floor. */
function height<P extends Interface>({ rC }: Flow, floor: Expr<P>): Expr<P> {
  const [top, bottom]: Expr<Interface>[] = [before(rC), after(rC)];
  return named('\\Delta r_w', max(0, sub(top, max(floor as Expr<Interface>, bottom))));
}

function perVolume(flow: Flow, total: Expr<'w'>): Expr<'w'> {
  return mul(between(flow.open.c), div(total, mul(flow.rA, height<'w'>(flow, flow.floor.c))));
}

/** V_w G_w = -delta_i(avg_k U avg_i w) - delta_j(avg_k V avg_j w) - delta_k(avg_k W avg_k w). */
export function wAdvection(flow: Flow): Expr<'w'> {
  const { w } = flow;
  const zonal = mul(avgZ(uTransport(flow)), avgX(w));
  const meridional = mul(avgZ(vTransport(flow)), avgY(w));
  const vertical = mul(avgZ(wTransport(flow)), avgZ(w));
  return neg(perVolume(flow, add(diffX(zonal), diffY(meridional), diffZ(vertical))));
}

/** Moves an upward force from the centres to the w points. Weighted by volume, it cancels the work done on u and v. */
export function atInterfaces(flow: Flow, force: Expr<'c'>, conserving: boolean): Expr<'w'> {
  return conserving ? perVolume(flow, avgZ(mul(flow.volume.c, force))) : avgZ(force);
}

export function wLaplacian(flow: Flow): Expr<'w'> {
  const { w, dxG, dyG, dxC, dyC, floor, scaleX } = flow;
  const zonal = mul(scaleX.u, dyG, height<'uw'>(flow, floor.u), div(diffX(w), dxC));
  const meridional = mul(dxG, height<'vw'>(flow, floor.v), div(diffY(w), dyC));
  return perVolume(flow, add(diffX(zonal), diffY(meridional)));
}

export function wVerticalViscosity(flow: Flow, viscosity: Expr<Level>): Expr<'w'> {
  return perVolume(flow, diffZ(mul(viscosity, flow.rA, div(diffZ(flow.w), flow.drF))));
}

/** No slip on the steps of the floor, wherever the neighbouring w cell is less tall. */
export function wSideDrag(flow: Flow, factor: number, biharmonic: boolean): Expr<'w'> {
  const { w, dxG, dyG, dxC, dyC, scaleX } = flow;
  const own = height<'w'>(flow, flow.floor.c);
  const step = (neighbour: Expr<'w'>, aspect: Expr<'w'>): Expr<'w'> => mul(max(0, sub(own, neighbour)), aspect);
  const [alongX, alongY] = [div(dyG, dxC), div(dxG, dyC)];
  const zonal = add(step(west(west(own)), west(alongX)), step(east(east(own)), east(alongX)));
  const meridional = add(step(south(south(own)), south(alongY)), step(north(north(own)), north(alongY)));
  const scale = biharmonic ? sqrt(scaleX.c) : south(scaleX.v);
  return neg(perVolume(flow, mul(factor, add(mul(scale, zonal), meridional), w)));
}
