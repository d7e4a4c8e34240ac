import { InputError } from '../errors.js';
import { staggerOf, wrap, type Level, type Position } from '../stencil/position.js';
import { formatBytes, formatNumber } from '../text.js';
import { curvilinear } from './curvilinear.js';
import { Field } from './field.js';
import {
  DESCRIPTORS,
  rectangular,
  type ColumnFunction,
  type DescriptorName,
  type HorizontalDefinition,
  type HorizontalGrid,
} from './horizontal.js';
import { sample, type FieldSource } from './sampling.js';
import { Topography, type CellKind, type TopographyDefinition } from './topography.js';
import { verticalGrid, type VerticalDefinition, type VerticalGrid } from './vertical.js';

/** Plain data from which a grid can be built again, bit for bit. */
export interface GridDefinition {
  readonly horizontal: HorizontalDefinition;
  readonly vertical: VerticalDefinition;
  readonly topography: TopographyDefinition;
}

export interface FieldOptions {
  readonly position?: Position;
  /** True for a field without levels, like eta. */
  readonly surface?: boolean;
  readonly name?: string;
  readonly unit?: string;
}

export type GridFieldName = DescriptorName | 'hFacC' | 'hFacW' | 'hFacS' | 'depth';

export const MAX_COLUMNS = 25e6;
const MAX_LEVELS = 10_000;

/** Refuses a size before anything of that size is allocated. */
export function checkGridSize(nx: number, ny: number, nr: number): void {
  if (nx * ny <= MAX_COLUMNS && nr <= MAX_LEVELS) return;
  throw new InputError(
    `A grid of ${nx} x ${ny} x ${nr} cells is too large: one field alone needs ${formatBytes(8 * nx * ny * nr)}. ` +
      `The limits are ${MAX_COLUMNS / 1e6} million columns and ${MAX_LEVELS} levels.`,
  );
}

