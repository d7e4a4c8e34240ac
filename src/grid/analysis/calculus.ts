/** Differences and means between neighbouring points, in the model's finite-volume forms. */
import { checkChoice } from '../../checks.js';
import { InputError } from '../../errors.js';
import { AXES, POSITION_NAMES, POSITIONS, staggerOf, type Axis, type Position } from '../../stencil/position.js';

import { checkSameRegion, misplaced } from './compatible.js';
import { term } from './describe.js';
import { checkAxes, moved, unitAlong } from './integrals.js';
import { interior, masked, measure, openFraction, wetness, width } from './measure.js';
import { cellCount, isLocal, stridesOf, tabulate, type CellFunction, type Patch } from './region.js';

/** Combines the two values on either side of each point half a cell away. x and y repeat; z is 0 beyond its ends. */
function pairs(patch: Patch, axis: Axis, f: (before: number, after: number) => number): Patch {
  const { grid, region, position, values } = patch;
  const [stride, { count, role }] = [stridesOf(region)[axis], region[axis]];
  if (role !== 'kept' || count !== cellCount(grid, axis)) {
    throw new InputError(
      `This needs neighbours along ${axis}, but ${patch.name} does not hold all of that axis. ` +
        'Differentiate or interpolate first, and select or reduce afterwards.',
    );
  }
  const step = staggerOf(position)[axis] ? 1 : -1;
  const result = values.map((own, n) => {
    const index = (Math.floor(n / stride) % count) + step;
    const other =
      index >= 0 && index < count
        ? values[n + step * stride]
        : axis === 'z'
          ? 0
          : values[n - step * stride * (count - 1)];
    return step > 0 ? f(own, other) : f(other, own);
  });
  return { ...patch, values: result, position: moved(position, axis) };
}

const difference = (before: number, after: number): number => after - before;
const mean = (before: number, after: number): number => (before + after) / 2;

function scaled(patch: Patch, factor: CellFunction): Patch {
  return { ...patch, values: tabulate(patch.region, (i, j, k, n) => patch.values[n] * factor(i, j, k)) };
}

/** Zero across coasts, walls, the surface and the floor. Along z it is d/dr, and r falls as k grows. */
export function derivative(patch: Patch, axis: Axis): Patch {
  checkAxes(patch, [axis]);
  const change = pairs(patch, axis, difference);
  const toFaces = !staggerOf(patch.position)[axis];
  let slope: Patch;
  if (axis !== 'z') {
    const length = width(change, axis);
    slope = scaled(change, (i, j) => 1 / length(i, j));
  } else {
    const thickness = toFaces
      ? tabulate(change.region, (_i, _j, k) => patch.grid.vertical.drC[k])
      : measure(change, ['z']);
    slope = { ...change, values: change.values.map((value, n) => (0 - value) / thickness[n]) };
  }
  if (toFaces) masked(slope, pairs({ ...patch, values: wetness(patch) }, axis, Math.min).values);
  const name = `∂${term(patch.name)}/∂${axis === 'z' && patch.grid.fluid === 'atmosphere' ? 'p' : axis}`;
  return masked(
    { ...slope, name, unit: unitAlong(patch, [axis], -1) },
    axis === 'z' ? wetness(slope) : interior(slope),
  );
}

/** Refuses components that are not on their own faces, or not on the same cells. */
export function checkVector(what: string, components: readonly Patch[]): void {
  components.forEach((component, n) => {
    const wanted = (['u', 'v', 'w'] as const)[n];
    if (component.position !== wanted) {
      throw misplaced(component, wanted, `${what} takes its ${AXES[n]} component on ${POSITION_NAMES[wanted]}`);
    }
    checkSameRegion(components[0], component);
  });
}

/** [δx(dyG hW u) + δy(dxG hS v)] / (rA hC) + δr(w) / (drF hC). A field without levels is a transport: h = 1. */
export function divergence(u: Patch, v: Patch, w?: Patch): Patch {
  checkVector('The divergence', w ? [u, v, w] : [u, v]);
  const { dxG, dyG, rA } = u.grid.horizontal;
  const [hW, hS, hC] = (['u', 'v', 'c'] as const).map((place) => openFraction(u.grid, place, !isLocal(u.region.z)));
  const eastward = scaled(u, (i, j, k) => dyG(i, j) * hW(i, j, k));
  const northward = scaled(v, (i, j, k) => dxG(i, j) * hS(i, j, k));
  const [alongX, alongY] = [pairs(eastward, 'x', difference), pairs(northward, 'y', difference)];
  const vertical = w && derivative(w, 'z').values;
  const values = tabulate(
    u.region,
    (i, j, k, n) => (alongX.values[n] + alongY.values[n]) / (rA(i, j) * hC(i, j, k)) + (vertical?.[n] ?? 0),
  );
  const name = `div(${u.name}, ${v.name}${w ? `, ${w.name}` : ''})`;
  return masked({ ...alongX, values, name, unit: unitAlong(u, ['x'], -1) });
}

/** [δx(dyC v) − δy(dxC u)] / rAz: the circulation around each corner for its area. */
export function curl(u: Patch, v: Patch, coasts: boolean): Patch {
  checkVector('The curl', [u, v]);
  const { dxC, dyC, rAz } = u.grid.horizontal;
  const [alongX, alongY] = [pairs(scaled(v, dyC), 'x', difference), pairs(scaled(u, dxC), 'y', difference)];
  const values = tabulate(u.region, (i, j, _k, n) =>
    rAz(i, j) > 0 ? (alongX.values[n] - alongY.values[n]) / rAz(i, j) : 0,
  );
  const result = { ...alongX, values, name: `curl(${u.name}, ${v.name})`, unit: unitAlong(u, ['x'], -1) };
  return masked(result, coasts ? wetness(result) : interior(result));
}

/** Two-point means. Toward centres, a closed face counts as 0; toward faces and corners, land is left out. */
export function interpolate(patch: Patch, position: Position): Patch {
  const [from, to] = [staggerOf(patch.position), staggerOf(checkChoice('The position', position, POSITIONS))];
  const along = (start: Patch, axes: Axis[]): Patch => axes.reduce((result, axis) => pairs(result, axis, mean), start);
  const moving = AXES.filter((axis) => from[axis] !== to[axis] && isLocal(patch.region[axis]));
  const [inward, outward] = [moving.filter((axis) => from[axis]), moving.filter((axis) => to[axis])];
  const centred = along(patch, inward);
  const wet = wetness(centred);
  const sums = along(masked({ ...centred, values: centred.values.slice() }, wet), outward).values;
  const weights = along({ ...centred, values: wet }, outward).values;
  return masked({ ...patch, position, values: sums.map((sum, n) => (weights[n] > 0 ? sum / weights[n] : 0)) });
}
