import { InputError } from '../errors.js';
import type { LevelSpans, TerrainMap } from '../stencil/terrain.js';
import { wrap, type Rows } from '../stencil/position.js';
import { formatNumber } from '../text.js';
import type { HorizontalGrid } from './horizontal.js';
import type { VerticalGrid } from './vertical.js';

export interface TopographyDefinition {
  /** r of the fixed end of each column: the sea floor, negative below sea level. The last interface if absent. */
  readonly floor?: Float64Array;
  /** r of the moving end of each column at rest: the pressure at the ground. The first interface if absent. */
  readonly surface?: Float64Array;
  /** The smallest open fraction of a cell (hFacMin), and its smallest thickness (hFacMinDr). */
  readonly minFraction: number;
  readonly minThickness: number;
  /** 1 for each column whose west or south face is a thin wall. */
  readonly westWalls?: Float64Array;
  readonly southWalls?: Float64Array;
}

export type CellKind = 'c' | 'u' | 'v';

/** The ends of the columns under one kind of cell. A dry column has equal ends. */
export interface ColumnEnds {
  readonly floor: Float64Array;
  readonly surface: Float64Array;
}

/** Partial cells. Only 2-D arrays are kept, so that a process can ask for its own rows of a large grid. */
export class Topography {
  /** After cells that are too thin have been closed or widened. */
  readonly ends: Readonly<Record<CellKind, ColumnEnds>>;
  /** True if every column is either dry or open at all levels. */
  readonly flat: boolean;
  private readonly given: Readonly<Record<CellKind, ColumnEnds>>;
  private readonly smallest: Float64Array;

  constructor(
    private readonly horizontal: HorizontalGrid,
    private readonly vertical: VerticalGrid,
    definition: TopographyDefinition,
  ) {
    const { nx, ny, dxG, dyG } = horizontal;
    const { nr, rF, drF } = vertical;
    this.smallest = drF.map((dr) => Math.max(definition.minFraction, Math.min(definition.minThickness / dr, 1)));
    const c = {
      floor: definition.floor ?? new Float64Array(nx * ny).fill(rF[nr]),
      surface: definition.surface ?? new Float64Array(nx * ny).fill(rF[0]),
    };
    const u = this.faces(c, 1, 0, (i, j) => dyG(i, j) === 0 || definition.westWalls?.[i + nx * j] === 1);
    const v = this.faces(c, 0, 1, (i, j) => dxG(i, j) === 0 || definition.southWalls?.[i + nx * j] === 1);
    this.given = { c, u, v };
    this.ends = { c: this.rounded(c), u: this.rounded(u), v: this.rounded(v) };
    const { floor, surface } = this.ends.c;
    this.flat = floor.every((r, n) => r === surface[n] || (r === rF[nr] && surface[n] === rF[0]));
    if (floor.every((r, n) => r === surface[n])) throw new InputError(this.noWetCell(c));
  }

  /** hFac of some rows: x fastest, then y, then level. */
  openFractions(
    kind: CellKind,
    rows: Rows = { first: 0, count: this.horizontal.ny },
    spare?: Float64Array,
  ): Float64Array {
    const { nr, rF } = this.vertical;
    const start = this.horizontal.nx * rows.first;
    const size = this.horizontal.nx * rows.count;
    const { floor, surface } = this.given[kind];
    // Most cells are whole.
    const values = (spare ?? new Float64Array(size * nr)).fill(1);
    for (let n = 0; n < size; n++) {
      const low = floor[start + n];
      const high = surface[start + n];
      let k = 0;
      for (; k < nr && high < rF[k]; k++) values[n + size * k] = this.fraction(low, high, k);
      for (let last = nr - 1; last >= k && low > rF[last + 1]; last--)
        values[n + size * last] = this.fraction(low, high, last);
    }
    return values;
  }

