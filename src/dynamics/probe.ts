import { Field } from '../grid/field.js';
import { anywhere, type Expr } from '../stencil/expression.js';
import { Kernel } from '../stencil/kernel.js';
import { after, mul } from '../stencil/operators.js';
import { positionOf, type Level, type Position } from '../stencil/position.js';
import type { Variable } from '../stencil/variable.js';
import type { Core } from './core.js';
import { stencilsOf, type Stencils } from './stencils.js';
import type { Output } from './phase.js';
import type { Snapshot } from './workspace.js';

/** Turns expressions into fields. It writes only to memory of its own, so looking never changes the model. */
export class Probe {
  private readonly kernels = new WeakMap<Expr, Kernel>();
  private readonly spare = new Map<string, Variable>();

  constructor(private readonly core: Core) {}

  /** Computes an output from what the memory now holds. The result lasts until the next call. */
  compute({ expr, summed = false }: Omit<Output, 'unit'>): Variable {
    const level = expr.stagger.z === undefined;
    const target = this.borrow('result', 'c', level || summed);
    let kernel = this.kernels.get(expr);
    if (!kernel) {
      const value = mul(anywhere(expr), anywhere(this.mask(positionOf(expr.stagger), level)));
      kernel = new Kernel(this.core.tile, [{ assign: [{ target, value, summed }] }], { threads: false });
      this.kernels.set(expr, kernel);
    }
    kernel.run();
    return target;
  }

  field(output: Output, name: string, time: number): Field {
    const [result, position] = [this.compute(output), positionOf(output.expr.stagger)];
    return new Field({
      grid: this.core.grid,
      position,
      surface: result.surface,
      name,
      unit: output.unit,
      time,
      values: result.read(),
    });
  }

  /** A variable as it was in a snapshot. */
  stored(variable: Variable, snapshot: Snapshot, name: string, unit: string, time: number): Field {
    const { position, surface } = variable;
    return new Field({
      grid: this.core.grid,
      position,
      surface,
      name,
      unit,
      time,
      values: variable.read(undefined, snapshot.get(variable)),
    });
  }

  /** For one formula of the user's. Its fixed fields take the same memory as the last formula's. */
  stencils(time: number): Stencils {
    let count = 0;
    return stencilsOf(
      this.core,
      (position, surface) => this.borrow(`fixed ${count++}`, position, surface),
      (value) => anywhere(value(time)),
    );
  }

  private borrow(purpose: string, position: Position, surface: boolean): Variable {
    const [{ tile }, key] = [this.core, `${purpose} ${position} ${surface}`];
    if (!this.spare.has(key))
      this.spare.set(key, surface ? tile.surface('c', position as Level) : tile.volume('c', position));
    return this.spare.get(key)!;
  }

  /** Land holds 0. Corners are left alone, since those on a coast carry values. */
  private mask(position: Position, surface: boolean): Expr | number {
    const { open, openColumn } = this.core.resting;
    if (position[0] === 'q') return 1;
    const kind = (position === 'w' ? 'c' : position[0]) as 'c' | 'u' | 'v';
    return surface ? openColumn[kind] : position.endsWith('w') ? after(anywhere(open[kind])) : open[kind];
  }
}
