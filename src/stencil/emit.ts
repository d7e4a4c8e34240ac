import type { Instruction, Node, Offset } from './graph.js';
import type { Band } from './lower.js';
import { HALO, wrap } from './position.js';
import type { Storage } from './source.js';
import type { Tile } from './tile.js';
import { Code, I32, V128, type Opcode } from './wasm.js';

/** The work of one loop on one band of levels of one row. */
export interface Sweep {
  readonly band: Band;
  readonly backward: boolean;
  readonly stores: readonly { readonly storage: Storage; readonly value: Node }[];
  /** Each folds its values into the row's entry of a table; `fresh` starts that entry anew. */
  readonly reductions: readonly { readonly op: 'add' | 'max'; readonly value: Node; readonly address: number }[];
  readonly fresh: boolean;
}

const OPCODES: Record<Instruction, Opcode> = {
  add: 'f64x2.add',
  sub: 'f64x2.sub',
  mul: 'f64x2.mul',
  div: 'f64x2.div',
  min: 'f64x2.pmin',
  max: 'f64x2.pmax',
  abs: 'f64x2.abs',
  sqrt: 'f64x2.sqrt',
  isPositive: 'f64x2.gt',
  isNonZero: 'f64x2.ne',
  and: 'v128.and',
  select: 'v128.bitselect',
};

const [ROW, THREAD] = [0, 1];
const VECTOR = 16;
type Grid = 'volume' | 'plane' | 'slab';
const FENCE = Number(process.env.FENCE ?? 1e9);

/** Every node that the roots need, each after its arguments. */
export function reachable(roots: readonly Node[]): Set<Node> {
  const found = new Set<Node>();
  const visit = (node: Node): void => {
    if (found.has(node)) return;
    node.args.forEach(visit);
    found.add(node);
  };
  roots.forEach(visit);
  return found;
}

/** Writes a sweep as a function of (row, thread). Sizes and addresses are known, so a neighbour is a fixed offset. */
class Emitter {
  readonly code = new Code([I32, I32]);
  private readonly level = this.code.local(I32);
  private readonly pointers = new Map<Grid, number>();
  private readonly locals = new Map<Node, number>();
  private readonly nodes: Set<Node>;
  private readonly totals: number[];
  private loads = 0;

  constructor(
    private readonly tile: Tile,
    private readonly sweep: Sweep,
  ) {
    const { code, level } = this;
    const { band, backward, stores, reductions } = sweep;
    this.nodes = reachable([...stores, ...reductions].map(({ value }) => value));
    this.totals = reductions.map(() => code.local(V128));
    reductions.forEach(({ op }, n) =>
      code
        .f64(op === 'add' ? 0 : -Infinity)
        .op('f64x2.splat')
        .set(this.totals[n]),
    );
    const [first, last, step] = backward ? [band[1], band[0], -1] : [band[0], band[1], 1];
    code.i32(first).set(level);
    code.doWhile(() => {
      this.row();
      code
        .increment(level, step)
        .get(level)
        .i32(last + step)
        .op('i32.ne');
    });
    this.storeTotals();
  }

  private row(): void {
    const { code, tile, sweep } = this;
    for (const node of this.nodes) {
      if (!node.variesInX) this.compute(node);
      else if (node.op === 'load') this.pointer(node.source.storage().shape as Grid);
    }
    for (const { storage } of sweep.stores) this.pointer(storage.shape as Grid);
    const [leader] = this.pointers.size > 0 ? this.pointers.values() : [this.pointer('plane')];
    const [length, end] = [VECTOR * Math.ceil(tile.nx / 2), code.local(I32)];
    code.get(leader).i32(length).op('i32.add').set(end);
    code.doWhile(() => {
      this.cells();
      for (const pointer of this.pointers.values()) code.increment(pointer, VECTOR);
      code.get(leader).get(end).op('i32.ne');
    });
    for (const pointer of this.pointers.values()) code.increment(pointer, -length);
    for (const { storage } of sweep.stores) if (storage.shape !== 'slab') this.fillEnds(storage);
  }

  /** The body of the inner loop. Every right-hand side sees the cell's old values. */
  private cells(): void {
    const { code, sweep } = this;
    sweep.reductions.forEach(({ op, value }, n) => {
      const local = this.compute(value);
      code.get(this.totals[n]).get(local).op(`f64x2.${op}`).set(this.totals[n]);
    });
    for (const { storage, value } of sweep.stores) {
      const local = this.compute(value);
      for (const node of this.nodes) {
        if (node.op === 'load' && node.source.storage() === storage && node.offset.every((n) => n === 0))
          this.compute(node);
      }
      code
        .get(this.pointer(storage.shape as Grid))
        .get(local)
        .access('v128.store', this.address(storage, [0, 0, 0]));
      this.loads = 0;
    }
  }

