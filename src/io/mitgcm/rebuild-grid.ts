// A Grid from the grid files beside MDS output. They say neither what kind of grid it is nor what fluid it holds.
import { join } from 'node:path';
import { InputError } from '../../errors.js';
import { Grid } from '../../grid/grid.js';
import {
  EARTH_RADIUS,
  RADIANS_PER_DEGREE,
  type CurvilinearDefinition,
  type HorizontalDefinition,
} from '../../grid/horizontal.js';
import type { TopographyDefinition } from '../../grid/topography.js';
import { verticalGrid, type VerticalDefinition } from '../../grid/vertical.js';
import { wrap } from '../../stencil/position.js';
import { blaming } from './files.js';
import { FRACTION_FILES, gridFileName, HORIZONTAL_NAMES } from './grid-files.js';
import { findMds, openMds, readMds } from './mds.js';
import { looksGeographic } from './mitgrid.js';

/** Above the rounding of float32. */
const TOLERANCE = 1e-5;
const near = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value);

function readValues(folder: string, name: string, count?: number): Float64Array {
  const { values } = readMds(join(folder, name));
  if (count === undefined || values.length === count) return values;
  throw new InputError(
    `${join(folder, name)} has ${values.length} values, but the other grid files call for ${count}.`,
  );
}

const exists = (folder: string, name: string): boolean => findMds(join(folder, name)).length > 0;

/** The files lack the last row and column of corners, so the grid lines are carried on to them. */
function allCorners(corners: Float64Array, centres: Float64Array, nx: number, ny: number, axis: number): Float64Array {
  const at = (i: number, j: number): number => {
    if (i < nx && j < ny) return corners[i + nx * j];
    if (i === nx && nx > 1) return 2 * at(i - 1, j) - at(i - 2, j);
    if (j === ny && ny > 1) return 2 * at(i, j - 1) - at(i, j - 2);
    const cell = Math.min(i, nx - 1) + nx * Math.min(j, ny - 1);
    return [i === nx, j === ny][axis] ? 2 * centres[cell] - corners[cell] : corners[cell];
  };
  return Float64Array.from({ length: (nx + 1) * (ny + 1) }, (_, n) => at(n % (nx + 1), Math.floor(n / (nx + 1))));
}

function rebuildCurvilinear(folder: string, nx: number, ny: number): CurvilinearDefinition {
  const read = (name: string): Float64Array => readValues(folder, name, nx * ny);
  const given = Object.fromEntries(HORIZONTAL_NAMES.map((name) => [name, read(gridFileName(name))]));
  const [xG, yG] = [allCorners(given.xG, given.xC, nx, ny, 0), allCorners(given.yG, given.yC, nx, ny, 1)];
  const descriptors = { ...given, xG, yG } as CurvilinearDefinition['descriptors'];
  const angle = exists(folder, 'AngleCS') ? { cos: read('AngleCS'), sin: read('AngleSN') } : undefined;
  const geographic = looksGeographic(nx, descriptors);
  return { kind: 'curvilinear', nx, ny, geographic, radius: EARTH_RADIUS, descriptors, angle };
}

function rebuildHorizontal(folder: string, nx: number, ny: number): HorizontalDefinition {
  const [xG, yG, xC, yC, dxG, dyG] = ['XG', 'YG', 'XC', 'YC', 'DXG', 'DYG'].map((name) =>
    readValues(folder, name, nx * ny),
  );
  const rectangular = xG.every((x, n) => x === xG[n % nx] && yG[n] === yG[n - (n % nx)]);
  if (!rectangular || exists(folder, 'AngleCS')) return rebuildCurvilinear(folder, nx, ny);

  const line = (values: Float64Array, count: number, stride: number): Float64Array =>
    Float64Array.from({ length: count }, (_, n) => values[n * stride]);
  const widths = (edges: Float64Array, end: number): Float64Array =>
    edges.map((edge, n) => (edges[n + 1] ?? end) - edge);
  const [east, north] = [2 * xC[nx - 1] - xG[nx - 1], 2 * yC[nx * ny - 1] - yG[nx * ny - 1]];
  const [origin, metres] = [{ x0: xG[0], y0: yG[0] }, line(dyG, ny, nx)];
  const metresPerUnit = total(metres) / (north - yG[0]);
  if (Math.abs(metresPerUnit - 1) < 0.01 || Math.abs(yG[0]) > 90) {
    return { kind: 'cartesian', dx: line(dxG, nx, 1), dy: metres, ...origin, radius: EARTH_RADIUS };
  }
  const [dx, dy] = [widths(line(xG, nx, 1), east), widths(line(yG, ny, nx), Math.min(north, 90))];
  const radius = metresPerUnit / RADIANS_PER_DEGREE;
  return { kind: 'spherical', dx, dy, ...origin, radius: near(radius, EARTH_RADIUS) ? EARTH_RADIUS : radius };
}

