import { checkNames, checkNumber, NON_NEGATIVE, POSITIVE, wholeNumber } from '../../checks.js';
import { modelTime } from '../../dynamics/core.js';
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import { isDue } from '../../dynamics/schedule.js';
import { InputError } from '../../errors.js';
import { formatNumber, SECONDS_PER_DAY } from '../../text.js';

/** A span of model time. Give one of these. */
export interface Interval {
  readonly steps?: number;
  readonly seconds?: number;
  readonly hours?: number;
  readonly days?: number;
}

/** How far to run: a span, or `until` a model time in seconds. */
export interface Length extends Interval {
  readonly until?: number;
}

/** Whether something is due after the step with this number. */
export type Due = (iteration: number) => boolean;

const SECONDS = { seconds: 1, hours: 3600, days: SECONDS_PER_DAY };
const SPANS = ['steps', 'seconds', 'hours', 'days'] as const;
export const LENGTHS = [...SPANS, 'until'] as const;

function theOne<Name extends keyof Length>(what: string, given: Length, names: readonly Name[]): Name {
  const present = names.filter((name) => given[name] !== undefined);
  if (present.length === 1) return present[0];
  throw new InputError(`${what} needs one of ${names.join(', ')}; found ${present.join(' and ') || 'none'}.`);
}

/** A step is never shortened: a time between two steps goes to the nearer. */
export function stepsOf(length: Length, p: Parameters, iteration: number): number {
  const name = theOne('A run', length, LENGTHS);
  if (name === 'steps') return checkNumber(name, length.steps, wholeNumber(0));
  if (name !== 'until') return Math.round((checkNumber(name, length[name], NON_NEGATIVE) * SECONDS[name]) / p.dt);
  const now = modelTime(p, iteration);
  const later = {
    text: `a model time in seconds, not before the present ${formatNumber(now, 8)}`,
    holds: (time: number) => time >= now - p.dt / 2,
  };
  return Math.max(0, Math.round((checkNumber(name, length.until, later) - now) / p.dt));
}

/** On multiples of the interval since iteration 0, so that a run that is split keeps its schedule. */
export function dueEvery(what: string, interval: Interval, p: Parameters): Due {
  checkNames(what, interval, SPANS);
  const name = theOne(what, interval, SPANS);
  if (name === 'steps') {
    const steps = checkNumber(`${what}.steps`, interval.steps, wholeNumber(1));
    return (iteration) => iteration % steps === 0;
  }
  const seconds = checkNumber(`${what}.${name}`, interval[name], POSITIVE) * SECONDS[name];
  return (iteration) => isDue(seconds, modelTime(p, iteration), p.dt);
}
