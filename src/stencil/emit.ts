import { Addressing, ROW } from './addressing.js';
import type { Instruction, Node } from './graph.js';
import type { Body, Sweep } from './sweep.js';
import type { Tile } from './tile.js';
import { Code, I32, V128, type Opcode } from './wasm.js';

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

const VECTOR_BYTES = 16;

/** Writes a sweep as a function of (row, thread): a loop over levels, around a loop along x in vectors of two cells. */
class Emitter {
  readonly code = new Code([I32, I32]);
  private readonly memory: Addressing;
  private readonly locals = new Map<Node, number>();
  private readonly totals: number[];

  constructor(
    private readonly tile: Tile,
    private readonly sweep: Sweep,
  ) {
    const { code } = this;
    const { band, backward, reductions } = sweep;
    this.memory = new Addressing(code, tile);
    this.totals = reductions.map(() => code.local(V128));
    reductions.forEach(({ op }, n) => this.splat(op === 'add' ? 0 : -Infinity).set(this.totals[n]));
    const [first, last, step] = backward ? [band[1], band[0], -1] : [band[0], band[1], 1];
    const [{ level }, beyond] = [this.memory, last + step];
    code.i32(first).set(level);
    code.doWhile(() => {
      this.row();
      code.increment(level, step).get(level).i32(beyond).op('i32.ne');
    });
    this.storeTotals();
  }

  private row(): void {
    const { code, tile, sweep, memory } = this;
    const nodes = sweep.bodies.flatMap((body) => body.nodes);
    for (const node of nodes) if (!node.variesInX) this.compute(node);
    const loaded = nodes.flatMap((node) => (node.op === 'load' && node.variesInX ? [node.source.storage()] : []));
    const pointer = memory.startRow([...loaded, ...sweep.targets]);
    const [length, end] = [VECTOR_BYTES * Math.ceil(tile.nx / 2), code.local(I32)];
    code.get(pointer).i32(length).op('i32.add').set(end);
    if (sweep.runs === undefined) this.run(sweep.bodies[0], pointer, end);
    else this.alternate(sweep.bodies, sweep.runs, pointer, end);
    memory.advance(-length);
    for (const storage of sweep.targets) if (storage.shape !== 'slab') memory.fillEnds(storage);
  }

  /** Gives the bodies their turns, for the lengths that the row's entry in the table of runs lists. */
  private alternate(bodies: readonly Body[], runs: number, pointer: number, end: number): void {
    const { code, memory, tile } = this;
    const [entry, stop] = [code.local(I32), code.local(I32)];
    memory.product(ROW, 4 * tile.nr);
    memory.product(memory.level, 4).op('i32.add').access('i32.load', runs).set(entry);
    code.doWhile(() => {
      for (const body of bodies) {
        code.get(entry).access('i32.load', 0).get(pointer).op('i32.add').set(stop).increment(entry, 4);
        code.get(pointer).get(stop).op('i32.ne');
        code.when(() => this.run(body, pointer, stop));
      }
      code.get(pointer).get(end).op('i32.ne');
    });
  }

  private run(body: Body, pointer: number, end: number): void {
    this.code.doWhile(() => {
      this.cells(body);
      this.memory.advance(VECTOR_BYTES);
      this.code.get(pointer).get(end).op('i32.ne');
    });
  }

  /** The inner loop's body. Every right-hand side sees the cell's old values. */
  private cells({ values, totals, nodes }: Body): void {
    const { code, sweep } = this;
    sweep.reductions.forEach(({ op }, n) => {
      const local = this.compute(totals[n]);
      code.get(this.totals[n]).get(local).op(`f64x2.${op}`).set(this.totals[n]);
    });
    const here = nodes.filter((node) => node.op === 'load' && node.offset.every((offset) => offset === 0));
    sweep.targets.forEach((storage, n) => {
      const local = this.compute(values[n]);
      for (const old of here) if (old.op === 'load' && old.source.storage() === storage) this.compute(old);
      this.memory.store(storage, local);
    });
  }

  private compute(node: Node): number {
    const known = this.locals.get(node);
    if (known !== undefined) return known;
    const { code } = this;
    for (const local of node.args.map((arg) => this.compute(arg))) code.get(local);
    if (node.op === 'number') this.splat(node.value);
    else if (node.op === 'load') this.memory.load(node.source.storage(), node.offset);
    else {
      if (node.op === 'isPositive' || node.op === 'isNonZero') this.splat(0);
      code.op(OPCODES[node.op]);
    }
    const local = code.local(V128);
    this.locals.set(node, local);
    code.set(local);
    return local;
  }

  private splat(value: number): Code {
    return this.code.f64(value).op('f64x2.splat');
  }

  private storeTotals(): void {
    const { code, sweep, memory } = this;
    sweep.reductions.forEach(({ op, address }, n) => {
      const entry = (): Code => memory.product(ROW, 8 * sweep.reductions.length);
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
