import { between, checkChoice, checkNames, checkNumber, describeValue, isArray } from '../checks.js';
import { NON_NEGATIVE, POSITIVE, wholeNumber } from '../checks.js';
import { InputError } from '../errors.js';
import { curvilinear } from './curvilinear.js';
import { checkGridSize, Grid } from './grid.js';
import { DESCRIPTOR_NAMES, EARTH_RADIUS, rectangular } from './horizontal.js';
import type { HorizontalDefinition } from './horizontal.js';
import type { CartesianGridOptions, ColumnSource, CurvilinearGridOptions } from './options.js';
import type { LevelOptions, Spacing, SphericalGridOptions } from './options.js';
import { checkReturned } from './sampling.js';
import type { VerticalDefinition } from './vertical.js';

const LEVEL_NAMES = ['nr', 'dz', 'dp', 'centreSpacing', 'fluid', 'depth', 'groundPressure'];
const COMMON_NAMES = ['nx', 'ny', ...LEVEL_NAMES, 'minCellFraction', 'minCellThickness', 'periodic'];

function widths(name: string, spacing: Spacing | undefined, countName: string, count?: number): Float64Array {
  if (count !== undefined) checkNumber(countName, count, wholeNumber(1, 1e6));
  if (!isArray(spacing)) {
    checkNumber(name, spacing, POSITIVE);
    if (count === undefined)
      throw new InputError(`Give ${countName}, or ${name} as an array with one width for each cell.`);
    return new Float64Array(count).fill(spacing as number);
  }
  if (spacing.length === 0 || (count !== undefined && spacing.length !== count)) {
    throw new InputError(`${name} has ${spacing.length} values, but ${countName} is ${count ?? 'at least 1'}.`);
  }
  return Float64Array.from(spacing, (width, n) => checkNumber(`${name}[${n}]`, width, POSITIVE));
}

function ifUniform(spacing: Spacing): number | undefined {
  return typeof spacing === 'number' ? spacing : undefined;
}

function numbers(name: string, values: unknown, count: number): Float64Array {
  if (!isArray(values) || values.length !== count) {
    throw new InputError(`${name} needs ${count} values, x fastest; found ${describeValue(values)}.`);
  }
  return Float64Array.from(values as ArrayLike<number>, (value, n) => checkNumber(`${name}[${n}]`, value));
}

function levels(options: LevelOptions, deepest: number | undefined): VerticalDefinition {
  const { nr, dz, dp } = options;
  const implied = dp === undefined ? 'ocean' : 'atmosphere';
  const fluid = checkChoice('fluid', options.fluid ?? implied, ['ocean', 'atmosphere']);
  const ofOtherFluid = fluid === 'ocean' ? (['dp', 'groundPressure'] as const) : (['dz', 'depth'] as const);
  const foreign = ofOtherFluid.find((name) => options[name] !== undefined);
  if (foreign)
    throw new InputError(
      `An ocean takes dz and depth, an atmosphere dp and groundPressure; ${foreign} does not fit here.`,
    );
  const coordinate = fluid === 'ocean' ? 'height' : 'pressure';
  const centreSpacing = options.centreSpacing && widths('centreSpacing', options.centreSpacing, 'nr + 1');
  const spacing = dz ?? dp ?? (centreSpacing || deepest === undefined ? undefined : deepest / (nr ?? 1));
  if (spacing === undefined && !centreSpacing)
    throw new InputError('A grid needs levels: give dz or depth for an ocean, or dp for an atmosphere.');
  const count =
    nr ?? (typeof spacing === 'number' ? Math.max(1, Math.ceil((deepest ?? 0) / spacing - 1e-9)) : undefined);
  const thickness = spacing === undefined ? undefined : widths(fluid === 'ocean' ? 'dz' : 'dp', spacing, 'nr', count);
  return { coordinate, thickness, centreSpacing, top: 0 };
}

