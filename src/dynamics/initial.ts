import { InputError } from '../errors.js';
import { isRowReader, sample, type FieldSource } from '../grid/sampling.js';
import { assign, Kernel, type Loop } from '../stencil/kernel.js';
import { mul, sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import type { Core } from './core.js';
import type { Parameters } from './parameters/resolve.js';
import { columnConvergence, verticalVelocity, withExplicitShare } from './phases/continuity.js';
import type { Restart } from './restart.js';

/** Samples every source before it writes any, so that a bad one leaves the model as it was. */
export function writeFields({ grid, tile, work }: Core, sources: Readonly<Record<string, FieldSource>>): void {
  const writes = Object.entries(sources).map(([name, source]) => {
    const { variable } = work.carried.get(name)!;
    return [
      variable,
      sample(source, grid, { position: variable.position, surface: variable.surface, name, rows: tile.rows }),
    ] as const;
  });
  for (const [variable, values] of writes) variable.write(values);
}

/** Fills a field of a new model, without holding all of it a second time where that can be helped. */
function initialise(core: Core, name: string, source: FieldSource | undefined): void {
  const { grid, work } = core;
  const { variable } = work.carried.get(name)!;
  const { position, surface } = variable;
  if (isRowReader(source)) variable.fill((rows) => sample(source, grid, { position, surface, name, rows }));
  else if (source !== undefined) writeFields(core, { [name]: source });
}

/** False if an initial field is an array or a function, which might not give the same values twice. */
export function startsFromData({ initial, tracers }: Parameters): boolean {
  const sources = [...Object.values(initial), ...Object.values(tracers).map((tracer) => tracer.initial)];
  return sources.every((source) => source === undefined || typeof source === 'number' || isRowReader(source));
}

/** Computes the carried fields that follow from the state, except those that are `known`. */
export function deriveFields(core: Core, known: ReadonlySet<string> = new Set()): void {
  const { tile, work, x } = core;
  const run = (...loops: Loop[]): unknown => new Kernel(tile, loops, { threads: false }).run();
  const { budget } = x;
  if (budget && !known.has('eta.explicitPrevious')) run({ assign: [assign(budget.explicitPrevious, x.eta)] });
  if (!known.has('w')) run(verticalVelocity(core));
  if (!budget || known.has('eta.explicit')) return;
  const convergence = x.etaStart;
  const rate = known.has('eta.rate') && core.p.freshWater.as === 'volume' ? budget.rate : convergence;
  const freshWater = work.carried.get('freshWater.previous')?.variable as Variable<'c'> | undefined;
  const sources = freshWater ? [assign(freshWater, sub(rate, convergence))] : [];
  run(columnConvergence(core, convergence), {
    assign: [assign(budget.rate, rate), assign<'c'>(budget.explicit, withExplicitShare(core, x.eta, rate)), ...sources],
  });
}

/** The initial fields of the parameters. Memory starts as zeros, which is the default of the rest. */
export function startFresh(core: Core): void {
  const { p, tile, x, resting } = core;
  const { initial, density, tracers } = p;
  for (const [name, source] of Object.entries(initial)) initialise(core, name, source);
  for (const [name, tracer] of Object.entries(tracers)) initialise(core, name, tracer.initial);
  const references = [density.referenceTheta, density.referenceSalt].flatMap((profile, n) =>
    [initial.theta, initial.salt][n] === undefined
      ? [assign(x.tracers[n].value, mul(resting.open.c, tile.levels('', profile)))]
      : [],
  );
  if (references.length > 0) new Kernel(tile, [{ assign: references }]).run();
  deriveFields(core);
}

/**
 * Continues from a restart. Where it lacks a history that these options need, the next step is a forward step, and a
 * passive tracer that it lacks starts from its initial values. Returns whether there is history.
 */
export function startFrom(core: Core, restart: Restart): boolean {
  const { work, tile, p } = core;
  const missing = [...work.carried.keys()].filter((name) => !Object.hasOwn(restart.fields, name));
  const essential = missing.find((name) => ['u', 'v', 'theta', 'salt', 'eta'].includes(name));
  if (essential) throw new InputError(`The model cannot restart without ${essential}.`);
  for (const [name, { variable }] of work.carried) {
    if (!missing.includes(name)) variable.write(restart.fields[name].data.readRows(tile.rows));
    else initialise(core, name, p.tracers[name]?.initial);
  }
  deriveFields(core, new Set(Object.keys(restart.fields)));
  return restart.hasHistory && !missing.some((name) => name.endsWith('.history') || /^(u|v|eta)\.previous$/.test(name));
}
