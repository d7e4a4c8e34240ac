/** Diagnostics as expressions of the model's own terms, compiled once for each model. */
import { describeValue } from '../checks.js';
import type { Core } from '../dynamics/core.js';
import { State } from '../dynamics/state.js';
import { InputError } from '../errors.js';
import type { Field } from '../grid/field.js';
import type { Expr } from '../stencil/expression.js';
import type { Geometry } from '../terms/geometry.js';

export function coreOf(state: State): Core {
  if (state instanceof State) return state.engine.core;
  throw new InputError(`A diagnostic takes a state, such as model.state; found ${describeValue(state)}.`);
}

export function formula(name: string, unit: string, build: (core: Core) => Expr): (state: State) => Field {
  const built = new WeakMap<Core, Expr>();
  return (state) => {
    const core = coreOf(state);
    if (!built.has(core)) built.set(core, build(core));
    return state.visit(() => state.engine.probe.field({ expr: built.get(core)!, unit }, name, state.time));
  };
}

/** The cells that hold a state's tracers. Staggered tracers have already followed the newest surface. */
export function tracerCells({ p, flow, next }: Core): Geometry {
  return p.time.staggered ? next : flow;
}

/** The mass of a unit of area times r: rho_0 in the ocean, 1/g in the atmosphere. */
export function massPerVolume({ grid, p }: Core): number {
  return grid.fluid === 'ocean' ? p.density.reference : 1 / p.gravity;
}

/** Neumaier's sum, whose error does not grow with the number of cells. */
export function sum(values: Float64Array): number {
  let [total, lost] = [0, 0];
  for (const value of values) {
    const next = total + value;
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return total + lost;
}
