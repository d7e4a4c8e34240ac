import { InputError } from '../errors.js';
import { sample, type FieldSource } from '../grid/sampling.js';
import { assign, Kernel, type Loop } from '../stencil/kernel.js';
import { sub } from '../stencil/operators.js';
import type { Variable } from '../stencil/variable.js';
import type { Core } from './core.js';
import { columnConvergence, verticalVelocity, withExplicitShare } from './phases/continuity.js';
import type { Restart } from './restart.js';

/** Samples every source before it writes any, so that a bad one leaves the model as it was. */
export function writeFields(
  { grid, tile, work }: Core,
  sources: Readonly<Record<string, FieldSource>>,
  atomic = true,
): void {
  const writes = Object.entries(sources).map(([name, source]) => {
    const { variable } = work.carried.get(name)!;
    const values = sample(source, grid, {
      position: variable.position,
      surface: variable.surface,
      name,
      rows: tile.rows,
    });
    if (atomic) return () => variable.write(values);
    variable.write(values);
  });
  for (const write of writes) write?.();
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
  const { initial, density, tracers } = core.p;
  const passive = Object.entries(tracers).map(([name, tracer]) => [name, tracer.initial]);
  const sources = {
    ...initial,
    theta: initial.theta ?? density.referenceTheta,
    salt: initial.salt ?? density.referenceSalt,
    ...Object.fromEntries(passive),
  };
  writeFields(
    core,
    Object.fromEntries(Object.entries(sources).filter(([, source]) => source !== undefined)) as Record<
      string,
      FieldSource
    >,
    false,
  );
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
    else if (p.tracers[name]?.initial !== undefined) writeFields(core, { [name]: p.tracers[name].initial });
  }
  deriveFields(core, new Set(Object.keys(restart.fields)));
  return restart.hasHistory && !missing.some((name) => name.endsWith('.history') || /^(u|v|eta)\.previous$/.test(name));
}
