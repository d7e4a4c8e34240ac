import { modelTime } from '../dynamics/core.js';
import { amendParameters } from '../dynamics/parameters/amend.js';
import type { ParameterOptions } from '../dynamics/parameters/resolve.js';
import type { Restart } from '../dynamics/restart.js';
import type { Setup } from '../dynamics/setup.js';
import type { FieldSource } from '../grid/sampling.js';

/** The initial fields among some options that take the place of a restart's. */
export function initialFields(
  { initial, tracers }: Partial<ParameterOptions>,
  { fields }: Restart,
): Record<string, FieldSource> {
  const ofTracers = Object.entries(tracers ?? {}).map(([name, tracer]) => [name, tracer?.initial] as const);
  const given = [...Object.entries(initial ?? {}), ...ofTracers];
  return Object.fromEntries(given.filter(([name, source]) => source !== undefined && name in fields)) as Record<
    string,
    FieldSource
  >;
}

/** A setup that goes on from the same state and time under other options. */
export function branched({ grid, parameters: old, restart }: Setup, changes: Partial<ParameterOptions>): Setup {
  let parameters = amendParameters(old, changes, grid);
  const { iteration, hasHistory, fields } = restart!;
  if (parameters.dt !== old.dt && changes.time?.origin === undefined) {
    parameters = {
      ...parameters,
      time: { ...parameters.time, origin: modelTime(old, iteration) - parameters.dt * iteration },
    };
  }
  const same = <Group extends 'time' | 'surface'>(group: Group, ...names: (keyof (typeof old)[Group])[]): boolean =>
    names.every((name) => parameters[group][name] === old[group][name]);
  // Old tendencies belong to the old step, and the fields that follow from the state to the old surface.
  const sameStep = same(
    'time',
    'dtMomentum',
    'dtTracer',
    'staggered',
    'dissipationInAB',
    'momentumForcingInAB',
    'tracerForcingInAB',
  );
  const sameSurface = same('surface', 'kind', 'gamma', 'exactConservation') && same('time', 'dtSurface');
  const stale = sameSurface
    ? []
    : ['w', 'eta.explicit', ...(same('surface', 'kind') ? [] : ['eta.explicitPrevious', 'eta.rate'])];
  const kept = Object.fromEntries(Object.entries(fields).filter(([name]) => !stale.includes(name)));
  return { grid, parameters, restart: { iteration, hasHistory: hasHistory && sameStep, fields: kept } };
}