function assemble(horizontal: HorizontalDefinition, options: LevelOptions, usual: 'x' | 'none' = 'none'): Grid {
  const { nx, ny, xC, yC } = horizontal.kind === 'curvilinear' ? curvilinear(horizontal) : rectangular(horizontal);
  checkGridSize(nx, ny, typeof options.nr === 'number' ? options.nr : 1);
  const each = (f: (i: number, j: number) => number): Float64Array =>
    new Float64Array(nx * ny).map((_, n) => f(n % nx, Math.floor(n / nx)));
  const columns = (name: string, source?: ColumnSource): Float64Array | undefined => {
    if (source === undefined) return undefined;
    if (typeof source === 'number') return new Float64Array(nx * ny).fill(checkNumber(name, source));
    const values =
      typeof source === 'function' ? each((i, j) => checkReturned(name, source(xC(i, j), yC(i, j)))) : source;
    return numbers(name, values, nx * ny);
  };
  const depth = columns('depth', options.depth);
  const deepest = depth?.reduce((most, value) => Math.max(most, value), -Infinity);
  if (deepest !== undefined && deepest <= 0) {
    throw new InputError(
      'The grid has no wet cell. depth is positive below sea level and 0 on land; found no value above 0.',
    );
  }
  const periodic = checkChoice('periodic', options.periodic ?? usual, ['x', 'y', 'xy', 'none']);
  return new Grid({
    horizontal,
    vertical: levels(options, deepest),
    topography: {
      floor: depth?.map((value) => -value),
      surface: columns('groundPressure', options.groundPressure),
      minFraction: checkNumber('minCellFraction', options.minCellFraction ?? 0.1, between(0, 1)),
      minThickness: checkNumber('minCellThickness', options.minCellThickness ?? 0, NON_NEGATIVE),
      westWalls: periodic.includes('x') ? undefined : each((i) => Number(i === 0)),
      southWalls: periodic.includes('y') ? undefined : each((_, j) => Number(j === 0)),
    },
  });
}

/** A plane grid. Its sides are walls unless `periodic` says otherwise. */
export function cartesianGrid(options: CartesianGridOptions): Grid {
  checkNames('cartesianGrid', options, ['dx', 'dy', 'x0', 'y0', ...COMMON_NAMES]);
  const dx = widths('dx', options.dx, 'nx', options.nx);
  const dy = widths('dy', options.dy ?? ifUniform(options.dx), 'ny', options.ny);
  const [x0, y0] = [checkNumber('x0', options.x0 ?? 0), checkNumber('y0', options.y0 ?? 0)];
  return assemble({ kind: 'cartesian', dx, dy, x0, y0, radius: EARTH_RADIUS }, options);
}

/** A grid of longitude and latitude, which may reach from pole to pole. */
export function sphericalGrid(options: SphericalGridOptions): Grid {
  checkNames('sphericalGrid', options, ['dLon', 'dLat', 'lon0', 'lat0', 'radius', ...COMMON_NAMES]);
  const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value);
  const dx = widths('dLon', options.dLon, 'nx', options.nx);
  const dy = widths('dLat', options.dLat ?? ifUniform(options.dLon), 'ny', options.ny);
  const [x0, y0] = [checkNumber('lon0', options.lon0 ?? 0), checkNumber('lat0', options.lat0 ?? -total(dy) / 2)];
  const radius = checkNumber('radius', options.radius ?? EARTH_RADIUS, POSITIVE);
  const encircles = Math.abs(total(dx) - 360) < 1e-6;
  return assemble({ kind: 'spherical', dx, dy, x0, y0, radius }, options, encircles ? 'x' : 'none');
}

/** One face of a general orthogonal grid, from its lengths, areas and coordinates. */
export function curvilinearGrid(options: CurvilinearGridOptions): Grid {
  checkNames('curvilinearGrid', options, ['descriptors', 'geographic', 'radius', ...COMMON_NAMES]);
  const [nx, ny] = [checkNumber('nx', options.nx, wholeNumber(1)), checkNumber('ny', options.ny, wholeNumber(1))];
  const names = [...DESCRIPTOR_NAMES, 'xC', 'yC', 'xG', 'yG'] as const;
  checkNames('descriptors', options.descriptors, names);
  const entries = names.map((name) => {
    const count = name === 'xG' || name === 'yG' ? (nx + 1) * (ny + 1) : nx * ny;
    return [name, numbers(`descriptors.${name}`, options.descriptors[name], count)];
  });
  const descriptors = Object.fromEntries(entries) as Record<(typeof names)[number], Float64Array>;
  for (const name of DESCRIPTOR_NAMES) {
    descriptors[name].forEach((value, n) => checkNumber(`descriptors.${name}[${n}]`, value, NON_NEGATIVE));
  }
  const radius = checkNumber('radius', options.radius ?? EARTH_RADIUS, POSITIVE);
  const geographic = checkChoice('geographic', options.geographic ?? false, [true, false]);
  return assemble({ kind: 'curvilinear', nx, ny, geographic, radius, descriptors }, options);
}
