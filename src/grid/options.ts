// What a user writes to make a grid.
import type { CoordinateName, DescriptorName } from './horizontal.js';

/** One width for all cells, or one for each. */
export type Spacing = number | ArrayLike<number>;
/** One value for all columns, nx * ny values with x fastest, or a function of position. */
export type ColumnSource = number | ArrayLike<number> | ((x: number, y: number) => number);

export interface LevelOptions {
  /** Number of levels, where the thickness is one number. */
  readonly nr?: number;
  /** Thickness of the levels of an ocean in m, from the surface down. Without it, `depth` is divided evenly. */
  readonly dz?: Spacing;
  /** Thickness of the levels of an atmosphere in Pa, from the ground up. */
  readonly dp?: Spacing;
  /** nr + 1 distances, from the surface through each centre to the far end. Interfaces then lie midway between centres. */
  readonly centreSpacing?: ArrayLike<number>;
  /** Needed only with `centreSpacing` alone; otherwise `dz` or `dp` tells. */
  readonly fluid?: 'ocean' | 'atmosphere';
  /** Depth of the ocean in m, positive, and 0 on land. */
  readonly depth?: ColumnSource;
  /** Pressure at the ground at rest, in Pa: lower over mountains. See `pressureAtHeight`. */
  readonly groundPressure?: ColumnSource;
  /** The smallest open fraction of a cell (hFacMin); 1 allows full cells only. Default 0.1. */
  readonly minCellFraction?: number;
  /** The smallest thickness of a partial cell (hFacMinDr), in m or Pa. */
  readonly minCellThickness?: number;
  /** The directions in which the domain repeats. The other sides are walls. */
  readonly periodic?: 'x' | 'y' | 'xy' | 'none';
}

export interface CartesianGridOptions extends LevelOptions {
  readonly nx?: number;
  readonly ny?: number;
  /** Cell widths in m. */
  readonly dx: Spacing;
  /** As `dx` if that is one number. */
  readonly dy?: Spacing;
  /** The south-west corner. */
  readonly x0?: number;
  readonly y0?: number;
}

export interface SphericalGridOptions extends LevelOptions {
  readonly nx?: number;
  readonly ny?: number;
  /** Cell widths in degrees. A grid that spans 360 degrees is periodic in x unless told otherwise. */
  readonly dLon: Spacing;
  readonly dLat?: Spacing;
  /** The south-west corner. By default the grid starts at longitude 0 and is centred on the equator. */
  readonly lon0?: number;
  readonly lat0?: number;
  readonly radius?: number;
}

export interface CurvilinearGridOptions extends LevelOptions {
  readonly nx: number;
  readonly ny: number;
  /** nx * ny values each, x fastest, except xG and yG, which hold all (nx + 1) * (ny + 1) corners. */
  readonly descriptors: Readonly<Record<DescriptorName | CoordinateName, ArrayLike<number>>>;
  /** True if the coordinates are longitude and latitude rather than metres. */
  readonly geographic?: boolean;
  readonly radius?: number;
}
