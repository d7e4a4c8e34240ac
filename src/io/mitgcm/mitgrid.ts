// A curvilinear grid file: 16 records of (nx + 1) x (ny + 1) float64 values, and perhaps two more with the angles.
import { existsSync } from 'node:fs';
import { POSITIVE } from '../../checks.js';
import { InputError } from '../../errors.js';
import { checkGridSize, MAX_COLUMNS } from '../../grid/grid.js';
import { DESCRIPTORS, EARTH_RADIUS, type CurvilinearDefinition, type DescriptorName } from '../../grid/horizontal.js';
import { checkByteOrder, checkSize, readRuns, writeBinary } from './binary.js';
import type { Size } from './code-folder.js';
import { fileSize } from './files.js';
import type { Source } from './source.js';

// prettier-ignore
const RECORDS = ['xC', 'yC', 'dxF', 'dyF', 'rA', 'xG', 'yG', 'dxV', 'dyU', 'rAz', 'dxC', 'dyC', 'rAw', 'rAs', 'dxG', 'dyG'] as const;
type Descriptors = CurvilinearDefinition['descriptors'];

/** The file does not give its row length. The right one puts each centre amid its four corners. */
function rowLength(path: string, points: number): number | undefined {
  const [xC, yC, xG, yG] = [0, 1, 5, 6].map((record) => readRuns(path, 64, [record * points], points));
  let [best, bestShare] = [undefined as number | undefined, 0.8];
  for (let width = 2; width <= points / 2; width++) {
    if (points % width !== 0) continue;
    const mean = (a: Float64Array, n: number): number => (a[n] + a[n + 1] + a[n + width] + a[n + width + 1]) / 4;
    let [tried, centred] = [0, 0];
    for (let n = 0; n < points - width; n++) {
      if (n % width === width - 1) continue;
      const side = (m: number): number => Math.hypot(xG[m] - xG[n], yG[m] - yG[n]);
      const miss = Math.hypot(xC[n] - mean(xG, n), yC[n] - mean(yG, n));
      centred += Number(miss < Math.min(side(n + 1), side(n + width)) / 5);
      if (++tried > 1000 && centred < tried / 10) break;
    }
    if (centred / tried > bestShare) [best, bestShare] = [width, centred / tried];
  }
  return best;
}

/** Coordinates are degrees if they fit on the globe and a unit of them is much more than a metre long. */
export function looksGeographic(nx: number, { xG, yG, yC, dyG }: Descriptors): boolean {
  if (yC.some((y) => Math.abs(y) > 90)) return false;
  const stretched = dyG.filter((length, n) => {
    const corner = n + Math.floor(n / nx);
    return length > 2 * Math.hypot(xG[corner + nx + 1] - xG[corner], yG[corner + nx + 1] - yG[corner]);
  });
  return stretched.length > dyG.length / 2;
}

export function readMitgrid(source: Source, fallback: () => Size | undefined): CurvilinearDefinition {
  const { data } = source;
  const stem = data.text('horizGridFile');
  const [path, second] = ['001', '002'].map((n) => source.path(stem ? `${stem}.face${n}.bin` : `tile${n}.mitgrid`));
  if (existsSync(second)) throw new InputError(`${second}: etastar reads one face in one file; this grid has several.`);
  const count = fileSize(path) / 8;
  if (count > 18 * 4 * MAX_COLUMNS) throw new InputError(`${path} is too large for a grid of ${MAX_COLUMNS} columns.`);
  checkByteOrder(path, 64);
  source.inputs.add(path);

  const layouts = (stem ? [18, 16] : [16, 18]).filter((records) => count > 0 && count % records === 0);
  const found = layouts.flatMap((records) => {
    const width = rowLength(path, count / records);
    return width ? [[width - 1, count / records / width - 1]] : [];
  });
  const [nx, ny] = found[0] ?? fallback() ?? [];
  if (!nx)
    throw new InputError(`${path}: cannot tell the grid size from this file. Is it whole? If so, give the size.`);
  checkGridSize(nx, ny, 1);
  const points = (nx + 1) * (ny + 1);
  const records = count === 18 * points ? 18 : 16;
  checkSize(path, 64, { nx: nx + 1, ny: ny + 1, levels: records });

  const given = data.number('radius_fromHorizGrid', POSITIVE);
  const radius = data.number('rSphere', POSITIVE) ?? given ?? EARTH_RADIUS;
  const scale = radius / (given ?? radius);
  const read = (name: string, record: number): Float64Array => {
    const corners = name === 'xG' || name === 'yG';
    const starts = Array.from({ length: corners ? ny + 1 : ny }, (_, j) => record * points + (nx + 1) * j);
    const values = readRuns(path, 64, starts, corners ? nx + 1 : nx);
    const unit = DESCRIPTORS[name as DescriptorName]?.unit;
    const bad = values.find((value) => !Number.isFinite(value) || (unit && value < 0));
    if (bad !== undefined) throw new InputError(`${path}: ${name} holds ${bad}.`);
    return unit && scale !== 1 ? values.map((value) => value * (unit === 'm' ? scale : scale * scale)) : values;
  };
  const descriptors = Object.fromEntries(RECORDS.map((name, record) => [name, read(name, record)])) as Descriptors;
  const angle = stem && records === 18 ? { cos: read('AngleCS', 16), sin: read('AngleSN', 17) } : undefined;
  const geographic = looksGeographic(nx, descriptors);
  return { kind: 'curvilinear', nx, ny, geographic, radius, descriptors, ...(angle && { angle }) };
}

/** The last row and column of all but the corners repeat the first, as the periodic grid does. */
export function writeMitgrid(path: string, { nx, ny, descriptors, angle }: CurvilinearDefinition): void {
  const arrays = [...RECORDS.map((name) => descriptors[name]), ...(angle ? [angle.cos, angle.sin] : [])];
  const points = (nx + 1) * (ny + 1);
  const inside = (n: number): number => ((n % (nx + 1)) % nx) + nx * (Math.floor(n / (nx + 1)) % ny);
  const parts = arrays.map((array) => {
    const values = array.length === points ? array : Float64Array.from({ length: points }, (_, n) => array[inside(n)]);
    return { nx: nx + 1, ny: ny + 1, levels: 1, values };
  });
  writeBinary(path, 64, parts);
}
