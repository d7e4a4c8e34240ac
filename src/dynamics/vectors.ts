// The two components of the flow, handled alike.
import { anywhere, type Expr } from '../stencil/expression.js';
import { assign, type Assignment } from '../stencil/kernel.js';
import type { Vector } from '../terms/flow.js';
import type { Change, Phase } from './phase.js';
import type { TimedTerm } from './tendencies/adams-bashforth.js';
import type { VectorTerms } from './tendencies/momentum.js';
import type { VectorVariable } from './variables.js';

const COMPONENTS = ['u', 'v'] as const;
export type Component = (typeof COMPONENTS)[number];

/** A vector from a formula that reads the same for each component. */
export function eachComponent(formula: (c: Component) => Expr): Vector {
  return { u: anywhere(formula('u')), v: anywhere(formula('v')) };
}

export function assignVector(target: VectorVariable, value: Vector): Assignment[] {
  return [assign(target.u, value.u), assign(target.v, value.v)];
}

export function component(terms: VectorTerms, c: Component, extrapolated = false): TimedTerm[] {
  return Object.entries(terms).map(([name, vector]) => ({ name, expr: vector[c], extrapolated }));
}

export function flowOutputs(flow: Vector, suffix = ''): Phase['outputs'] {
  return Object.fromEntries(COMPONENTS.map((c) => [c + suffix, { expr: flow[c], unit: 'm/s' }]));
}

/** The changes of a phase that works on the flow in place. */
export function flowChanges(flow: Vector): Change[] {
  return COMPONENTS.map((field) => ({ field, before: flow[field], after: flow[field] }));
}
