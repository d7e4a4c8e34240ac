/** Integrals, averages and running integrals. */
import { checkChoice, isArray } from '../../checks.js';
import { InputError } from '../../errors.js';
import { AXES, positionOf, staggerOf, type Axis, type Position } from '../../stencil/position.js';
import { term } from './describe.js';
import { masked, measure } from './measure.js';
import { axesWith, collapse, keptAxes, stridesOf, withRole, type Patch } from './region.js';
import { unitProduct } from './units.js';

export type Axes = Axis | readonly Axis[];

export function checkAxes({ name, region }: Patch, given: Axes): Axis[] {
  const axes = (isArray(given) ? [...(given as Axis[])] : [given]).map((axis) => checkChoice('An axis', axis, AXES));
  const gone = axes.find((axis) => region[axis].role !== 'kept');
  if (gone) {
    const left = keptAxes(region).join(', ') || 'none';
    throw new InputError(`${name} has no ${gone} axis. Its axes: ${left}.`);
  }
  return AXES.filter((axis) => axes.includes(axis));
}

/** The position half a cell away along an axis. */
export function moved(position: Position, axis: Axis): Position {
  const stagger = staggerOf(position);
  return positionOf({ ...stagger, [axis]: !stagger[axis] });
}

/** The unit of a patch times a length along each axis, to a power. */
export function unitAlong({ grid, unit }: Patch, axes: readonly Axis[], power = 1): string {
  return axes.reduce((product, axis) => unitProduct(product, axis === 'z' ? grid.vertical.unit : 'm', power), unit);
}

function weighted(values: Float64Array, weights: Float64Array): Float64Array {
  return weights.map((weight, n) => (weight === 0 ? 0 : weight * values[n]));
}

export function integrate(patch: Patch, given: Axes): Patch {
  const axes = checkAxes(patch, given);
  if (axes.length === 0) return patch;
  const values = collapse(weighted(patch.values, measure(patch, axes)), patch.region, axes);
  return { ...patch, values, region: withRole(patch.region, axes, 'integrated'), unit: unitAlong(patch, axes) };
}

/** Each point counts by the fluid that it stands for, so that averages of averages equal the whole average. */
export function average(patch: Patch, given: Axes): Patch {
  const axes = checkAxes(patch, given);
  const weights = measure(patch, [...axes, ...axesWith(patch.region, 'averaged')]);
  const totals = collapse(weights, patch.region, axes);
  const sums = collapse(weighted(patch.values, weights), patch.region, axes);
  const values = sums.map((sum, n) => (totals[n] > 0 ? sum / totals[n] : 0));
  return { ...patch, values, region: withRole(patch.region, axes, 'averaged') };
}

/** The integral up to each point from the first index, or from the last. It lands half a cell from its integrand. */
export function cumulative(patch: Patch, axis: Axis, reverse: boolean): Patch {
  checkAxes(patch, [axis]);
  const parts = weighted(patch.values, measure(patch, [axis]));
  const [stride, { count }] = [stridesOf(patch.region)[axis], patch.region[axis]];
  // A face comes before the centre that shares its index.
  const includesOwn = staggerOf(patch.position)[axis] !== reverse;
  const values = new Float64Array(parts.length);
  for (let start = 0; start < parts.length; start++) {
    if (Math.floor(start / stride) % count !== 0) continue;
    for (let m = 0, sum = 0; m < count; m++) {
      const n = start + stride * (reverse ? count - 1 - m : m);
      values[n] = includesOwn ? sum + parts[n] : sum;
      sum += parts[n];
    }
  }
  const name = `∫ ${term(patch.name)} d${axis}`;
  return masked({ ...patch, name, values, position: moved(patch.position, axis), unit: unitAlong(patch, [axis]) });
}
