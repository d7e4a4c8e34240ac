import type { Transfer } from './communicator.js';
import { emitRows, emitSweep } from './emit.js';
import { sharedStagger, toExpr, type Expr, type Operand } from './expression.js';
import { HALO, type Level, type Position } from './position.js';
import type { Storage } from './source.js';
import { checkedNeighbours, isSurfaceLoop, sweepsOf, type Assignment, type Loop } from './sweep.js';
import type { Job } from './team.js';
import type { Tile } from './tile.js';
import { Variable, type Target } from './variable.js';
import { assemble } from './wasm.js';

export type { Assignment, Loop };

export function assign<P extends Position>(target: Target<P>, value: Operand<NoInfer<P>>): Assignment;
export function assign<P extends Level>(target: Target<P>, value: Operand<P>): Assignment;
export function assign(target: Target, value: Operand): Assignment {
  sharedStagger([target.stagger, toExpr(value).stagger]);
  return { target, value: toExpr(value), summed: false };
}

export function assignColumnSum(target: Target, value: Expr): Assignment {
  return { ...assign(target, value), summed: true };
}

/** Below this many cells, handing out tiles costs more than it saves. */
const PARALLEL_CELLS = 8000;

interface Compiled {
  readonly job: Job;
  /** Read in other rows, so their halos must be fresh. */
  readonly neighbours: readonly Variable[];
  /** For each loop with totals: their operations, a table with one entry for each row, and each rank's place in it. */
  readonly tables: readonly { ops: ('add' | 'max')[]; table: Float64Array; starts: number[] }[];
}

/**
 * Loops fused into one WebAssembly SIMD function, compiled when first run. All loops finish a row before the next
 * row starts. Totals are summed row by row in a fixed order, so they have the same bits on any number of threads
 * and ranks.
 */
export class Kernel {
  /** The totals of the last run, loop by loop. */
  readonly results: Float64Array;
  readonly written: readonly Variable[];
  private readonly parallel: boolean;
  private compiled?: Compiled;

  constructor(
    readonly tile: Tile,
    readonly loops: readonly Loop[],
    { threads = true } = {},
  ) {
    this.results = new Float64Array(loops.flatMap((loop) => [...(loop.sums ?? []), ...(loop.maxima ?? [])]).length);
    const targets = loops.flatMap((loop) => loop.assign ?? []).map(({ target }) => target);
    this.written = [...new Set(targets)].filter((target) => target instanceof Variable);
    const cells = tile.nx * tile.rows.count * (loops.every(isSurfaceLoop) ? 1 : tile.nr);
    this.parallel = threads && cells >= PARALLEL_CELLS;
  }

  run(): Float64Array {
    const { job, neighbours, tables } = (this.compiled ??= this.compile());
    const { communicator } = this.tile;
    this.sweepRows(job, neighbours);
    for (const variable of this.written) variable.touch();
    let result = 0;
    for (const { ops, table, starts } of tables) {
      communicator.share(table, starts);
      for (let n = 0; n < ops.length; n++) {
        let total = table[n];
        for (let at = n + ops.length; at < table.length; at += ops.length) {
          total = ops[n] === 'add' ? total + table[at] : Math.max(total, table[at]);
        }
        this.results[result++] = total;
      }
    }
    return this.results;
  }

  /** For benchmarks: how many fields with levels the kernel reads, plus how many it writes. Plain cells count. */
  get traffic(): number {
    const sweeps = this.loops.flatMap((loop) => sweepsOf(this.tile, loop, 0));
    const loads = sweeps.flatMap(({ bodies: [general, plain] }) => (plain ?? general).nodes);
    const read = loads.flatMap((node) => (node.op === 'load' ? [node.source.storage()] : []));
    const count = (storages: Storage[]): number => new Set(storages.filter(({ shape }) => shape === 'volume')).size;
    return count(read) + count(sweeps.flatMap(({ targets }) => targets));
  }

  /** The inner rows need no halo, so a rank works on them while its halos travel, or its neighbours catch up. */
  private sweepRows(job: Job, neighbours: readonly Variable[]): void {
    const { machine, rows, communicator } = this.tile;
    const [{ count }, halos] = [rows, [] as Transfer[]];
    for (const variable of neighbours) halos.push(...variable.takeHaloTransfers());
    const threaded = this.parallel && machine.team.threads > 1;
    if (halos.length > 0 && communicator.size > 1 && count > 2 * HALO && !threaded) {
      communicator.exchange(halos, () => job.run(HALO, count - HALO, 0));
      job.run(0, HALO, 0);
      job.run(count - HALO, count, 0);
      return;
    }
    if (halos.length > 0) communicator.exchange(halos);
    if (threaded) machine.team.run(job, count);
    else job.run(0, count, 0);
  }

  private compile(): Compiled {
    const { tile } = this;
    const { machine } = tile;
    const tables: Compiled['tables'][number][] = [];
    const sweeps = this.loops.flatMap((loop) => {
      const ops = [...(loop.sums ?? []).map(() => 'add' as const), ...(loop.maxima ?? []).map(() => 'max' as const)];
      if (ops.length === 0) return sweepsOf(tile, loop, 0);
      const address = machine.reserve(8 * ops.length * tile.ny);
      const starts = tile.partition.map((row) => row * ops.length);
      tables.push({ ops, table: machine.view(address, ops.length * tile.ny), starts });
      return sweepsOf(tile, loop, address + 8 * ops.length * tile.rows.first);
    });
    const neighbours = checkedNeighbours(sweeps);
    const module = assemble([...sweeps.map((sweep) => emitSweep(tile, sweep)), emitRows(sweeps.length)], {
      run: sweeps.length,
    });
    machine.commit();
    const run = new WebAssembly.Instance(module, { env: { memory: machine.memory } }).exports.run as Job['run'];
    return { job: { module, run }, neighbours, tables };
  }
}
