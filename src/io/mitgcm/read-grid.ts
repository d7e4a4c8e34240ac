import { between, checkNumber, NON_NEGATIVE, POSITIVE } from '../../checks.js';
import { InputError } from '../../errors.js';
import { checkGridSize, Grid } from '../../grid/grid.js';
import { EARTH_RADIUS, type HorizontalDefinition } from '../../grid/horizontal.js';
import { verticalGrid, type VerticalDefinition } from '../../grid/vertical.js';
import { restingPressure, STANDARD_GRAVITY } from '../../terms/atmosphere.js';
import { noteOtherSize, readSizeHeader, type Size } from './code-folder.js';
import { blaming } from './files.js';
import { readMitgrid } from './mitgrid.js';
import { readAir, readReference } from './read-reference.js';
import type { Source } from './source.js';

type SizeOf = () => Size | undefined;

/** Widths from a list, from a file, or from one spacing and the number of cells. */
function spacings(source: Source, names: string[], count: () => number | undefined): Float64Array | undefined {
  const { data } = source;
  const name = data.oneOf(...names.filter((n, index) => index === 0 || !n.endsWith('File') || data.text(n)));
  if (!data.has(name)) return undefined;
  if (name.endsWith('Spacing')) {
    const advice = 'gives no number of cells. Put a SIZE.h in the folder or in ../code, or give --size NXxNYxNR.';
    return new Float64Array(count() ?? data.fail(name, advice)).fill(data.number(name, POSITIVE) as number);
  }
  const values = name.endsWith('File') ? (source.values(name) ?? []) : data.numbers(name);
  return Float64Array.from(values, (value: number | undefined, n) => {
    if (value === undefined) data.fail(name, `has no value at place ${n + 1} of ${values.length}.`);
    return (value as number) > 0 ? (value as number) : checkNumber(`${data.where(name)}(${n + 1})`, value, POSITIVE);
  });
}

function readHorizontal(source: Source, size: SizeOf): HorizontalDefinition {
  const { data } = source;
  const kinds = ['usingCartesianGrid', 'usingSphericalPolarGrid', 'usingCurvilinearGrid'];
  const [kind, second] = kinds.filter((name) => data.flag(name));
  if (second) data.fail(second, `and ${kind} are both true. Choose one.`);
  if (kind === 'usingCurvilinearGrid') return readMitgrid(source, size);
  const [dx, dy] = ['X', 'Y'].map((axis, n) => {
    const names = [`del${axis}`, `del${axis}File`, `d${axis.toLowerCase()}Spacing`];
    const widths = spacings(source, names, () => size()?.[n]);
    return widths ?? data.fail(names[0], `is not set in &PARM04, and neither is ${names[1]} or ${names[2]}.`);
  });
  return {
    kind: kind === 'usingSphericalPolarGrid' ? 'spherical' : 'cartesian',
    dx,
    dy,
    x0: data.number('xgOrigin') ?? 0,
    y0: data.number('ygOrigin') ?? 0,
    radius: data.number('rSphere', POSITIVE) ?? EARTH_RADIUS,
  };
}

function readVertical(source: Source): VerticalDefinition {
  const { data } = source;
  const fluid = data.text('buoyancyRelation')?.toUpperCase() ?? 'OCEANIC';
  if (fluid !== 'OCEANIC' && fluid !== 'ATMOSPHERIC') {
    data.fail('buoyancyRelation', `must be 'OCEANIC' or 'ATMOSPHERIC' in etastar; found '${fluid}'.`);
  }
  const thickness = spacings(source, ['delR', 'delZ', 'delP', 'delRFile'], () => undefined);
  const centreSpacing = spacings(source, ['delRc', 'delRcFile'], () => undefined);
  if (!thickness && !centreSpacing) data.fail('delR', 'is not set in &PARM04, and neither is delRc or delRFile.');
  const name = data.oneOf(fluid === 'OCEANIC' ? 'seaLev_Z' : 'top_Pres', 'Ro_SeaLevel');
  const coordinate = fluid === 'OCEANIC' ? 'height' : 'pressure';
  const vertical = { coordinate, thickness, centreSpacing, top: data.number(name) ?? 0 } as const;
  const { drF } = blaming(data.where(centreSpacing ? 'delRc' : 'delR'), () => verticalGrid(vertical));
  if (name !== 'Ro_SeaLevel' || fluid === 'OCEANIC') return vertical;
  // In the atmosphere Ro_SeaLevel is the pressure at the ground, and the top follows from it.
  const top = drF.reduce((pressure, dp) => pressure - dp, vertical.top);
  return { ...vertical, top: Math.abs(top) < 1e-12 * vertical.top ? 0 : top };
}

/** `given` serves where neither the spacings, the grid file nor a SIZE.h tell the size. */
export function readGrid(source: Source, given?: Size, geographic?: boolean): Grid {
  const { data } = source;
  const size: SizeOf = () => {
    const found = readSizeHeader(source) ?? given;
    if (found) checkGridSize(...found);
    return found;
  };
  const shape = readHorizontal(source, size);
  const horizontal = shape.kind === 'curvilinear' && geographic !== undefined ? { ...shape, geographic } : shape;
  const vertical = readVertical(source);
  const levels = verticalGrid(vertical);
  const [nx, ny] = shape.kind === 'curvilinear' ? [shape.nx, shape.ny] : [shape.dx.length, shape.dy.length];
  blaming(data.path, () => checkGridSize(nx, ny, levels.nr));
  if (given && given.join() !== [nx, ny, levels.nr].join()) {
    throw new InputError(
      `The size ${given.join(' x ')} was given, but the files in ${source.folder} describe ${nx} x ${ny} x ${levels.nr} cells.`,
    );
  }
  noteOtherSize(source, [nx, ny, levels.nr]);

  const columns = (name: string): Float64Array | undefined => source.values(name, { nx, ny, levels: 1 });
  const [bathymetry, heights] = [columns('bathyFile'), columns('topoFile')];
  const ocean = vertical.coordinate === 'height';
  if (heights && ocean) data.fail('topoFile', 'puts a lid of varying height on the ocean, which etastar lacks.');
  if (heights && bathymetry) data.fail('topoFile', 'and bathyFile both set the ground. Keep one of them.');
  const mountains = (): Float64Array | undefined => {
    const gravity = data.number('gravity', POSITIVE) ?? STANDARD_GRAVITY;
    const pressure = restingPressure(levels, readReference(source, 'tRef', levels), readAir(data), gravity);
    return heights?.map((height) => Math.min(pressure(height), levels.rF[0]));
  };
  const topography = {
    floor: ocean ? bathymetry : undefined,
    surface: ocean ? undefined : (bathymetry ?? mountains()),
    minFraction: data.number('hFacMin', between(0, 1)) ?? 1,
    minThickness: data.number(data.oneOf('hFacMinDr', 'hFacMinDz', 'hFacMinDp'), NON_NEGATIVE) ?? 0,
    westWalls: columns('addWwallFile'),
    southWalls: columns('addSwallFile'),
  };
  try {
    return new Grid({ horizontal, vertical, topography });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const file = /no (wet|open) cell/.test(error.message) && (data.text('bathyFile') ?? data.text('topoFile'));
    throw new InputError(`${file ? source.path(file) : data.path}: ${error.message}`, { cause: error });
  }
}
