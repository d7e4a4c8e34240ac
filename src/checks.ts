import { InputError } from './errors.js';
import { nearestName } from './text.js';

/** A short description of any value, for "expected ..., found ..." messages. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `'${value.slice(0, 40)}'`;
  if (typeof value === 'function') return 'a function';
  if (isArray(value)) return `an array of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** Refuses anything but an object whose keys are all known, and offers the nearest name for a misspelt one. */
export function checkNames(what: string, given: unknown, known: readonly string[]): void {
  if (typeof given !== 'object' || given === null || isArray(given)) {
    throw new InputError(`${what} must be an object with some of ${known.join(', ')}; found ${describeValue(given)}.`);
  }
  const stranger = Object.keys(given).find((name) => !known.includes(name));
  if (stranger !== undefined) {
    throw new InputError(`${what} has no '${stranger}'. Did you mean '${nearestName(stranger, known)}'?`);
  }
}

export interface Range {
  /** Completes "must be ...". */
  readonly text: string;
  holds(value: number): boolean;
}

export const ANY: Range = { text: 'a finite number', holds: () => true };
export const POSITIVE: Range = { text: 'above 0', holds: (value) => value > 0 };
export const NON_NEGATIVE: Range = { text: '0 or more', holds: (value) => value >= 0 };

export function between(low: number, high: number): Range {
  return { text: `from ${low} to ${high}`, holds: (value) => value >= low && value <= high };
}

export function wholeNumber(low: number, high = Number.MAX_SAFE_INTEGER): Range {
  const bounds = high === Number.MAX_SAFE_INTEGER ? `of ${low} or more` : `from ${low} to ${high}`;
  return { text: `a whole number ${bounds}`, holds: (n) => Number.isInteger(n) && n >= low && n <= high };
}

export function checkNumber(what: string, value: unknown, range: Range = ANY): number {
  if (typeof value === 'number' && Number.isFinite(value) && range.holds(value)) return value;
  throw new InputError(`${what} must be ${range.text}; found ${describeValue(value)}.`);
}

export function checkChoice<T>(what: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(
    `${what} must be one of ${choices.map(describeValue).join(', ')}; found ${describeValue(value)}.`,
  );
}
