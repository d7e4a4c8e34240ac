import { existsSync } from 'node:fs';
import { checkChoice } from '../../checks.js';
import { modelTime } from '../../dynamics/core.js';
import type { Engine } from '../../dynamics/engine.js';
import { InputError } from '../../errors.js';
import type { Interval } from './interval.js';

/** A CF NetCDF file that grows as the run goes. */
export interface OutputOptions {
  readonly path: string;
  readonly every?: Interval;
  /** Names of state fields and passive tracers; all by default. */
  readonly fields?: readonly string[];
  /** Bits of each number; 64 by default. */
  readonly precision?: 32 | 64;
  /** What to do with a file that exists: refuse it (the default), go on from this step, or replace it. */
  readonly existing?: 'refuse' | 'append' | 'overwrite';
}

/** The fields that make the state, as opposed to the history that a restart needs too. */
export function stateNames(engine: Engine): string[] {
  return [...engine.core.work.carried.keys()].filter((name) => !name.includes('.'));
}

/** Returns a function that adds the model's present state to the file, unless that step is there already. */
export async function netcdfOutput(
  engine: Engine,
  { path, fields, precision = 64, existing = 'refuse' }: OutputOptions,
  carried = engine.restart().fields,
): Promise<() => void> {
  const { grid, p, clock } = engine.core;
  if (checkChoice('output.existing', existing, ['refuse', 'append', 'overwrite']) === 'refuse' && existsSync(path)) {
    throw new InputError(`${path} exists. Set output.existing to 'append' or 'overwrite', or choose another path.`);
  }
  const names = (fields ?? stateNames(engine)).map((name) => checkChoice('An output field', name, stateNames(engine)));
  const { NetcdfWriter } = await import('../../io/netcdf/writer.js');
  const writer = await NetcdfWriter.create(path, grid, {
    variables: names.map((name) => ({
      name,
      position: carried[name].position,
      surface: carried[name].surface,
      unit: carried[name].unit,
    })),
    precision: checkChoice('output.precision', precision, [32, 64] as const),
    append: existing === 'append' ? { fromIteration: clock.iteration + 1 } : undefined,
  });
  const readers = Object.fromEntries(names.map((name) => [name, carried[name].data]));
  return () => {
    const { iteration } = clock;
    if (writer.lastIteration !== iteration)
      writer.append({ iteration, time: modelTime(p, iteration), fields: readers });
  };
}
