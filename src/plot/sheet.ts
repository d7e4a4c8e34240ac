/** The values of a two-dimensional field as they are drawn, thinned if there are too many. */
import { wetness } from '../grid/analysis/measure.js';
import { cellCount, stridesOf, keptAxes, type Patch } from '../grid/analysis/region.js';
import { positionOf, staggerOf, type Axis } from '../stencil/position.js';
import { blocksAlong, type Blocks } from './ruler.js';

/** The most cells that one panel draws. */
export const MAX_CELLS = 128 * 128;
const MAX_ALONG_AXIS = 600;

export interface Sheet {
  readonly axes: readonly Axis[];
  readonly columns: Blocks;
  readonly rows: Blocks;
  /** Points in each block, along the two axes. */
  readonly strides: readonly number[];
  /** The mean of the wet points in each block, row by row; null on land. */
  readonly values: (number | null)[][];
}

function stridesFor(counts: number[], limit: number): number[] {
  const strides = counts.map((count) => Math.ceil(count / MAX_ALONG_AXIS));
  const shown = (n: number): number => Math.ceil(counts[n] / strides[n]);
  while (shown(0) * shown(1) > limit) strides[shown(0) >= shown(1) ? 0 : 1]++;
  return strides;
}

export function sheetOf(patch: Patch, limit: number, wet = wetness(patch)): Sheet {
  const [axes, steps] = [keptAxes(patch.region), stridesOf(patch.region)];
  const strides = stridesFor(
    axes.map((axis) => patch.region[axis].count),
    limit,
  );
  const [columns, rows] = axes.map((axis, n) => blocksAlong(patch, axis, strides[n]));
  // The far face repeats the first in x and y, and is closed in z.
  const offsets = (axis: Axis, block: number[]): number[] => {
    const cells = cellCount(patch.grid, axis);
    return block
      .filter((n) => axis !== 'z' || n < cells)
      .map((n) => ((n % cells) - patch.region[axis].first) * steps[axis]);
  };
  const across = columns.members.map((block) => offsets(axes[0], block));
  const values = rows.members.map((block) => {
    const starts = offsets(axes[1], block);
    return across.map((shifts) => {
      let [sum, count] = [0, 0];
      for (const start of starts) {
        for (const shift of shifts)
          if (wet[start + shift] > 0) [sum, count] = [sum + patch.values[start + shift], count + 1];
      }
      return count > 0 ? sum / count : null;
    });
  });
  return { axes, columns, rows, strides, values };
}

/** The cells under a field's points: its position without the staggering along the axes shown. */
export function cellsUnder(patch: Patch): Patch {
  const centred = Object.fromEntries(keptAxes(patch.region).map((axis) => [axis, false]));
  return { ...patch, position: positionOf({ ...staggerOf(patch.position), ...centred }) };
}
