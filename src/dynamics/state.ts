import type { Field } from '../grid/field.js';
import type { Grid } from '../grid/grid.js';
import { toExpr, type Expr } from '../stencil/expression.js';
import { formatDuration } from '../text.js';
import { modelTime, type Clock } from './core.js';
import type { Engine } from './engine.js';
import type { Parameters } from './parameters/resolve.js';
import type { Stencils } from './stencils.js';
import type { Snapshot } from './workspace.js';

export interface Label {
  readonly name?: string;
  readonly unit?: string;
}

/** The model's fields after some step. It never changes, however far the model goes on. */
export class State {
  readonly grid: Grid;
  readonly parameters: Parameters;
  readonly iteration: number;
  /** Model time in seconds. */
  readonly time: number;
  private readonly fields = new Map<string, Field>();

  /** @internal */
  constructor(
    /** @internal */
    readonly engine: Engine,
    /** @internal */
    readonly snapshot: Snapshot,
    private readonly clock: Clock,
  ) {
    [this.grid, this.parameters] = [engine.core.grid, engine.parameters];
    this.iteration = clock.iteration;
    this.time = modelTime(this.parameters, clock.iteration);
  }

  get u(): Field {
    return this.field('u');
  }

  get v(): Field {
    return this.field('v');
  }

  /** Upward in the ocean; dp/dt in the atmosphere. */
  get w(): Field {
    return this.field('w');
  }

  /** Surface height; the pressure on a rigid lid as a height; or the anomaly of surface pressure in an atmosphere. */
  get eta(): Field {
    return this.field('eta');
  }

  get theta(): Field {
    return this.field('theta');
  }

  get salt(): Field {
    return this.field('salt');
  }

  /** Non-hydrostatic pressure over density, where the model has it. */
  get phiNH(): Field | undefined {
    return this.engine.core.x.nonHydrostatic && this.field('phiNH');
  }

  get tracers(): Readonly<Record<string, Field>> {
    return Object.fromEntries(Object.keys(this.parameters.tracers).map((name) => [name, this.field(name)]));
  }

  /** Compiles a formula of the stencil operators and returns its values for this state. */
  evaluate(formula: (model: Stencils) => Expr, { name = 'formula', unit = '' }: Label = {}): Field {
    const expr = toExpr(formula(this.engine.probe.stencils(this.time)));
    return this.visit(() => this.engine.probe.field({ expr, unit }, name, this.time));
  }

  /** @internal Does something while the engine's memory holds this state. */
  visit<T>(action: () => T): T {
    return this.engine.visit(this.snapshot, this.clock, action);
  }

  toString(): string {
    return `State after step ${this.iteration} (${formatDuration(this.time)})`;
  }

  private field(name: string): Field {
    if (!this.fields.has(name)) {
      const { variable, unit } = this.engine.core.work.carried.get(name)!;
      this.fields.set(name, this.engine.probe.stored(variable, this.snapshot, name, unit, this.time));
    }
    return this.fields.get(name)!;
  }
}
