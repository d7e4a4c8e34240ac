// What a sweep is made of: its points, and what a member gives for each.
import { checkNames, describeValue, isArray } from '../../checks.js';
import { makeTable, type Table } from '../../diagnostics/table.js';
import { InputError } from '../../errors.js';
import { Field } from '../../grid/field.js';

export type Scalar = number | string | boolean | null;
/** One value for each parameter. */
export type Point = Readonly<Record<string, Scalar>>;
export type Values = Readonly<Record<string, Scalar | readonly number[]>>;

/** What became of one member. */
export interface Outcome {
  readonly values?: Values;
  readonly error?: string;
  readonly warning?: string;
  /** The worker died, perhaps through no fault of the member, so a resumed sweep tries it again. */
  readonly lost?: boolean;
  /** The sweep is wrongly defined, and no other member would fare better. */
  readonly refusal?: string;
}

const MAX_MEMBERS = 1_000_000;
const RESERVED = ['error', 'warning'];

function isScalar(value: unknown): value is Scalar {
  return value === null || ['number', 'string', 'boolean'].includes(typeof value);
}

function checkedPoint(point: Point): Point {
  checkNames('A point of a sweep', point, Object.keys(point ?? {}));
  for (const [name, value] of Object.entries(point)) {
    if (RESERVED.includes(name)) throw new InputError(`A parameter cannot be called '${name}': the table needs it.`);
    if (isScalar(value)) continue;
    throw new InputError(`The values of ${name} must be numbers, text or booleans; found ${describeValue(value)}.`);
  }
  return { ...point };
}

/** Every combination of the lists, with the last parameter changing fastest; or the points that were listed. */
export function pointsOf(parameters: unknown): Point[] {
  if (typeof parameters !== 'object' || parameters === null || Object.keys(parameters).length === 0) {
    throw new InputError(
      `A sweep needs lists of values, like { beta: [0.5, 1] }, or a list of points; found ${describeValue(parameters)}.`,
    );
  }
  if (Array.isArray(parameters)) return parameters.map(checkedPoint);
  let points: Point[] = [{}];
  for (const [name, values] of Object.entries(parameters)) {
    if (!isArray(values) || values.length === 0) {
      throw new InputError(`The parameter ${name} must be a list of values; found ${describeValue(values)}.`);
    }
    if (points.length * values.length > MAX_MEMBERS)
      throw new InputError(`A sweep has at most ${MAX_MEMBERS} members.`);
    points = points.flatMap((point) => Array.from(values, (value) => ({ ...point, [name]: value as Scalar })));
  }
  return points.map(checkedPoint);
}

/** What a member returned, as the cells of its row. */
export function valuesOf(result: unknown, point: Point): Values {
  const isRecord = typeof result === 'object' && result !== null && !isArray(result) && !(result instanceof Field);
  const cells = Object.entries(isRecord ? result : { value: result }).map(([name, given]) => {
    if (RESERVED.includes(name) || Object.hasOwn(point, name)) {
      if (Object.is(given, point[name])) return [name, given];
      throw new InputError(`A member returned '${name}', but the table has that column already. Use another name.`);
    }
    const value: unknown = given instanceof Field && given.values.length === 1 ? given.values[0] : given;
    if (isScalar(value) || (isRecord && value === undefined)) return [name, value ?? null];
    if (isArray(value) && Array.from(value).every((entry) => typeof entry === 'number'))
      return [name, Array.from(value)];
    throw new InputError(
      `A member must return numbers, text, booleans or lists of numbers, like { energy: 3 }; ` +
        `found ${describeValue(value)}${isRecord ? ` for ${name}` : ''}.`,
    );
  });
  return Object.fromEntries(cells);
}

/** The parameters, the results, `error`, and `warning` if a member gave one. Cells without a value hold null. */
export function tableOf(points: readonly Point[], outcomes: readonly Outcome[]): Table {
  const rows = points.map((point, n): Values => {
    const { values, error = null, warning = null } = outcomes[n];
    return { ...point, ...values, error, warning };
  });
  const names = new Set([...points, ...outcomes.map(({ values = {} }) => values)].flatMap((row) => Object.keys(row)));
  names.add('error');
  if (outcomes.some(({ warning }) => warning)) names.add('warning');
  return makeTable(Object.fromEntries([...names].map((name) => [name, rows.map((row) => row[name] ?? null)])));
}

/** JSON that also holds NaN, the infinities and -0. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, entry: unknown) => {
    if (Object.is(entry, -0)) return { $number: '-0' };
    if (typeof entry === 'number' && !Number.isFinite(entry)) return { $number: String(entry) };
    return ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry;
  });
}

export function fromJson(text: string): unknown {
  return JSON.parse(text, (_, entry) => (typeof entry?.$number === 'string' ? Number(entry.$number) : entry));
}
