// Seeded small grids of every kind, with random topography.
import { DESCRIPTOR_NAMES } from '../../src/grid/horizontal.js';
import { cartesianGrid, curvilinearGrid, noise, sphericalGrid, type Grid } from '../../src/index.js';
import type { CurvilinearGridOptions, LevelOptions } from '../../src/grid/options.js';

/** A seeded sequence of random choices. */
export class Dice {
  private count = 0;
  private readonly white: (n: number) => number;

  constructor(seed: number) {
    this.white = noise({ seed });
  }

  between(low: number, high: number): number {
    return low + ((high - low) * (1 + this.white(this.count++))) / 2;
  }

  chance(share = 0.5): boolean {
    return this.between(0, 1) < share;
  }

  pick<const T>(...items: T[]): T {
    return items[Math.floor(this.between(0, items.length))];
  }

  list(length: number, low: number, high: number): number[] {
    return Array.from({ length }, () => this.between(low, high));
  }

  /** White noise about a mean, as a function of position. */
  field(amplitude: number, mean = 0): (x: number, y: number, z?: number) => number {
    const white = noise({ seed: Math.floor(this.between(0, 1e9)), amplitude });
    return (x, y, z) => mean + white(x, y, z);
  }
}

/** The lengths, areas and coordinates of a grid, as a curvilinear grid takes them. */
export function descriptorsOf(grid: Grid): CurvilinearGridOptions['descriptors'] {
  const { nx, ny, horizontal } = grid;
  const corners = (f: (i: number, j: number) => number): number[] =>
    Array.from({ length: (nx + 1) * (ny + 1) }, (_, n) => f(n % (nx + 1), Math.floor(n / (nx + 1))));
  const columns = [...DESCRIPTOR_NAMES, 'xC', 'yC'].map((name) => [name, grid.columns(horizontal[name as 'xC'])]);
  return { ...Object.fromEntries(columns), xG: corners(horizontal.xG), yG: corners(horizontal.yG) };
}

export interface GridChoices {
  readonly kind?: 'cartesian' | 'sector' | 'globe' | 'curvilinear';
  readonly fluid?: 'ocean' | 'atmosphere';
  /** These replace what would be drawn. */
  readonly levels?: LevelOptions;
}

function randomLevels(dice: Dice, fluid: 'ocean' | 'atmosphere', columns: number): LevelOptions {
  const nr = dice.pick(1, 2, 3, 4, 5, 5);
  const thickness = fluid === 'ocean' ? dice.list(nr, 60, 140) : dice.list(nr, 0.8e5 / nr, 1.2e5 / nr);
  const total = thickness.reduce((sum, dr) => sum + dr);
  const [rough, land] = [dice.chance(0.8), fluid === 'ocean' && dice.chance(0.6)];
  const extent = dice
    .list(columns, fluid === 'ocean' ? 0.4 : 0.65, 1.1)
    .map((share, n) => (land && n > 0 && dice.chance(0.12) ? 0 : total * (rough ? Math.min(share, 1) : 1)));
  const minCellFraction = dice.pick(0.3, 0.5, nr > 1 ? 1 : 0.4);
  return fluid === 'ocean'
    ? { dz: thickness, depth: extent, minCellFraction }
    : { dp: thickness, groundPressure: extent, minCellFraction };
}

/** No cell is narrower than 20 km in the ocean, or 100 km in the atmosphere. */
export function randomGrid(dice: Dice, choices: GridChoices = {}): Grid {
  const { fluid = dice.chance(0.8) ? 'ocean' : 'atmosphere' } = choices;
  const { kind = dice.pick('cartesian', 'cartesian', 'sector', 'globe', 'curvilinear') } = choices;
  const [nx, ny] = [dice.pick(5, 6, 7, 8, 9), dice.pick(4, 5, 6, 7)];
  const levels = { ...randomLevels(dice, fluid, nx * ny), ...choices.levels };
  const scale = fluid === 'ocean' ? 1 : 5;
  if (kind === 'globe') return sphericalGrid({ nx, ny, dLon: 360 / nx, dLat: 180 / ny, ...levels });
  if (kind === 'cartesian') {
    const [dx, dy] = [nx, ny].map((count) => dice.list(count, 20e3 * scale, 30e3 * scale));
    return cartesianGrid({ dx, dy, periodic: dice.pick('none', 'x', 'y', 'xy'), ...levels });
  }
  const [dLon, dLat] = [nx, ny].map((count) => dice.list(count, 0.4 * scale, 0.5 * scale));
  const sides = { periodic: dice.pick('none', 'x'), ...levels };
  const sector = sphericalGrid({ dLon, dLat, lat0: dice.between(-55, 40), ...sides });
  if (kind === 'sector') return sector;
  return curvilinearGrid({ nx, ny, descriptors: descriptorsOf(sector), geographic: dice.chance(), ...sides });
}
