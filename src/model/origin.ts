// What a model is built from.
import { describeValue } from '../checks.js';
import type { Package } from '../dynamics/packages.js';
import { resolveParameters, type ParameterOptions } from '../dynamics/parameters/resolve.js';
import type { Setup } from '../dynamics/setup.js';
import { InputError } from '../errors.js';
import { Grid } from '../grid/grid.js';
import type { Communicator } from '../stencil/communicator.js';

/** What a file cannot hold. */
export interface Extras {
  readonly packages?: readonly Package[];
  /** By default as many as help. The results have the same bits for any number. */
  readonly threads?: number;
}

export type ModelOptions = ParameterOptions & Extras & { readonly grid: Grid };

/** @internal A model that comes from a file or from another model. */
export class Origin {
  constructor(
    readonly setup: Setup,
    readonly extras: Extras & { readonly communicator?: Communicator } = {},
    /** The files that were read, and the iteration at which a run directory asks to stop. */
    readonly source: { readonly inputs?: readonly string[]; readonly end?: number } = {},
    /** The options that the user wrote for this model, as opposed to those that it inherits. */
    readonly given: Partial<ParameterOptions> = {},
  ) {}
}

/** @internal */
export function originOf(options: ModelOptions): Origin {
  if (!(options?.grid instanceof Grid)) {
    throw new InputError(
      `A model needs a grid, from cartesianGrid, sphericalGrid or curvilinearGrid; found ${describeValue(options?.grid)}.`,
    );
  }
  const { grid, packages, threads, ...given } = options;
  return new Origin({ grid, parameters: resolveParameters(given, grid) }, { packages, threads }, {}, given);
}
