import { anywhere, type Expr } from '../stencil/expression.js';
import { assign, Kernel, type Loop } from '../stencil/kernel.js';
import { positionOf, type Position } from '../stencil/position.js';
import type { Workspace } from './workspace.js';

/** One named part of a field's rate of change. */
export interface Term {
  readonly name: string;
  readonly expr: Expr;
}

/** A change that has no formula of its own: the difference between a value after a phase and one before it. */
export interface Change {
  readonly field: string;
  /** Its name among the terms; that of the phase by default. */
  readonly name?: string;
  /** 0 by default. */
  readonly before?: Expr;
  /** An earlier phase, at whose end `before` is taken instead. */
  readonly since?: PhaseName;
  readonly after: Expr;
  readonly summed?: boolean;
}

export interface Output {
  readonly expr: Expr;
  readonly unit: string;
  /** Sum it over each column. */
  readonly summed?: boolean;
}

export type PhaseName =
  | 'forcing' | 'hydrostaticPressure' | 'tracerTendencies' | 'momentumTendencies' | 'verticalMomentum'
  | 'implicitViscosity' | 'implicitDiffusion' | 'tracerUpdate' | 'cellThickness' | 'etaStar' | 'surfaceSolve'
  | 'pressureSolve' | 'correction' | 'shapiroFlow' | 'zonalFlow' | 'continuity' | 'shapiroTracers' | 'zonalTracers'
  | 'convectiveAdjustment'; // prettier-ignore

/** One line of the time step. */
export interface Phase {
  readonly name: PhaseName;
  readonly title: string;
  /** LaTeX, for this model's options. */
  readonly equations: readonly string[];
  readonly program: Program;
  /** What there is to look at once it has run. */
  readonly outputs: Readonly<Record<string, Output>>;
  /** By field. They hold with the carried fields from before the phase and the working fields from after it. */
  readonly terms?: Readonly<Record<string, readonly Term[]>>;
  readonly changes?: readonly Change[];
}

/** The kernels of a phase, and the few things between them that are not stencils. */
export class Program {
  readonly actions: (Kernel | (() => void))[] = [];

  constructor(private readonly work: Workspace) {}

  /** Adds one kernel. It sees everything that the earlier ones wrote, in all rows. */
  kernel(...loops: Loop[]): this {
    const busy = loops.filter((loop) => loop.assign?.length !== 0);
    if (busy.length > 0) this.actions.push(new Kernel(this.work.tile, busy));
    return this;
  }

  call(action: () => void): this {
    this.actions.push(action);
    return this;
  }

  /** Computes an expression into a field of its own, for a stencil that would otherwise reach too far. */
  store<P extends Position>(symbol: string, expr: Expr<P>): Expr<P> {
    const variable = this.work.volume(symbol, positionOf(expr.stagger));
    this.kernel({ assign: [assign(variable, anywhere(expr))] });
    return variable;
  }

  run(): void {
    for (const action of this.actions) {
      if (action instanceof Kernel) action.run();
      else action();
    }
  }
}
