/** How much fluid, heat, salt or tracer a state holds. */
import { checkChoice, checkNames } from '../checks.js';
import type { Core } from '../dynamics/core.js';
import { freeSurface } from '../dynamics/phases/surface.js';
import type { State } from '../dynamics/state.js';
import type { Field } from '../grid/field.js';
import { add, mul } from '../stencil/operators.js';
import { coreOf, formula, massPerVolume, tracerCells } from './formula.js';
import { totalIn, type Region } from './region.js';

/** Something that the fluid carries: the amount in a cell is `scale` times its volume times the tracer. */
export interface Substance {
  readonly tracer: string;
  readonly scale: number;
  /** The unit of the amount in a second. */
  readonly rateUnit: string;
}

/** Water is measured by its volume, and air by its mass. */
export function fluidMeasure(core: Core): Omit<Substance, 'tracer'> {
  return core.grid.fluid === 'ocean'
    ? { scale: 1, rateUnit: 'm³/s' }
    : { scale: massPerVolume(core), rateUnit: 'kg/s' };
}

/** 'heat', 'salt' or a passive tracer, which is also known as 'tracers.name'. `others` are the caller's own names. */
export function substanceOf(core: Core, what: string, name: string, others: readonly string[] = []): Substance {
  const { grid, p } = core;
  const [ocean, mass] = [grid.fluid === 'ocean', massPerVolume(core)];
  const passive = Object.keys(p.tracers);
  const tracer = passive.find((candidate) => name === `tracers.${candidate}`);
  if (tracer === undefined) checkChoice(what, name, [...others, 'heat', 'salt', ...passive]);
  if (name === 'heat')
    return { tracer: 'theta', scale: mass * (ocean ? p.density : p.air).heatCapacity, rateUnit: 'W' };
  if (name === 'salt') return { tracer: 'salt', scale: ocean ? mass / 1000 : mass, rateUnit: 'kg/s' };
  return { tracer: tracer ?? name, ...fluidMeasure(core) };
}

export function tracerOf(state: State, name: string): Field {
  return name === 'theta' || name === 'salt' ? state[name] : state.tracers[name];
}

export const tracerVolume = formula('volume', '', (core) => tracerCells(core).volume.c);

const columnVolume = formula('volume', '', (core) => {
  const { flow, x } = core;
  return mul(fluidMeasure(core).scale, flow.rA, add(flow.depth.c, mul(freeSurface(core), x.eta)));
});

/** The volume of the ocean in m³, or the mass of the atmosphere in kg, up to the present surface. */
export function volume(state: State, options: { readonly region?: Region } = {}): number {
  checkNames('volume', options, ['region']);
  return totalIn(columnVolume(state), options.region);
}

/** Heat in J (counted from 0 °C, or 0 K in air), salt in kg, or a passive tracer times the volume that holds it. */
export function content(
  state: State,
  of: 'heat' | 'salt' | (string & {}),
  options: { readonly region?: Region } = {},
): number {
  checkNames('content', options, ['region']);
  const { tracer, scale } = substanceOf(coreOf(state), 'The content', of);
  return scale * totalIn(tracerVolume(state).multiply(tracerOf(state, tracer)), options.region);
}
