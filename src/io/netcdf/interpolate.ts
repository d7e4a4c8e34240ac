// Values on a rectangular lattice as a function of position.
import { InputError } from '../../errors.js';
import { AXES, type Axis } from '../../stencil/position.js';
import { formatNumber } from '../../text.js';
import type { DataAxis } from './axes.js';

/** A function of position. z is needed only where the data has levels. */
export type DataFunction = (x: number, y: number, z?: number) => number;

/** The data is constant along an axis that it lacks. */
export type Lattice = Partial<Record<Axis, DataAxis>>;

/** The two points around a position, and the share of the second. */
interface Bracket {
  low: number;
  high: number;
  weight: number;
}

/** The steps next to the first and the last point. */
function endSteps({ points }: DataAxis): [number, number] {
  return [points[1] - points[0], points[points.length - 1] - points[points.length - 2]];
}

/** True if the gap between the last longitude and the first is no more than another step. */
export function circlesTheGlobe(axis?: DataAxis): boolean {
  if (axis?.kind !== 'longitude') return false;
  return axis.points[0] + 360 - axis.points[axis.points.length - 1] < 1.5 * Math.max(...endSteps(axis));
}

/** The end values hold for one more step, and on to the sea surface or the top of the atmosphere. */
function reach(axis: DataAxis): [number, number] {
  const { points, kind } = axis;
  const [before, after] = endSteps(axis);
  const [from, to] = [points[0] - before, points[points.length - 1] + after];
  return [kind === 'pressure' ? 0 : from, kind === 'height' ? Math.max(to, 0) : to];
}

/** A function that fills `bracket` for a position, or returns false if that is out of reach. */
function locator(axis: DataAxis | undefined, bracket: Bracket): (position: number) => boolean {
  if (!axis) return () => true;
  const { points, kind } = axis;
  const last = points.length - 1;
  const [from, to] = reach(axis);
  const closed = circlesTheGlobe(axis);
  const middle = (points[0] + points[last]) / 2;
  return (position) => {
    // More than two turns is a distance in metres, not a longitude.
    if (kind === 'longitude' && !(Math.abs(position) <= 720)) return false;
    const at = kind === 'longitude' ? position - 360 * Math.round((position - middle) / 360) : position;
    if (closed && (at < points[0] || at > points[last])) {
      const past = at < points[0] ? at + 360 - points[last] : at - points[last];
      [bracket.low, bracket.high, bracket.weight] = [last, 0, past / (points[0] + 360 - points[last])];
      return true;
    }
    let [low, high] = [0, last];
    while (high - low > 1) {
      const half = (low + high) >> 1;
      if (points[half] <= at) low = half;
      else high = half;
    }
    bracket.low = at >= points[last] ? last : low;
    bracket.high = high;
    bracket.weight = Math.min(Math.max((at - points[low]) / (points[high] - points[low]), 0), 1);
    return at >= from && at <= to;
  };
}

function outside(origin: string, lattice: Lattice, position: Record<Axis, number | undefined>): InputError {
  if (lattice.z && position.z === undefined) {
    return new InputError(
      `${origin} has levels (${lattice.z.name}), so it cannot serve as a function of x and y alone.`,
    );
  }
  const axes = AXES.filter((axis) => lattice[axis]);
  const ranges = axes.map((axis) => {
    const { name, kind, points } = lattice[axis]!;
    const unit = kind === 'pressure' ? 'Pa' : kind.endsWith('itude') ? 'degrees' : 'm';
    return `${axis} from ${formatNumber(points[0], 6)} to ${formatNumber(points[points.length - 1], 6)} ${unit} (${name})`;
  });
  const point = axes.map((axis) => `${axis} = ${formatNumber(position[axis]!, 6)}`);
  return new InputError(`${origin} has no data at ${point.join(', ')}. It covers ${ranges.join(', ')}.`);
}

/** Linear along each axis. `values` has x fastest, then y, then z, each ascending. */
export function interpolator(origin: string, lattice: Lattice, values: Float64Array): DataFunction {
  const [i, j, k] = AXES.map((): Bracket => ({ low: 0, high: 0, weight: 0 }));
  const [findX, findY, findZ] = [locator(lattice.x, i), locator(lattice.y, j), locator(lattice.z, k)];
  const [nx, ny] = [lattice.x?.points.length ?? 1, lattice.y?.points.length ?? 1];
  // In this form, equal neighbours give their own value exactly, so a flat floor stays flat.
  const mix = (a: number, b: number, weight: number): number => a + weight * (b - a);
  const row = (start: number): number => mix(values[start + i.low], values[start + i.high], i.weight);
  const level = (n: number): number => mix(row(nx * (j.low + ny * n)), row(nx * (j.high + ny * n)), j.weight);
  return (x, y, z) => {
    if (!findX(x) || !findY(y) || !findZ(z ?? NaN)) throw outside(origin, lattice, { x, y, z });
    return mix(level(k.low), level(k.high), k.weight);
  };
}
