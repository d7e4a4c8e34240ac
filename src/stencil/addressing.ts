import type { Offset } from './graph.js';
import { HALO, wrap } from './position.js';
import type { Storage } from './source.js';
import type { Tile } from './tile.js';
import { I32, type Code } from './wasm.js';

/** The parameters of a sweep's function. */
export const [ROW, THREAD] = [0, 1];

type Layout = 'volume' | 'plane' | 'slab';

/**
 * Loads and stores at the present cell. Sizes and addresses are known when a kernel is compiled, so all fields of one
 * layout share a pointer, and each field's neighbour is a fixed offset from it.
 */
export class Addressing {
  readonly level: number;
  private readonly pointers = new Map<Layout, number>();

  constructor(
    private readonly code: Code,
    private readonly tile: Tile,
  ) {
    this.level = code.local(I32);
  }

  /** Sets the pointers that these storages need to the start of the row, and returns one of them. */
  startRow(storages: readonly Storage[]): number {
    const { code, tile } = this;
    for (const layout of new Set(
      storages.length > 0 ? storages.map(({ shape }) => shape as Layout) : ['plane' as const],
    )) {
      this.pointers.set(layout, code.local(I32));
      if (layout === 'slab') this.product(THREAD, tile.slabBytes);
      else this.product(ROW, 8 * tile.stride * (layout === 'volume' ? tile.nr : 1));
      if (layout !== 'plane') this.product(this.level, 8 * tile.stride).op('i32.add');
      code.set(this.pointers.get(layout)!);
    }
    return [...this.pointers.values()][0];
  }

  advance(bytes: number): void {
    for (const pointer of this.pointers.values()) this.code.increment(pointer, bytes);
  }

  /** Leaves local * factor on the stack. */
  product(local: number, factor: number): Code {
    return this.code.get(local).i32(factor).op('i32.mul');
  }

  load(storage: Storage, offset: Offset): void {
    const { code } = this;
    if (storage.shape === 'uniform') throw new Error('A uniform source is folded before it is emitted.');
    if (storage.shape === 'scalar') code.i32(0).access('v128.load64_splat', storage.address);
    else if (storage.shape === 'rows')
      this.product(ROW, 8).access('v128.load64_splat', storage.address + 8 * offset[1]);
    else if (storage.shape === 'levels')
      this.product(this.level, 8).access('v128.load64_splat', storage.address + 8 * offset[2]);
    else this.pointer(storage).access('v128.load', this.address(storage, offset));
  }

  store(storage: Storage, local: number): void {
    this.pointer(storage).get(local);
    this.code.access('v128.store', this.address(storage, [0, 0, 0]));
  }

  /** Continues a row periodically into the halo. The pointers must stand at its start. */
  fillEnds(storage: Storage): void {
    const { nx } = this.tile;
    for (let n = 1; n <= HALO; n++) {
      for (const i of [-n, nx + n - 1]) {
        this.pointer(storage);
        this.pointer(storage).access('f64.load', this.address(storage, [wrap(i, nx), 0, 0]));
        this.code.access('f64.store', this.address(storage, [i, 0, 0]));
      }
    }
  }

  private pointer({ shape }: Storage): Code {
    return this.code.get(this.pointers.get(shape as Layout)!);
  }

  private address(storage: Storage, [di, dj, dk]: Offset): number {
    const { stride, nr } = this.tile;
    return (
      (storage as { address: number }).address + 8 * (di + stride * (dk + dj * (storage.shape === 'volume' ? nr : 1)))
    );
  }
}