  /** For each column, the levels at which the cell and its west and south faces are all whole, and those at which it is open. */
  terrainMap(): TerrainMap {
    const { nr, rF } = this.vertical;
    const { c, u, v } = this.ends;
    const all = (): LevelSpans => ({
      first: new Int32Array(c.floor.length),
      end: new Int32Array(c.floor.length).fill(nr),
    });
    const [whole, open] = [all(), all()];
    for (let n = 0; n < c.floor.length; n++) {
      const surface = Math.min(c.surface[n], u.surface[n], v.surface[n]);
      const floor = Math.max(c.floor[n], u.floor[n], v.floor[n]);
      while (whole.first[n] < nr && rF[whole.first[n]] > surface) whole.first[n]++;
      while (whole.end[n] > 0 && rF[whole.end[n]] < floor) whole.end[n]--;
      while (open.first[n] < nr && rF[open.first[n] + 1] >= c.surface[n]) open.first[n]++;
      while (open.end[n] > 0 && (rF[open.end[n] - 1] <= c.floor[n] || c.floor[n] === c.surface[n])) open.end[n]--;
    }
    return { whole, open };
  }

  /** A face is open where the columns on both sides are. */
  private faces(cells: ColumnEnds, di: number, dj: number, walled: (i: number, j: number) => boolean): ColumnEnds {
    const { nx, ny } = this.horizontal;
    const [floor, surface] = [new Float64Array(nx * ny), new Float64Array(nx * ny)];
    for (let j = 0, n = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, n++) {
        const other = wrap(i - di, nx) + nx * wrap(j - dj, ny);
        surface[n] = Math.min(cells.surface[n], cells.surface[other]);
        floor[n] = walled(i, j) ? surface[n] : Math.max(cells.floor[n], cells.floor[other]);
      }
    }
    return { floor, surface };
  }

  /** A fraction below the smallest allowed goes to the nearer of that and zero. */
  private allowed(fraction: number, k: number): number {
    return fraction < this.smallest[k] / 2 || fraction <= 0 ? 0 : Math.max(fraction, this.smallest[k]);
  }

  private aboveFloor(floor: number, k: number): number {
    const { rF, drF } = this.vertical;
    return floor <= rF[k + 1] ? 1 : this.allowed(Math.min((rF[k] - floor) / drF[k], 1), k);
  }

  private fraction(floor: number, surface: number, k: number): number {
    const { rF, drF } = this.vertical;
    if (floor >= surface || floor >= rF[k] || surface <= rF[k + 1]) return 0;
    const open = this.aboveFloor(floor, k);
    return surface >= rF[k] ? open : this.allowed(open - (rF[k] - surface) / drF[k], k);
  }

  private rounded(given: ColumnEnds): ColumnEnds {
    const { nr, rF, drF } = this.vertical;
    const floor = new Float64Array(given.floor.length).fill(rF[0]);
    const surface = floor.slice();
    for (let n = 0; n < floor.length; n++) {
      const low = given.floor[n];
      const high = given.surface[n];
      if (low >= high) continue;
      let first = 0;
      let last = nr - 1;
      while (first < nr && this.fraction(low, high, first) === 0) first++;
      if (first === nr) continue;
      while (this.fraction(low, high, last) === 0) last--;
      const open = this.aboveFloor(low, last);
      floor[n] = open === 1 ? rF[last + 1] : rF[last] - open * drF[last];
      surface[n] = rF[first] - (this.aboveFloor(low, first) - this.fraction(low, high, first)) * drF[first];
    }
    return { floor, surface };
  }

  private noWetCell({ floor }: ColumnEnds): string {
    if (this.vertical.coordinate === 'pressure') return 'The grid has no open cell: the ground lies above every level.';
    const highest = floor.reduce((most, r) => Math.max(most, r), -Infinity);
    return highest > this.vertical.rF[0]
      ? `The grid has no wet cell: the sea floor lies above sea level, up to ${formatNumber(highest)} m. ` +
          'Bathymetry is a height, negative below sea level and 0 on land: change its sign.'
      : 'The grid has no wet cell. Bathymetry is a height, negative below sea level and 0 on land.';
  }
}
