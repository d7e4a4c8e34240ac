// From a foreign variable, with its dimensions in any order and direction, to values on an ascending lattice.
import { InputError } from '../../errors.js';
import { AXES, type Axis } from '../../stencil/position.js';
import { coordinateOf, dataAxis, roleOf, ROLES, type DataAxis, type Role } from './axes.js';
import { circlesTheGlobe, type Lattice } from './interpolate.js';
import { product, type Variable, type Variables } from './source.js';
import { unpack } from './unpack.js';

export interface LayoutOptions {
  /** Names the dimensions, where the file's attributes and names do not tell. */
  readonly axes?: Readonly<Partial<Record<Role, string>>>;
  /** Reads only this part of a large file: from and to, in the model's coordinates. */
  readonly region?: Readonly<Partial<Record<Axis, readonly [number, number]>>>;
}

export interface Layout {
  readonly lattice: Lattice;
  readonly time?: Variable;
  readonly records: number;
  /** Values in one record. */
  readonly size: number;
  /** x fastest, then y, then z, each ascending. NaN where a value is missing. */
  read(record: number): Float64Array;
}

/** The first index and the number of the points that cover a range, with one more on each side. */
function span(axis: DataAxis, range: readonly [number, number]): [number, number] | undefined {
  const { points, kind } = axis;
  const [from, to] =
    kind === 'longitude' && range[1] < range[0] ? [range[0], range[1] + 360] : [Math.min(...range), Math.max(...range)];
  const turns = kind === 'longitude' ? [-720, -360, 0, 360, 720] : [0];
  const steps = [...points.keys()].filter(
    (n) => n > 0 && turns.some((turn) => points[n - 1] + turn <= to && points[n] + turn >= from),
  );
  // On a full circle, a range that reaches past one end needs the other end too.
  const inner = steps[0] > 1 && steps.at(-1)! < points.length - 1;
  if (circlesTheGlobe(axis) && !inner) return [0, points.length];
  return steps.length === 0 ? undefined : [steps[0] - 1, steps.at(-1)! - steps[0] + 2];
}

function assignRoles(
  origin: string,
  data: Variable,
  coordinates: (Variable | undefined)[],
  given: LayoutOptions['axes'] = {},
): Partial<Record<Role, number>> {
  const { dimensions, shape } = data;
  const unclear = (problem: string): InputError =>
    new InputError(
      `${origin}: ${problem}. Its dimensions are ${dimensions.join(', ')}; name them with axes: { x, y, z, time }.`,
    );
  const stranger = Object.values(given).find((name) => name !== undefined && !dimensions.includes(name));
  if (stranger !== undefined) throw unclear(`there is no dimension ${stranger}`);
  const places: Partial<Record<Role, number>> = {};
  dimensions.forEach((name, place) => {
    if (shape[place] === 1) return;
    const role =
      ROLES.find((role) => given[role] === name) ?? roleOf(coordinates[place]?.name ?? name, coordinates[place]);
    if (!role) throw unclear(`it is not clear what the dimension ${name} is`);
    if (role in places) throw unclear(`both ${dimensions[places[role]!]} and ${name} look like ${role}`);
    places[role] = place;
  });
  return places;
}

export function layoutOf(path: string, variables: Variables, data: Variable, options: LayoutOptions): Layout {
  const origin = `${data.name} in ${path}`;
  const { dimensions, shape } = data;
  if (product(shape) === 0) throw new InputError(`${origin} is empty.`);
  if (shape.length === 0) throw new InputError(`${origin} is a single number, not a field.`);
  const coordinates = dimensions.map((name) => coordinateOf(name, variables, data));
  const curved = String(data.attributes.coordinates ?? '')
    .split(/\s+/)
    .filter((name) => variables.get(name)?.shape.length === 2);
  const places = assignRoles(origin, data, coordinates, options.axes);
  const [start, count] = [shape.map(() => 0), shape.map(() => 1)];
  const lattice: Lattice = {};
  for (const axis of AXES) {
    const place = places[axis];
    if (place === undefined) continue;
    const coordinate = coordinates[place];
    if (axis !== 'z' && curved.length > 0 && String(coordinate?.attributes.units ?? '1') === '1') {
      throw new InputError(`${origin} has 2-D coordinates (${curved.join(', ')}). Regrid it to 1-D axes first.`);
    }
    if (coordinate?.shape[0] !== shape[place])
      throw new InputError(`${origin}: the dimension ${dimensions[place]} has no coordinate variable.`);
    const whole = dataAxis(path, axis, coordinate);
    const range = options.region?.[axis];
    const [first, length] = (range ? span(whole, range) : [0, shape[place]]) ?? [];
    if (first === undefined || length === undefined) {
      throw new InputError(
        `${origin} has no data in region.${axis}: it covers ${whole.points[0]} to ${whole.points.at(-1)}.`,
      );
    }
    lattice[axis] = { ...whole, points: whole.points.subarray(first, first + length) };
    [start[place], count[place]] = [whole.reversed ? shape[place] - first - length : first, length];
  }

  /** Where each point along an axis lies in the slab. */
  const offsets = (axis: Axis): number[] => {
    const place = places[axis];
    if (place === undefined) return [0];
    const stride = product(count.slice(place + 1));
    const ascending = Array.from({ length: count[place] }, (_, n) => n * stride);
    return lattice[axis]!.reversed ? ascending.reverse() : ascending;
  };
  const read = (record: number): Float64Array => {
    const slab = unpack(data, { start: start.map((first, place) => (place === places.time ? record : first)), count });
    const [xs, ys, zs] = AXES.map(offsets);
    const values = new Float64Array(slab.length);
    let n = 0;
    for (const z of zs) for (const y of ys) for (const x of xs) values[n++] = slab[x + y + z];
    return values;
  };
  const { time } = places;
  return {
    lattice,
    size: product(count),
    read,
    ...(time === undefined ? { records: 1 } : { records: shape[time], time: coordinates[time] }),
  };
}
