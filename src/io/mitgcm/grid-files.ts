// The files that describe the grid beside MDS output, under the names that MITgcm writes and xmitgcm reads.
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import type { Grid } from '../../grid/grid.js';
import { DESCRIPTOR_NAMES, type CoordinateName, type DescriptorName } from '../../grid/horizontal.js';
import { DRY_AIR, exner, halfSpans, STANDARD_GRAVITY } from '../../terms/atmosphere.js';
import type { Precision } from './binary.js';
import { writeMds } from './mds.js';

export const HORIZONTAL_NAMES = ['xC', 'yC', 'xG', 'yG', ...DESCRIPTOR_NAMES] as const;
export const FRACTION_FILES = { c: 'hFacC', u: 'hFacW', v: 'hFacS' } as const;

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

/** Returns the paths of the .data files. Only PHrefC and PHrefF need `parameters`; without them they take the defaults. */
export function writeGridFiles(folder: string, grid: Grid, precision: Precision, parameters?: Parameters): string[] {
  const { nx, ny, nr, horizontal, topography } = grid;
  const { floor, surface } = topography.ends.c;
  const columns = [
    ...HORIZONTAL_NAMES.map((name) => [gridFileName(name), horizontal[name]] as const),
    ...Object.entries(
      grid.kind === 'curvilinear' ? { AngleCS: horizontal.angleCos, AngleSN: horizontal.angleSin } : {},
    ),
    ['Depth', (i: number, j: number) => surface[i + nx * j] - floor[i + nx * j]] as const,
  ];
  const { rC, rF, drC, drF } = grid.vertical;
  const profiles = { RC: rC, RF: rF, DRC: drC, DRF: drF, ...referencePotential(grid, parameters) };
  return [
    ...columns.map(([name, f]) => writeMds(folder, name, { nx, ny, levels: 1, precision, values: grid.columns(f) })),
    ...Object.entries(profiles).map(([name, values]) =>
      writeMds(folder, name, { nx: 1, ny: 1, levels: values.length, precision, values, withLevels: true }),
    ),
    ...(['c', 'u', 'v'] as const).map((kind) => {
      const readRows = topography.openFractions.bind(topography, kind);
      return writeMds(folder, FRACTION_FILES[kind], { nx, ny, levels: nr, precision, readRows });
    }),
  ];
}
