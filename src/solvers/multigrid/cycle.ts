import type { Machine } from '../../stencil/machine.js';
import { range } from '../routine.js';
import type { ColumnLayout } from './columns.js';
import type { Level } from './hierarchy.js';
import { SharedColumns } from './ownership.js';
import { sequence, type Action, type PassWriter } from './passes.js';

/** A level, with its source r, its solution z, and the addresses of its coefficients. */
export interface Stage extends Level {
  readonly r: SharedColumns;
  readonly z: SharedColumns;
  readonly couplingOf: (edge: number) => number;
  readonly factorOf: (node: number) => number;
}

/** Gauss-Seidel by colours on the way down, and in the opposite order on the way up, so that a cycle is symmetric. */
export class CycleWriter {
  readonly zeros: number;
  private readonly ones: number;
  private readonly minusOnes: number;

  constructor(
    private readonly machine: Machine,
    private readonly layout: ColumnLayout,
    private readonly passes: PassWriter,
  ) {
    const column = (value: number): number => machine.store(new Float64Array(layout.length).fill(value));
    [this.zeros, this.ones, this.minusOnes] = [0, 1, -1].map(column);
  }

  /**
   * A V-cycle, or a W-cycle, which runs twice on every level but the first. The two are not mixed: a coarse coupling
   * is at least half the sum of its parts, and that keeps a W-cycle positive only if all below it is one too.
   */
  cycle([stage, ...coarser]: readonly Stage[], shape: 'V' | 'W', twice = false): Action {
    const { exchange } = stage.z;
    const colours = range(stage.colours.reduce((count, colour) => Math.max(count, colour + 1), 0));
    const down = colours.flatMap((colour) => [this.relax(stage, colour, colour), exchange]);
    if (coarser.length === 0) return sequence(down);
    const sweeps = colours.map((colour) => sequence([this.relax(stage, colour, colours.length), exchange]));
    const correct = sequence([
      this.cycle(coarser, shape, shape === 'W'),
      this.prolong(stage, coarser[0], colours.length - 1),
      exchange,
      ...sweeps.toReversed(),
    ]);
    const first = sequence([...down, this.restrict(stage, coarser[0]), correct]);
    if (!twice) return first;
    const change = new SharedColumns(this.machine, stage, this.layout.length);
    return sequence([
      first,
      this.accumulate(stage, change, this.minusOnes),
      ...sweeps.slice(1),
      this.accumulate(stage, change, this.ones, change),
      change.exchange,
      this.restrict({ ...stage, z: change }, coarser[0]),
      correct,
    ]);
  }

  /** Adds a term for each neighbour whose colour is at least `from` and below `to`. */
  private neighbours({ graph, incident, colours, z, couplingOf }: Stage, node: number, from: number, to: number): void {
    for (let at = incident.starts[node]; at < incident.starts[node + 1]; at++) {
      const edge = incident.members[at];
      const other = graph.tails[edge] + graph.heads[edge] - node;
      if (colours[other] >= from && colours[other] < to) this.passes.term(couplingOf(edge), z.addressOf(other));
    }
  }

  /** Solves the columns of one colour. Colours from `known` onward have no value yet, and count as 0. */
  private relax(stage: Stage, colour: number, known: number): Action {
    const { nodes, colours, r, z, factorOf } = stage;
    for (let node = nodes.first; node < nodes.end; node++) {
      if (colours[node] !== colour) continue;
      this.neighbours(stage, node, 0, known);
      this.passes.record(z.addressOf(node), r.addressOf(node), factorOf(node));
    }
    return this.passes.finish('relax');
  }

  /** After a sweep that changed the columns by z, a column's residual is the pull of those solved after it. */
  private restrict(stage: Stage, { nodes, r }: Stage): Action {
    const { starts, members } = stage.coarsening!.children;
    for (let parent = nodes.first; parent < nodes.end; parent++) {
      for (let at = starts[parent]; at < starts[parent + 1]; at++) {
        this.neighbours(stage, members[at], stage.colours[members[at]] + 1, Infinity);
      }
      this.passes.record(r.addressOf(parent), this.zeros);
    }
    return this.passes.finish('sum');
  }

  /** The last colour needs no correction: it is solved again before anything reads it. */
  private prolong({ nodes, colours, coarsening, z }: Stage, coarse: Stage, lastColour: number): Action {
    const { parents } = coarsening!;
    for (let node = nodes.first; node < nodes.end; node++) {
      if (colours[node] === lastColour || parents[node] < 0) continue;
      this.passes.term(this.ones, coarse.z.addressOf(parents[node]));
      this.passes.record(z.addressOf(node), z.addressOf(node));
    }
    return this.passes.finish('sum');
  }

  /** target = base + profile * z, on every node. */
  private accumulate({ nodes, z }: Stage, target: SharedColumns, profile: number, base?: SharedColumns): Action {
    for (let node = nodes.first; node < nodes.end; node++) {
      this.passes.term(profile, z.addressOf(node));
      this.passes.record(target.addressOf(node), base ? base.addressOf(node) : this.zeros);
    }
    return this.passes.finish('sum');
  }
}
