/** Arithmetic point by point, through ndarray-ops. */
import { createRequire } from 'node:module';
import type { NdArray } from 'ndarray';
import { InputError } from '../../errors.js';
import { AXES, POSITION_NAMES, positionOf, staggerOf, type Axis } from '../../stencil/position.js';
import { checkSameGrid, differentSelections, misplaced, sameSpan } from './compatible.js';
import { term } from './describe.js';
import { masked } from './measure.js';
import { isLocal, keptAxes, sizeOf, stridesOf, tabulate, withRole, type Patch, type Region } from './region.js';
import { unitOfSum, unitProduct } from './units.js';

export type Operation = 'add' | 'sub' | 'mul' | 'div';
export type Values = NdArray<Float64Array>;

const SIGNS = { add: '+', sub: '−', mul: '×', div: '/' } as const;
const MAX_NAME = 60;
const load = createRequire(import.meta.url);

/** A view with the slowest axis first, which repeats the values along axes that they lack. */
export function view(values: Float64Array, own: Region, target: Region = own): Values {
  const ndarray = load('ndarray') as (data: Float64Array, shape: number[], stride: number[], offset: number) => Values;
  const [axes, strides] = [keptAxes(target).reverse(), stridesOf(own)];
  if (axes.length === 0) return ndarray(values, [1], [1], 0);
  const [shape, steps] = [axes.map((axis) => target[axis].count), axes.map((axis) => strides[axis])];
  return ndarray(values, shape, steps, 0);
}

/** Numbers as a patch like `like`: one for all points, one for each, one for each level, or one for each column. */
export function constant(like: Patch, values: Float64Array, name: string, unit: string): Patch {
  const kept = keptAxes(like.region);
  const choices: Axis[][] = [[], ['x', 'y'], ['z'], ['x', 'y', 'z']];
  const regions = choices.map((axes) => withRole(like.region, axes, 'absent'));
  const sizes = regions.map(({ x, y, z }) => sizeOf(x) * sizeOf(y) * sizeOf(z));
  const region = regions[sizes.indexOf(values.length)];
  if (region) return { ...like, region, values, name, unit };
  const others = kept.includes('z') && kept.length > 1 ? `, ${sizes[1]} for a profile or ${sizes[2]} for a level` : '';
  throw new InputError(`${like.name} combines with ${sizes[0]} values${others}; found ${values.length}.`);
}

/** The points of a result. An operand repeats along axes that it lacks or has reduced, and a profile across columns. */
function commonPoints(a: Patch, b: Patch): Pick<Patch, 'region' | 'position'> {
  checkSameGrid(a, b);
  const [large, small] = keptAxes(b.region).length > keptAxes(a.region).length ? [b, a] : [a, b];
  const isProfile = keptAxes(small.region).every((axis) => axis === 'z');
  const [region, stagger] = [{ ...large.region }, { ...staggerOf(large.position) }];
  for (const axis of AXES) {
    const [wide, narrow] = [large.region[axis], small.region[axis]];
    const smallStagger = staggerOf(small.position)[axis];
    if (isProfile && wide.role === 'kept' && narrow.role === 'picked') continue;
    if (isLocal(wide) && isLocal(narrow)) {
      if (stagger[axis] !== smallStagger) {
        throw misplaced(b, a.position, `${a.name} lies on ${POSITION_NAMES[a.position]}`);
      }
      if (!sameSpan(wide, narrow)) throw differentSelections(a, b, axis);
    } else if (isLocal(narrow)) [region[axis], stagger[axis]] = [narrow, smallStagger];
    else if (!isLocal(wide) && wide.role !== 'absent' && narrow.role !== 'absent') {
      if (wide.first !== narrow.first || wide.count !== narrow.count) throw differentSelections(a, b, axis);
    }
  }
  return { region, position: positionOf(stagger) };
}

export function combine(operation: Operation, a: Patch, b: Patch): Patch {
  const { region, position } = commonPoints(a, b);
  const values = tabulate(region, () => 0);
  const ops = load('ndarray-ops') as Record<Operation, (result: Values, a: Values, b: Values) => void>;
  ops[operation](view(values, region), view(a.values, a.region, region), view(b.values, b.region, region));
  const isSum = operation === 'add' || operation === 'sub';
  const unit = isSum ? unitOfSum(a.unit, b.unit) : unitProduct(a.unit, b.unit, operation === 'mul' ? 1 : -1);
  const name = `${isSum ? a.name : term(a.name)} ${SIGNS[operation]} ${term(b.name)}`;
  const time = a.time ?? b.time;
  return masked({ grid: a.grid, region, position, values, unit, time, name: name.length > MAX_NAME ? 'field' : name });
}
