import type { Machine } from '../../stencil/machine.js';
import type { Variable } from '../../stencil/variable.js';
import { innerProduct, type PreconditionerFactory } from '../conjugate-gradient.js';
import { fixedCoefficients, planeOf } from '../operator.js';
import type { EllipticProblem } from '../problem.js';
import { reserveWords } from '../routine.js';
import { ColumnLayout, type Profiles } from './columns.js';
import { CycleWriter, type Stage } from './cycle.js';
import { buildLevels, coarseOperator, factorColumns, finestOperator, type Level } from './hierarchy.js';
import { SharedColumns } from './ownership.js';
import { PassWriter, sequence, type Action } from './passes.js';

/** With this share of its faces closed, a domain counts as ragged. */
const RAGGED = 0.05;
/** The most that a W-cycle may cost, in visits to the finest level, and what it costs to start on a level, in nodes. */
const [MAX_COST, START_COST] = [8, 20];

/** Copies profiles to where WebAssembly can read them, and returns the address of each. */
function place(machine: Machine, { values, used, starts }: Profiles): (index: number) => number {
  const address = machine.store(values.subarray(0, used));
  return (index) => address + 8 * starts[index];
}

/** A W-cycle keeps the iterations few among many coasts. In open water in 3-D, the cheaper V-cycle does as well. */
function chooseShape(levels: readonly Level[], { tile, surface }: Variable): 'V' | 'W' {
  const { nodes, edges } = levels[0].graph;
  const faces = nodes * (Number(tile.nx > 1) + Number(tile.ny > 1));
  const cost = levels.reduce((sum, { graph }, depth) => sum + 2 ** depth * (graph.nodes + START_COST), 0);
  return (surface || edges < (1 - RAGGED) * faces) && cost <= MAX_COST * nodes ? 'W' : 'V';
}

/** One cycle of multigrid on the fixed coefficients. */
export function multigridCycle(problem: EllipticProblem): PreconditionerFactory {
  return (r, z) => {
    const { machine, nx, rows } = r.tile;
    const layout = new ColumnLayout(r.levels);
    const levels = buildLevels(planeOf(problem), r.tile);
    let operator = finestOperator(levels[0], fixedCoefficients(problem), z, layout);
    const stages = levels.map((level, depth): Stage => {
      if (depth > 0) operator = coarseOperator(operator, levels[depth - 1].coarsening!, level);
      return {
        ...level,
        r: new SharedColumns(machine, level, layout.length),
        z: new SharedColumns(machine, level, layout.length),
        couplingOf: place(machine, operator.couplings),
        factorOf: place(machine, factorColumns(level, operator, layout)),
      };
    });
    const passes = new PassWriter(r, z, layout);
    const writer = new CycleWriter(machine, layout, passes);
    const transpose = (kind: 'read' | 'write', columns: SharedColumns, land: number): Action => {
      const { nodes, graph } = levels[0];
      const list = reserveWords(machine, nx * rows.count).fill(land);
      for (let node = nodes.first; node < nodes.end; node++) {
        list[graph.origins[node] - nx * rows.first] = columns.addressOf(node);
      }
      return passes.action(kind, list, rows.count, list.length);
    };
    const cycle = sequence([
      transpose('read', stages[0].r, machine.reserve(8 * layout.length)),
      writer.cycle(stages, chooseShape(levels, r)),
      transpose('write', stages[0].z, writer.zeros),
    ]);
    return { apply: innerProduct(r, z, cycle) };
  };
}
