import { emitRows, emitSweep, reachable, type Sweep } from './emit.js';
import { anywhere, sharedStagger, toExpr, type Expr, type Operand } from './expression.js';
import { levelBands, Lowering } from './lower.js';
import { add, ifPositive } from './operators.js';
import { positionOf, type Level, type Position } from './position.js';
import type { Storage } from './source.js';
import type { Job } from './team.js';
import type { Tile } from './tile.js';
import { Variable, type Target } from './variable.js';
import { assemble } from './wasm.js';

export interface Assignment {
  readonly target: Target;
  readonly value: Expr;
  /** The target has no levels, and receives the sum over them. */
  readonly summed: boolean;
}

/** One pass over the cells of a row. Its assignments take place together: each sees the cell's old values. */
export interface Loop {
  readonly assign?: readonly Assignment[];
  /** From the last level to the first. A recurrence reads its own result on the level just done. */
  readonly backward?: boolean;
  /** Only the first level, for fields without levels. The default if the loop assigns only to such fields. */
  readonly surface?: boolean;
  /** Totals over the whole domain, land included. They appear in `Kernel.results`, sums before maxima. */
  readonly sums?: readonly Expr[];
  readonly maxima?: readonly Expr[];
}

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
    const { machine, rows, communicator } = this.tile;
    for (const variable of neighbours) variable.refreshHalo();
    if (this.parallel) machine.team.run(job, rows.count);
    else job.run(0, rows.count, 0);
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

function isSurfaceLoop({ assign = [], surface }: Loop): boolean {
  return (
    surface ?? (assign.length > 0 && assign.every(({ target, summed }) => target.storage.shape === 'plane' && !summed))
  );
}

/** With an odd nx, the last vector of a row has one lane too many. It must not count in a total. */
function ownCells(tile: Tile, value: Expr, elsewhere: number): Expr {
  if (tile.nx % 2 === 0) return value;
  const inside = tile.columns('', positionOf({ ...value.stagger, z: false }) as Level, (i) => Number(i < tile.nx));
  return ifPositive(anywhere(inside), anywhere(value), elsewhere);
}

function sweepsOf(tile: Tile, loop: Loop, tableAddress: number): Sweep[] {
  const { assign = [], sums = [], maxima = [], backward = false } = loop;
  const totals = [
    ...sums.map((value) => ({ op: 'add' as const, value: ownCells(tile, value, 0) })),
    ...maxima.map((value) => ({ op: 'max' as const, value: ownCells(tile, value, -Infinity) })),
  ];
  const exprs = [...assign, ...totals].map(({ value }) => value);
  const summing = assign.some(({ summed }) => summed);
  if (summing && backward) throw new Error('A column sum runs from the first level.');
  const bands = isSurfaceLoop(loop) ? [[0, 0] as const] : levelBands(exprs, tile.nr, summing);
  return (backward ? bands.toReversed() : bands).map((band, order) => {
    const lowering = new Lowering(band, tile.nr);
    const stores = assign.map(({ target, value, summed }) => ({
      storage: target.storage,
      value: lowering.node(summed && order > 0 ? add(anywhere(target), anywhere(value)) : value),
    }));
    const reductions = totals.map(({ op, value }, n) => ({
      op,
      value: lowering.node(value),
      address: tableAddress + 8 * n,
    }));
    return { band, backward, stores, reductions, fresh: order === 0 };
  });
}

/** The variables read in other rows. Refuses a kernel whose result would depend on the order of rows or cells. */
function checkedNeighbours(sweeps: readonly Sweep[]): Variable[] {
  const storages = (sweep: Sweep): Storage[] => sweep.stores.map(({ storage }) => storage);
  const written = new Set(sweeps.flatMap(storages));
  const neighbours = new Set<Variable>();
  for (const sweep of sweeps) {
    for (const node of reachable([...sweep.stores, ...sweep.reductions].map(({ value }) => value))) {
      if (node.op !== 'load') continue;
      const [storage, [di, dj]] = [node.source.storage(), node.offset];
      const races = dj !== 0 ? written.has(storage) : di !== 0 && storages(sweep).includes(storage);
      if (races || (storage.shape === 'slab' && (di !== 0 || dj !== 0))) {
        throw new Error(`A kernel reads ${node.source.symbol} in a neighbouring column while it writes it.`);
      }
      if (dj !== 0 && node.source.variable) neighbours.add(node.source.variable);
    }
  }
  return [...neighbours];
}
