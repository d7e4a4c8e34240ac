import type { Column, Level, Position } from '../stencil/position.js';
import type { Tile } from '../stencil/tile.js';
import type { Variable } from '../stencil/variable.js';

/** The values of some variables at one moment. Snapshots share the arrays of variables that did not change. */
export type Snapshot = ReadonlyMap<Variable, Float64Array>;

export function capture(variables: Iterable<Variable>): Snapshot {
  return new Map(Array.from(variables, (variable) => [variable, variable.capture()]));
}

export function restore(snapshot: Snapshot): void {
  for (const [variable, copy] of snapshot) variable.restore(copy);
}

/** All the variables of a model. Some are carried from step to step; the rest are rewritten within each. */
export class Workspace {
  readonly all: Variable[] = [];
  /** By their names in a Restart. */
  readonly carried = new Map<string, { readonly variable: Variable; readonly unit: string }>();

  constructor(readonly tile: Tile) {}

  volume<P extends Position>(symbol: string, position: P): Variable<P> {
    return this.listed(this.tile.volume(symbol, position));
  }

  surface<P extends Level>(symbol: string, position: P): Variable<Column<P>> {
    return this.listed(this.tile.surface(symbol, position));
  }

  carry<V extends Variable>(name: string, unit: string, variable: V): V {
    this.carried.set(name, { variable, unit });
    return variable;
  }

  get carriedVariables(): Variable[] {
    return Array.from(this.carried.values(), ({ variable }) => variable);
  }

  private listed<V extends Variable>(variable: V): V {
    this.all.push(variable);
    return variable;
  }
}
