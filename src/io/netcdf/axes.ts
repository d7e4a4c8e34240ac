// Which dimension of a foreign variable is which, and its coordinates in the model's own units and signs.
import { InputError } from '../../errors.js';
import type { Axis } from '../../stencil/position.js';
import { formatNumber } from '../../text.js';
import type { Variable, Variables } from './source.js';
import { isNumeric, unpack } from './unpack.js';

export type Role = Axis | 'time';
export const ROLES: readonly Role[] = ['x', 'y', 'z', 'time'];

export interface DataAxis {
  /** The dimension's name in the file. */
  readonly name: string;
  readonly kind: 'longitude' | 'latitude' | 'distance' | 'height' | 'pressure';
  /** Ascending, in degrees, m or Pa. */
  readonly points: Float64Array;
  /** True if the file has them in descending order. */
  readonly reversed: boolean;
}

const METRES: readonly [RegExp, number][] = [
  [/^(m|met(er|re)s?)$/, 1],
  [/^(km|kilomet(er|re)s?)$/, 1000],
  [/^(cm|centimet(er|re)s?)$/, 0.01],
];
/** A decibar of sea water is close to a metre. */
const DECIBARS = /^(dbar|decibars?)$/;
const PASCALS: readonly [RegExp, number][] = [
  [/^(pa|pascals?)$/, 1],
  [/^(hpa|hectopascals?|mb|mbar|millibars?)$/, 100],
  [/^kpa$/, 1000],
];
const SECONDS: readonly [RegExp, number][] = [
  [/^(s|secs?|seconds?)\b/, 1],
  [/^(mins?|minutes?)\b/, 60],
  [/^(h|hrs?|hours?)\b/, 3600],
  [/^(d|days?)\b/, 86400],
];
const EAST = /^degrees?_?e(ast)?$/;
const NORTH = /^degrees?_?n(orth)?$/;
const NAMES: Readonly<Record<Role, RegExp>> = {
  x: /^(x[cgtu]?|lon.*|.*_lon|projection_x_coordinate)$/,
  y: /^(y[cgtuv]?|lat.*|.*_lat|projection_y_coordinate)$/,
  z: /^(z[ctlw]?|depth.*|lev.*|plev|pres.*|height|altitude|air_pressure)$/,
  time: /^(t|.*time.*|months?|records?)$/,
};

function text(variable: Variable | undefined, attribute: string): string {
  return String(variable?.attributes[attribute] ?? '')
    .trim()
    .toLowerCase();
}

function factorOf(table: readonly [RegExp, number][], units: string): number | undefined {
  return table.find(([pattern]) => pattern.test(units))?.[1];
}

/** By the attributes that CF prescribes (chapter 4), or else by the usual names. */
export function roleOf(dimension: string, coordinate?: Variable): Role | undefined {
  const [axis, units] = [text(coordinate, 'axis'), text(coordinate, 'units')];
  if (axis === 'x' || axis === 'y' || axis === 'z') return axis;
  if (axis === 't' || units.includes(' since ')) return 'time';
  if (EAST.test(units)) return 'x';
  if (NORTH.test(units)) return 'y';
  if (text(coordinate, 'positive') || factorOf(PASCALS, units) || DECIBARS.test(units)) return 'z';
  const named = (name: string): Role | undefined => ROLES.find((role) => NAMES[role].test(name));
  return named(text(coordinate, 'standard_name')) ?? named(dimension.toLowerCase());
}

function kindAndFactor(role: Axis, coordinate: Variable, values: Float64Array): [DataAxis['kind'], number] | undefined {
  const units = text(coordinate, 'units');
  const metres = units === '' ? 1 : factorOf(METRES, units);
  if (role !== 'z') {
    const angular = units.startsWith('deg') || (units === '' && /lon|lat/i.test(coordinate.name));
    if (angular) return [role === 'x' ? 'longitude' : 'latitude', 1];
    return metres ? ['distance', metres] : undefined;
  }
  const pascals = factorOf(PASCALS, units);
  if (pascals) return ['pressure', pascals];
  const size = DECIBARS.test(units) ? 1 : metres;
  // Values that are all negative are heights, even where the file calls them positive down, as xmitgcm does.
  const upward = text(coordinate, 'positive') === 'up' || values.every((value) => value <= 0);
  return size ? ['height', upward ? size : -size] : undefined;
}

export function dataAxis(path: string, role: Axis, coordinate: Variable): DataAxis {
  const { name } = coordinate;
  const values = unpack(coordinate);
  const [kind, factor] = kindAndFactor(role, coordinate, values) ?? [];
  if (!kind || !factor) {
    const known = role === 'z' ? 'm, km, cm, dbar, Pa, hPa or kPa' : 'degrees, m, km or cm';
    throw new InputError(
      `${path}: the ${role} coordinate ${name} has the units '${coordinate.attributes.units}'; expected ${known}.`,
    );
  }
  const points = values.map((value) => value * factor);
  // Longitudes may jump by a full turn on the way, as in 170, 180, -170.
  for (let n = 1; kind === 'longitude' && n < points.length; n++) {
    points[n] -= 360 * Math.trunc((points[n] - points[n - 1]) / 360 + 0.49 * Math.sign(points[n] - points[n - 1]));
  }
  const reversed = points[1] < points[0];
  if (reversed) points.reverse();
  const stray = points.findIndex((point, n) => Number.isNaN(point) || point <= points[n - 1]);
  if (stray < 0) return { name, kind, points, reversed };
  const index = reversed ? points.length - 1 - stray : stray;
  throw new InputError(
    `${path}: the coordinate ${name} must rise or fall steadily; value ${index} is ${formatNumber(values[index], 6)}.`,
  );
}

/** The mean time between records in seconds, if the file tells it and it varies no more than months do. */
export function recordInterval(coordinate?: Variable): number | undefined {
  const unit = factorOf(SECONDS, text(coordinate, 'units'));
  if (!coordinate || !unit) return undefined;
  const times = unpack(coordinate);
  const mean = (times[times.length - 1] - times[0]) / (times.length - 1);
  const even = times.every((time, n) => n === 0 || Math.abs(time - times[n - 1] - mean) <= 0.1 * mean);
  return mean > 0 && even ? mean * unit : undefined;
}

/** The variable of the dimension's own name, or else the only 1-D variable along it that looks like a coordinate. */
export function coordinateOf(dimension: string, variables: Variables, data: Variable): Variable | undefined {
  const along = [...variables.values()].filter(
    (other) => other !== data && isNumeric(other) && other.dimensions.length === 1 && other.dimensions[0] === dimension,
  );
  const likely = along.filter((other) => roleOf(other.name, other));
  return along.find(({ name }) => name === dimension) ?? (likely.length === 1 ? likely[0] : undefined);
}
