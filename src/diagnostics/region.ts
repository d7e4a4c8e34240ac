/** The part of the domain that a total covers, as a weight for each point. */
import { describeValue } from '../checks.js';
import { InputError } from '../errors.js';
import { checkSameGrid } from '../grid/analysis/compatible.js';
import { tabulate, wholeRegion, type Span } from '../grid/analysis/region.js';
import type { Selection } from '../grid/analysis/selection.js';
import { Field } from '../grid/field.js';
import { sum } from './formula.js';

/** A selection as `field.select` takes it, a mask that is 1 inside and 0 outside, or a test of position. */
export type Region = Selection | Field | ((x: number, y: number, z: number) => boolean | number);

function fromSelection(like: Field, selection: Selection): Float64Array {
  const { x, y, z } = like.select(selection).patch.region;
  const holds = ({ first, count }: Span, n: number): boolean => n >= first && n < first + count;
  return tabulate(like.patch.region, (i, j, k) => Number(holds(x, i) && holds(y, j) && holds(z, k)));
}

/** A mask without levels holds on all of them. A face between inside and outside counts half. */
function fromMask(like: Field, mask: Field): Float64Array {
  const { grid, position } = like;
  checkSameGrid(like.patch, mask.patch);
  const size = mask.patch.values.length;
  const surface = !mask.axes.includes('z');
  if (size !== grid.nx * grid.ny * (surface ? 1 : grid.nr))
    throw new InputError(`A mask must cover the whole grid, or a whole level; ${mask.name} is a smaller selection.`);
  if (size > like.patch.values.length)
    throw new InputError('This total is over whole columns, so its mask can have no levels. Select one: { k: 0 }.');
  const { values } = new Field({ ...mask.patch, region: wholeRegion(grid, surface) }).interpolate(position).patch;
  return like.patch.values.map((_, n) => values[n % size]);
}

function fromTest(like: Field, test: (x: number, y: number, z: number) => unknown): Float64Array {
  const top = like.grid.vertical.rF[0];
  return like.map((_, x, y, z) => {
    const inside = test(x, y, Number.isNaN(z) ? top : z);
    if (typeof inside === 'boolean' || typeof inside === 'number') return Number(inside);
    throw new InputError(`The function for a region must return true or false; it returned ${describeValue(inside)}.`);
  }).patch.values;
}

/** From 0 to 1, for each point of a field that covers the grid. */
export function weightsOf(like: Field, region: Region = {}): Float64Array {
  const weights =
    region instanceof Field ? fromMask(like, region)
    : typeof region === 'function' ? fromTest(like, region)
    : fromSelection(like, region); // prettier-ignore
  const stray = weights.find((weight) => !(weight >= 0 && weight <= 1));
  if (stray !== undefined) throw new InputError(`A region's mask must lie between 0 and 1; found ${stray}.`);
  const wet = like.wet.patch.values;
  if (weights.some((weight, n) => weight * wet[n] > 0)) return weights;
  throw new InputError(
    'The region holds no fluid. Coordinates are in metres or degrees, and z is negative in the sea.',
  );
}

/** The sum over a region of a field that holds an amount for each cell. */
export function totalIn(amounts: Field, region?: Region): number {
  const { values } = amounts.patch;
  return sum(region === undefined ? values : weightsOf(amounts, region).map((weight, n) => weight * values[n]));
}
