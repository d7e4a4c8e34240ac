import { InputError } from '../errors.js';
import { ALONE, type Communicator } from './communicator.js';
import { Expr } from './expression.js';
import type { Machine } from './machine.js';
import { HALO, staggerOf, type Column, type Interface, type Level, type Position } from './position.js';
import type { Rows, Stagger } from './position.js';
import { once, type Source, type Storage } from './source.js';
import type { Terrain } from './terrain.js';
import { Variable, type Target } from './variable.js';

/** A number that kernels read and the caller may change between them. */
export interface Scalar extends Expr<Position> {
  set(value: number): void;
}

export interface Size {
  readonly nx: number;
  readonly ny: number;
  readonly nr: number;
}

function load(source: Source, stagger: Stagger): Expr<Position> {
  return new Expr({ kind: 'load', source }, [], stagger);
}

/** The first row of each rank, and then ny. */
export function evenPartition(ny: number, ranks: number): number[] {
  if (ranks > 1 && ny < HALO * ranks) {
    throw new InputError(`${ranks} ranks need at least ${HALO * ranks} rows, ${HALO} each; the grid has ${ny}.`);
  }
  return Array.from({ length: ranks + 1 }, (_, rank) => Math.floor((ny * rank) / ranks));
}

/** One process's strip of a doubly periodic domain: it makes the things that expressions load from. */
export class Tile implements Size {
  readonly nx: number;
  readonly ny: number;
  readonly nr: number;
  readonly rows: Rows;
  /** Values from the start of a row to the next: even, so that every row starts on a whole vector. */
  readonly stride: number;
  /** Bytes from one thread's copy of a slab to the next. */
  readonly slabBytes: number;
  /** 1 up to the end of a row and 0 beyond it, at any position. */
  readonly inside: Expr<Position>;
  /** Set it before any kernel runs. */
  terrain?: Terrain;

  constructor(
    readonly machine: Machine,
    size: Size,
    readonly communicator: Communicator = ALONE,
    readonly partition: readonly number[] = evenPartition(size.ny, communicator.size),
  ) {
    ({ nx: this.nx, ny: this.ny, nr: this.nr } = size);
    const first = partition[communicator.rank];
    this.rows = { first, count: partition[communicator.rank + 1] - first };
    this.stride = this.nx + (this.nx % 2) + 2 * HALO;
    this.slabBytes = 64 * Math.ceil((this.stride * this.nr) / 8);
    this.inside = load({ symbol: '1', storage: once(() => this.tabulate((i) => Number(i < this.nx))) }, {});
  }

  /** A field with levels. */
  volume<P extends Position>(symbol: string, position: P): Variable<P> {
    return new Variable(this, symbol, position, false);
  }

  /** A field without levels. */
  surface<P extends Level>(symbol: string, position: P): Variable<Column<P>> {
    return new Variable(this, symbol, position, true);
  }

  /** Scratch space for the levels of one row. It lasts from one loop of a kernel to the next, and no longer. */
  slab<P extends Position>(symbol: string, position: P): Target<P> {
    const address = this.machine.reserve(this.slabBytes * this.machine.team.threads) + 8 * HALO;
    const storage: Storage = { shape: 'slab', address };
    return Object.assign(load({ symbol, storage: () => storage }, staggerOf(position)), { storage });
  }

  scalar(symbol: string): Scalar {
    const address = this.machine.reserve(8);
    const cell = once(() => this.machine.view(address, 1));
    const set = (value: number): void => void (cell()[0] = value);
    return Object.assign(load({ symbol, storage: () => ({ shape: 'scalar', address }) }, {}), { set });
  }

  /** A fixed value for each level. */
  levels(symbol: string, values: ArrayLike<number>): Expr<Level> {
    return this.profile(symbol, values, false);
  }

  /** A fixed value for each interface, from the one that begins the first level. */
  interfaces(symbol: string, values: ArrayLike<number>): Expr<Interface> {
    return this.profile(symbol, values, true);
  }

  /**
   * A fixed value for each column. `value` takes indices in the full domain, and up to HALO beyond it. `zonal` says
   * that it does not depend on i, which saves finding that out.
   */
  columns<P extends Level>(
    symbol: string,
    position: P,
    value: (i: number, j: number) => number,
    zonal = false,
  ): Expr<Column<P>> {
    const source = (f: typeof value): Source => ({ symbol, storage: once(() => this.tabulate(f, zonal)) });
    const reciprocal = once(() => source((i, j) => (value(i, j) === 0 ? 0 : 1 / value(i, j))));
    return load({ ...source(value), reciprocal }, { ...staggerOf(position), z: undefined });
  }

  /** A fixed value for each cell. `values` gives some of the tile's rows: x fastest, then y, then level. */
  cells<P extends Position>(symbol: string, position: P, values: Parameters<Variable['fill']>[0]): Expr<P> {
    const variable = this.volume(symbol, position);
    const storage = once(() => (variable.fill(values), variable.storage));
    return load({ symbol, storage, variable }, variable.stagger);
  }

  private profile(symbol: string, given: ArrayLike<number>, z: boolean): Expr<Position> {
    const values = Float64Array.from(given);
    return load(
      { symbol, storage: once(() => ({ shape: 'levels', address: this.machine.store(values), values })) },
      { z },
    );
  }

  /**
   * Stores no more than varies, so that kernels can lift the rest out of their inner loop. The whole domain
   * decides, so that every rank compiles the same arithmetic.
   */
  private tabulate(value: (i: number, j: number) => number, zonal = false): Storage {
    const { nx, ny, stride, rows } = this;
    const westmost = Float64Array.from({ length: ny + 2 * HALO }, (_, row) => value(-HALO, row - HALO));
    const isLevel = (first: number, row: number): boolean => {
      for (let i = 1 - HALO; i < nx + HALO; i++) if (value(i, row - HALO) !== first) return false;
      return true;
    };
    if (zonal || westmost.every(isLevel)) {
      if (westmost.every((first) => first === westmost[0])) return { shape: 'uniform', value: westmost[0] };
      return { shape: 'rows', address: this.machine.store(westmost) + 8 * (HALO + rows.first) };
    }
    const plane = new Float64Array(stride * (rows.count + 2 * HALO));
    for (let j = -HALO; j < rows.count + HALO; j++) {
      for (let i = -HALO; i < nx + HALO; i++) plane[HALO + i + stride * (j + HALO)] = value(i, rows.first + j);
    }
    return { shape: 'plane', address: this.machine.store(plane) + 8 * (HALO + stride * HALO) };
  }
}