/** An Arakawa C grid with partial cells. It never changes. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging
export class Grid {
  readonly nx: number;
  readonly ny: number;
  readonly nr: number;
  /** @internal */
  readonly horizontal: HorizontalGrid;
  /** @internal */
  readonly vertical: VerticalGrid;
  /** @internal */
  readonly topography: Topography;
  /** @internal */
  readonly definition: GridDefinition;
  private readonly fractions = new Map<Position, Float64Array>();

  /** @internal Users call cartesianGrid, sphericalGrid or curvilinearGrid. */
  constructor(definition: GridDefinition) {
    const { horizontal } = (this.definition = definition);
    this.horizontal = horizontal.kind === 'curvilinear' ? curvilinear(horizontal) : rectangular(horizontal);
    this.vertical = verticalGrid(definition.vertical);
    [this.nx, this.ny, this.nr] = [this.horizontal.nx, this.horizontal.ny, this.vertical.nr];
    checkGridSize(this.nx, this.ny, this.nr);
    const [south, north] = [this.horizontal.yG(0, 0), this.horizontal.yG(0, this.ny)];
    if (horizontal.kind === 'spherical' && Math.max(-south, north) > 90 + 1e-9) {
      throw new InputError(
        `The grid runs from latitude ${formatNumber(south)} to ${formatNumber(north)}, past a pole.`,
      );
    }
    this.topography = new Topography(this.horizontal, this.vertical, definition.topography);
  }

  get kind(): 'cartesian' | 'spherical' | 'curvilinear' {
    return this.horizontal.kind;
  }

  /** Height levels hold an ocean, and pressure levels an atmosphere. */
  get fluid(): 'ocean' | 'atmosphere' {
    return this.vertical.coordinate === 'height' ? 'ocean' : 'atmosphere';
  }

  /** The vertical grid, in m or Pa: thicknesses drF, centre spacings drC, interfaces rF and centres rC. */
  get levels(): Record<'drF' | 'drC' | 'rF' | 'rC', Float64Array> {
    const { drF, drC, rF, rC } = this.vertical;
    return { drF: drF.slice(), drC: drC.slice(), rF: rF.slice(), rC: rC.slice() };
  }

  /** A field on this grid, from a number, an array or a function of position. Land holds 0. */
  field(source: FieldSource, { position = 'c', surface = false, name = 'field', unit = '' }: FieldOptions = {}): Field {
    const values = sample(source, this, { position, surface, name });
    return new Field({ grid: this, position, surface, name, unit, values });
  }

  /** A length or area of the horizontal grid under the manual's name, or an open fraction, as a field. */
  descriptor(name: GridFieldName): Field {
    const common = { grid: this, name };
    if (name === 'hFacC' || name === 'hFacW' || name === 'hFacS') {
      const position = ({ hFacC: 'c', hFacW: 'u', hFacS: 'v' } as const)[name];
      return new Field({ ...common, position, surface: false, unit: '', values: this.openFractions(position) });
    }
    if (name === 'depth') {
      const { floor, surface } = this.topography.ends.c;
      const values = surface.map((r, n) => r - floor[n]);
      return new Field({ ...common, position: 'c', surface: true, unit: this.vertical.unit, values });
    }
    const { position, unit } = DESCRIPTORS[name];
    return new Field({ ...common, position, surface: true, unit, values: this.columns(this.horizontal[name]) });
  }

  /** @internal A function of the column as an array, x fastest. */
  columns(f: ColumnFunction): Float64Array {
    const values = new Float64Array(this.nx * this.ny);
    for (let j = 0, n = 0; j < this.ny; j++) for (let i = 0; i < this.nx; i++) values[n++] = f(i, j);
    return values;
  }

  /** @internal Horizontal coordinates of the points at a position. A face lies midway between its corners. */
  coordinates(position: Position): { x: ColumnFunction; y: ColumnFunction } {
    const { xC, yC, xG, yG } = this.horizontal;
    const stagger = staggerOf(position);
    if (stagger.x === stagger.y) return stagger.x ? { x: xG, y: yG } : { x: xC, y: yC };
    const [di, dj] = stagger.x ? [0, 1] : [1, 0];
    return { x: (i, j) => (xG(i, j) + xG(i + di, j + dj)) / 2, y: (i, j) => (yG(i, j) + yG(i + di, j + dj)) / 2 };
  }

  /**
   * @internal Open fraction of every cell at a position; an interface counts with the cell that it begins.
   * The array is shared: do not change it.
   */
  openFractions(position: Position): Float64Array {
    const level = (position === 'w' ? 'c' : position[0]) as Level satisfies CellKind | 'q';
    let values = this.fractions.get(level);
    if (!values) {
      values = level === 'q' ? this.cornerFractions() : this.topography.openFractions(level);
      this.fractions.set(level, values);
    }
    return values;
  }

  private cornerFractions(): Float64Array {
    const { nx, ny } = this;
    const [u, v] = [this.openFractions('u'), this.openFractions('v')];
    return u.map((_, n) => {
      const [i, j] = [n % nx, Math.floor(n / nx) % ny];
      return Math.min(u[n], u[n + nx * (wrap(j - 1, ny) - j)], v[n], v[n + wrap(i - 1, nx) - i]);
    });
  }

  toString(): string {
    return `${this.kind} ${this.fluid} grid, ${this.nx} x ${this.ny} x ${this.nr}`;
  }
}

/** Each descriptor is also a property: grid.dxC, grid.hFacW, grid.depth. */
type DescriptorFields = { readonly [Name in GridFieldName]: Field };
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging
export interface Grid extends DescriptorFields {}

for (const name of [...Object.keys(DESCRIPTORS), 'hFacC', 'hFacW', 'hFacS', 'depth'] as GridFieldName[]) {
  Object.defineProperty(Grid.prototype, name, {
    get(this: Grid): Field {
      return this.descriptor(name);
    },
  });
}
