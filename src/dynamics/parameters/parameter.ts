import { checkChoice, checkNames, checkNumber, describeValue, isArray, POSITIVE, type Range } from '../../checks.js';
import { InputError } from '../../errors.js';
import type { FieldSource } from '../../grid/sampling.js';
import type { Position } from '../../stencil/position.js';

/** One row of the parameter table. `Given` is what a user may write, and `Held` what the model keeps. */
export interface Parameter<Given = unknown, Held = Given> {
  readonly kind: 'number' | 'profile' | 'flag' | 'choice' | 'field' | 'forcing';
  /** The name in MITgcm's namelists, or '' if it has none. */
  readonly mitgcm: string;
  readonly unit: string;
  readonly meaning: string;
  /** The default of a model built in TypeScript. Absent if other parameters decide it, as `meaning` then says. */
  readonly default?: Given;
  /** The default of a run directory, where it differs. */
  readonly mitgcmDefault?: Given;
  readonly range?: Range;
  /** For a choice: its names, each with MITgcm's value for it, or null if no single value stands for it. */
  readonly choices?: Readonly<Record<string, number | string | boolean | null>>;
  /** For a field: where it lives, and whether it lacks levels. */
  readonly position?: Position;
  readonly surface?: boolean;
  check(path: string, value: unknown, levels: number): Held;
}

/** Forcing that repeats: record n holds at time (n + 1/2) `interval`, and values in between are interpolated. */
export interface PeriodicForcing {
  readonly records: readonly FieldSource[];
  /** Seconds from one record to the next. */
  readonly interval: number;
}

export type ForcingSource = FieldSource | PeriodicForcing;

export function isPeriodic(source: unknown): source is PeriodicForcing {
  return typeof source === 'object' && source !== null && 'records' in source;
}

export function real(
  mitgcm: string,
  unit: string,
  value: number | undefined,
  range: Range,
  meaning: string,
): Parameter<number> {
  const check = (path: string, given: unknown): number => checkNumber(path, given, range);
  return { kind: 'number', mitgcm, unit, default: value, range, meaning, check };
}

/** One number, or one for each level. */
export function profile(
  mitgcm: string,
  unit: string,
  value: number | undefined,
  range: Range,
  meaning: string,
): Parameter<number | ArrayLike<number>, Float64Array> {
  const check = (path: string, given: unknown, levels: number): Float64Array => {
    if (!isArray(given)) return new Float64Array(levels).fill(checkNumber(path, given, range));
    if (given.length !== levels)
      throw new InputError(`${path} needs one value for each of ${levels} levels; found ${given.length}.`);
    return Float64Array.from(given, (item, k) => checkNumber(`${path}[${k}]`, item, range));
  };
  return { kind: 'profile', mitgcm, unit, default: value, range, meaning, check };
}

export function flag(mitgcm: string, value: boolean, meaning: string): Parameter<boolean> {
  const check = (path: string, given: unknown): boolean => checkChoice(path, given, [true, false]);
  return { kind: 'flag', mitgcm, unit: '', default: value, meaning, check };
}

type Choices = NonNullable<Parameter['choices']>;

/** The first name is the default. Where MITgcm numbers the choices, its numbers are accepted too. */
export function choice<const C extends Choices>(
  mitgcm: string,
  choices: C,
  meaning: string,
): Parameter<(keyof C & string) | Extract<C[keyof C], number>, keyof C & string> {
  const names = Object.keys(choices) as (keyof C & string)[];
  const check = (path: string, given: unknown): keyof C & string =>
    (typeof given === 'number' && names.find((name) => choices[name] === given)) || checkChoice(path, given, names);
  return { kind: 'choice', mitgcm, unit: '', default: names[0], choices, meaning, check };
}

/** Values are checked when they are sampled on the grid. */
export function field(
  mitgcm: string,
  unit: string,
  position: Position,
  surface: boolean,
  meaning: string,
): Parameter<FieldSource, FieldSource | undefined> {
  return { kind: 'field', mitgcm, unit, position, surface, meaning, check: (_, given) => given as FieldSource };
}

export function forcing(
  mitgcm: string,
  unit: string,
  position: Position,
  meaning: string,
): Parameter<ForcingSource, ForcingSource | undefined> {
  const check = (path: string, given: unknown): ForcingSource => {
    if (!isPeriodic(given)) return given as FieldSource;
    checkNames(path, given, ['records', 'interval']);
    checkNumber(`${path}.interval`, given.interval, POSITIVE);
    if (Array.isArray(given.records) && given.records.length > 0) return given;
    throw new InputError(
      `${path}.records must be a list of one or more fields; found ${describeValue(given.records)}.`,
    );
  };
  return { kind: 'forcing', mitgcm, unit, position, surface: true, meaning, check };
}

/** The same parameter, with another default in a run directory. */
export function inRunDirectory<Given, Held>(
  mitgcmDefault: NoInfer<Given>,
  row: Parameter<Given, Held>,
): Parameter<Given, Held> {
  return { ...row, mitgcmDefault };
}

/** The same parameter, which may stay unset. */
export function optional<Given, Held>(row: Parameter<Given, Held>): Parameter<Given, Held | undefined> {
  return row;
}
