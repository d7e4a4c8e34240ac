// The files that describe the grid beside MDS output, under the names that MITgcm writes and xmitgcm reads.
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import type { Grid } from '../../grid/grid.js';
import {
  DESCRIPTOR_NAMES,
  type ColumnFunction,
  type CoordinateName,
  type DescriptorName,
} from '../../grid/horizontal.js';
import type { RowReader } from '../../grid/sampling.js';
import { ALONE, type Communicator } from '../../stencil/communicator.js';
import { DRY_AIR, exner, halfSpans, STANDARD_GRAVITY } from '../../terms/atmosphere.js';
import type { Content, Precision, Shape } from './binary.js';
import { writeMds } from './mds.js';

export const HORIZONTAL_NAMES = ['xC', 'yC', 'xG', 'yG', ...DESCRIPTOR_NAMES] as const;
export const FRACTION_FILES = { c: 'hFacC', u: 'hFacW', v: 'hFacS' } as const;

type GridFile = Shape & Content & { readonly name: string; readonly withLevels?: boolean };

export function gridFileName(name: CoordinateName | DescriptorName): string {
  return name === 'rA' ? 'RAC' : name.toUpperCase();
}

/** Pressure over density in the resting ocean, or geopotential in the resting atmosphere, at interfaces and centres. */
function referencePotential({ fluid, vertical }: Grid, p?: Parameters): Record<'PHrefF' | 'PHrefC', Float64Array> {
  const { nr, rF, rC } = vertical;
  if (fluid === 'ocean') {
    const below = (r: number): number => (p?.gravity ?? STANDARD_GRAVITY) * (rF[0] - r);
    return { PHrefF: rF.map(below), PHrefC: rC.map(below) };
  }
  const { before, after } = halfSpans(vertical, (pressure) => exner(p?.air ?? DRY_AIR, pressure));
  const [PHrefF, PHrefC] = [new Float64Array(nr + 1), new Float64Array(nr)];
  for (let k = 0; k < nr; k++) {
    const theta = p?.density.referenceTheta[k] ?? 300;
    PHrefC[k] = PHrefF[k] + before[k] * theta;
    PHrefF[k + 1] = PHrefC[k] + after[k] * theta;
  }
  return { PHrefF, PHrefC };
}

/** `zonal` says that f does not depend on i. */
function columnRows(nx: number, f: ColumnFunction, zonal: boolean): RowReader['readRows'] {
  return ({ first, count }, values = new Float64Array(nx * count)) => {
    for (let j = 0; j < count; j++) {
      if (zonal) values.fill(f(0, first + j), nx * j, nx * (j + 1));
      else for (let i = 0; i < nx; i++) values[i + nx * j] = f(i, first + j);
    }
    return values;
  };
}

/**
 * Returns the paths of the .data files. Only PHrefC and PHrefF need `parameters`; without them they take the defaults.
 * Each of several ranks writes its share.
 */
export function writeGridFiles(
  folder: string,
  grid: Grid,
  precision: Precision,
  parameters?: Parameters,
  { rank, size }: Communicator = ALONE,
): string[] {
  const { nx, ny, nr, horizontal, topography } = grid;
  const { floor, surface } = topography.ends.c;
  const column = (name: string, f: ColumnFunction, zonal = false): GridFile => ({
    name,
    nx,
    ny,
    levels: 1,
    readRows: columnRows(nx, f, zonal),
  });
  const { rC, rF, drC, drF } = grid.vertical;
  const profiles = { RC: rC, RF: rF, DRC: drC, DRF: drF, ...referencePotential(grid, parameters) };
  const files: GridFile[] = [
    ...HORIZONTAL_NAMES.map((name) =>
      column(gridFileName(name), horizontal[name], horizontal.zonal && name[0] !== 'x'),
    ),
    ...(grid.kind === 'curvilinear'
      ? [column('AngleCS', horizontal.angleCos), column('AngleSN', horizontal.angleSin)]
      : []),
    column('Depth', (i, j) => surface[i + nx * j] - floor[i + nx * j]),
    ...Object.entries(profiles).map(([name, values]) => ({
      name,
      nx: 1,
      ny: 1,
      levels: values.length,
      values,
      withLevels: true,
    })),
    ...(['c', 'u', 'v'] as const).map((kind) => {
      const readRows = topography.openFractions.bind(topography, kind);
      return { name: FRACTION_FILES[kind], nx, ny, levels: nr, readRows };
    }),
  ];
  return files.filter((_, n) => n % size === rank).map((file) => writeMds(folder, file.name, { ...file, precision }));
}