function rebuildVertical(folder: string): VerticalDefinition {
  const thickness = readValues(folder, 'DRF');
  const nr = thickness.length;
  const [rF, rC] = [readValues(folder, 'RF', nr + 1), readValues(folder, 'RC', nr)];
  // Pressure is never negative. If r is not either, only in the ocean does the resting potential grow in step with it.
  const potential =
    rF[nr] >= 0 && exists(folder, 'PHrefF') && ['PHrefF', 'PHrefC'].map((name) => readValues(folder, name));
  const slope = (value: number, r: number): number => (potential ? (value - potential[0][0]) / (rF[0] - r) : NaN);
  const ocean = rF[nr] < 0 || (potential && near(slope(potential[0][nr], rF[nr]), slope(potential[1][0], rC[0])));
  const centred = rC.every((r, k) => Math.abs(r - (rF[k] + rF[k + 1]) / 2) <= TOLERANCE * (Math.abs(r) + thickness[k]));
  const centreSpacing = centred ? undefined : rF.map((_, k) => (rC[k - 1] ?? rF[0]) - (rC[k] ?? rF[nr]));
  return { coordinate: ocean ? 'height' : 'pressure', thickness, centreSpacing, top: ocean ? rF[0] : rF[nr] };
}

/** The ends of each column follow from hFacC, and a face that is closed between two wet columns is a wall. */
function rebuildTopography(folder: string, nx: number, ny: number, vertical: VerticalDefinition): TopographyDefinition {
  const { nr, rF, drF } = verticalGrid(vertical);
  const eachOpenCell = (name: string, visit: (n: number, k: number, fraction: number) => void): void => {
    const file = openMds(join(folder, name));
    if (file.nx !== nx || file.ny !== ny || file.levels !== nr) {
      throw new InputError(
        `${join(folder, name)} does not have the ${nx} x ${ny} x ${nr} cells of the other grid files.`,
      );
    }
    for (let k = 0; k < nr; k++) {
      const fractions = file.layers(k, 1).readRows({ first: 0, count: ny });
      fractions.forEach((fraction, n) => fraction > 0 && visit(n, k, fraction));
    }
  };
  const ocean = vertical.coordinate === 'height';
  const floor = new Float64Array(nx * ny).fill(rF[0]);
  const surface = new Float64Array(nx * ny).fill(rF[nr]);
  eachOpenCell(FRACTION_FILES.c, (n, k, fraction) => {
    const first = surface[n] === rF[nr];
    // A partial cell lacks its far end, unless it is where the column begins: at the ground, or under an ice shelf.
    const cutAtStart = fraction < 1 && first && (!ocean || k > 0);
    if (first) surface[n] = cutAtStart ? rF[k + 1] + fraction * drF[k] : rF[k];
    floor[n] = cutAtStart || fraction === 1 ? rF[k + 1] : rF[k] - fraction * drF[k];
  });
  const wet = (i: number, j: number): boolean => floor[wrap(i, nx) + nx * wrap(j, ny)] < rF[0];
  const walls = (name: string, di: number, dj: number): Float64Array | undefined => {
    const closed = floor.map((_, n) => {
      const [i, j] = [n % nx, Math.floor(n / nx)];
      return Number(wet(i, j) && wet(i - di, j - dj));
    });
    eachOpenCell(name, (n) => (closed[n] = 0));
    return closed.includes(1) ? closed : undefined;
  };
  return {
    floor: ocean ? floor : undefined,
    surface: surface.every((r, n) => r === rF[0] || (ocean && floor[n] === rF[0])) ? undefined : surface,
    minFraction: 0,
    minThickness: 0,
    westWalls: walls(FRACTION_FILES.u, 1, 0),
    southWalls: walls(FRACTION_FILES.v, 0, 1),
  };
}

export function rebuildGrid(folder: string): Grid {
  if (!exists(folder, 'XC')) {
    throw new InputError(
      `${folder} has no grid files (XC.data and the like), so its output cannot be placed on a grid.`,
    );
  }
  const { nx, ny } = openMds(join(folder, 'XC'));
  const [horizontal, vertical] = [rebuildHorizontal(folder, nx, ny), rebuildVertical(folder)];
  const topography = rebuildTopography(folder, nx, ny, vertical);
  return blaming(folder, () => new Grid({ horizontal, vertical, topography }));
}
