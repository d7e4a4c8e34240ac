/** An axis of the grid as a plot draws it. Places along it are counted in cells: cell n reaches from n to n + 1. */
import { axisName } from '../grid/analysis/describe.js';
import { axisCoordinate, axisUnit, cellCount, type Points } from '../grid/analysis/region.js';
import { staggerOf, type Axis } from '../stencil/position.js';
import { scaleFor, withUnit } from './labels.js';

export interface Ruler {
  readonly title: string;
  /** Model units for each unit on the axis. */
  readonly size: number;
  /** Pressure falls upward. */
  readonly reversed: boolean;
  /** The coordinate shown at a whole or half number of cells. */
  at(cells: number): number;
}

export function rulerFor({ grid }: Points, axis: Axis): Ruler {
  const [edge, centre] = [axisCoordinate(grid, axis, true), axisCoordinate(grid, axis, false)];
  const counted = axis !== 'z' && grid.kind === 'curvilinear';
  const { xG, yG } = grid.horizontal;
  // x and y share a unit, so that a map never has km on one side and m on the other.
  const across = Math.max(xG(grid.nx, 0) - xG(0, 0), yG(0, grid.ny) - yG(0, 0));
  const extent = axis === 'z' ? Math.abs(edge(grid.nr) - edge(0)) : across;
  const { size, unit } = scaleFor(counted ? '' : axisUnit(grid, axis), extent);
  const reversed = axis === 'z' && grid.fluid === 'atmosphere';
  return {
    title: withUnit(reversed ? 'pressure' : axisName(grid, axis), unit),
    size,
    reversed,
    at: (cells) => Number(((Number.isInteger(cells) ? edge(cells) : centre(Math.floor(cells))) / size).toPrecision(9)),
  };
}

/** Groups of neighbouring points that are drawn as one. */
export interface Blocks {
  /** The grid's indices in each block. The index one past the last cell means the far face of the domain. */
  readonly members: number[][];
  /** In cells: where each block's value belongs, and the edges between blocks. */
  readonly points: number[];
  readonly edges: number[];
}

/** A face's value reaches to the centres on both sides. A whole axis gets its far face too. */
export function blocksAlong({ grid, position, region }: Points, axis: Axis, stride: number): Blocks {
  const [{ first, count }, cells, onFaces] = [region[axis], cellCount(grid, axis), staggerOf(position)[axis]];
  const closes = onFaces && first + count === cells && (axis === 'z' || first === 0);
  const [end, shift] = [first + count + Number(closes), onFaces ? 0.5 : 0];
  const starts = Array.from({ length: Math.ceil((end - first) / stride) }, (_, n) => first + n * stride);
  const members = starts.map((start) => Array.from({ length: Math.min(stride, end - start) }, (_, n) => start + n));
  return {
    members,
    points: members.map((block) => block[0] + block.length / 2 - shift),
    edges: [...starts, end].map((n) => Math.min(Math.max(n - shift, 0), cells)),
  };
}