  private compute(node: Node): number {
    const known = this.locals.get(node);
    if (known !== undefined) return known;
    const { code } = this;
    for (const local of node.args.map((arg) => this.compute(arg))) code.get(local);
    if (node.op === 'number') code.f64(node.value).op('f64x2.splat');
    else if (node.op === 'load') this.load(node.source.storage(), node.offset);
    else {
      if (node.op === 'isPositive' || node.op === 'isNonZero') code.f64(0).op('f64x2.splat');
      code.op(OPCODES[node.op]);
    }
    const local = code.local(V128);
    this.locals.set(node, local);
    code.set(local);
    if (node.variesInX && node.op === 'load') this.loads++;
    else if (node.variesInX && this.loads >= FENCE) {
      this.loads = 0;
      code.get(THREAD).i32(64).op('i32.mul').get(local).access('v128.store', 0);
    }
    return local;
  }

  private load(storage: Storage, offset: Offset): void {
    const { code } = this;
    const { shape } = storage;
    const address = this.address(storage, offset);
    if (shape === 'volume' || shape === 'plane' || shape === 'slab')
      code.get(this.pointer(shape)).access('v128.load', address);
    else {
      if (shape === 'scalar') code.i32(0);
      else
        code
          .get(shape === 'rows' ? ROW : this.level)
          .i32(8)
          .op('i32.mul');
      // A profile's address plus a negative offset may lie before the memory's start, so the offset joins the index.
      if (shape === 'levels') code.i32(8 * offset[2]).op('i32.add');
      code.access('v128.load64_splat', address);
    }
  }

  private address(storage: Storage, [di, dj, dk]: Offset): number {
    const { stride, nr } = this.tile;
    if (storage.shape === 'uniform') throw new Error('A uniform source is folded before it is emitted.');
    if (storage.shape === 'rows') return storage.address + 8 * dj;
    if (storage.shape === 'levels') return storage.address;
    return storage.address + 8 * (di + stride * (dk + dj * (storage.shape === 'volume' ? nr : 1)));
  }

  /** The local that walks along the row in all fields of one layout. It is set when first asked for. */
  private pointer(grid: Grid): number {
    let pointer = this.pointers.get(grid);
    if (pointer !== undefined) return pointer;
    const { code, tile } = this;
    this.pointers.set(grid, (pointer = code.local(I32)));
    if (grid === 'slab') code.get(THREAD).i32(tile.slabBytes);
    else code.get(ROW).i32(8 * tile.stride * (grid === 'volume' ? tile.nr : 1));
    code.op('i32.mul');
    if (grid !== 'plane')
      code
        .get(this.level)
        .i32(8 * tile.stride)
        .op('i32.mul', 'i32.add');
    code.set(pointer);
    return pointer;
  }

  private fillEnds(storage: Storage): void {
    const { code, tile } = this;
    const pointer = this.pointer(storage.shape as Grid);
    for (let n = 1; n <= HALO; n++) {
      for (const i of [-n, tile.nx + n - 1]) {
        code
          .get(pointer)
          .get(pointer)
          .access('f64.load', this.address(storage, [wrap(i, tile.nx), 0, 0]));
        code.access('f64.store', this.address(storage, [i, 0, 0]));
      }
    }
  }

  private storeTotals(): void {
    const { code, sweep } = this;
    sweep.reductions.forEach(({ op, address }, n) => {
      const entry = (): Code =>
        code
          .get(ROW)
          .i32(8 * sweep.reductions.length)
          .op('i32.mul');
      entry().get(this.totals[n]).op('f64x2.lane0').get(this.totals[n]).op('f64x2.lane1', `f64.${op}`);
      if (!sweep.fresh) entry().access('f64.load', address).op(`f64.${op}`);
      code.access('f64.store', address);
    });
  }
}

export function emitSweep(tile: Tile, sweep: Sweep): Code {
  return new Emitter(tile, sweep).code;
}

/** run(from, to, thread): calls the functions 0..count-1 on each row in turn, while the row is still in the cache. */
export function emitRows(count: number): Code {
  const [row, end, thread] = [0, 1, 2];
  const code = new Code([I32, I32, I32]);
  const more = (): Code => code.get(row).get(end).op('i32.lt_s');
  return more().when(() =>
    code.doWhile(() => {
      for (let index = 0; index < count; index++) code.get(row).get(thread).call(index);
      code.increment(row, 1);
      more();
    }),
  );
}
