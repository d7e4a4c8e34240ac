// The stability numbers, as a user meets them.
import { makeTable, type Table } from '../diagnostics/table.js';
import { describeExcess } from '../dynamics/blow-up.js';
import { barotropicLimit } from '../dynamics/stability/meter.js';
import type { Model } from './model.js';

export function stabilityTable({ guard, parameters }: Model): Table {
  const numbers = guard.stability();
  const keys = ['name', 'formula', 'value', 'limit'] as const;
  const columns = Object.fromEntries(keys.map((key) => [key, numbers.map((number) => number[key])]));
  const longestDt = numbers.map(({ value, limit }) => (parameters.dt * limit) / value);
  return makeTable({ ...columns, longestDt }, { longestDt: 's' });
}

export function warnOfSurfaceWaves({ guard, engine, parameters }: Model): void {
  const { beta, gamma } = parameters.surface;
  if (barotropicLimit(beta, gamma) === Infinity) return;
  const waves = guard.stability().find(({ name }) => name === 'surface wave');
  if (!waves || waves.value <= waves.limit || engine.core.tile.communicator.rank > 0) return;
  const { text } = describeExcess(parameters.dt, waves);
  console.warn(`(beta, gamma) = (${beta}, ${gamma}) is unstable in this model. ${text}`);
}
