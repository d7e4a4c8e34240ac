import { checkNames, checkNumber, describeValue, isArray } from '../checks.js';
import { InputError } from '../errors.js';
import { AXES, type Axis, type Position } from '../stencil/position.js';
import { formatNumber } from '../text.js';
import { combine, constant, view, type Operation, type Values } from './analysis/arithmetic.js';
import { curl, derivative, divergence, interpolate } from './analysis/calculus.js';
import { summary, term, wetValues } from './analysis/describe.js';
import { average, cumulative, integrate, type Axes } from './analysis/integrals.js';
import { masked, wetness } from './analysis/measure.js';
import { axisUnit, coordinatesOf, keptAxes, sizeOf, wholeRegion, withRole } from './analysis/region.js';
import type { Patch } from './analysis/region.js';
import { select, type Selection } from './analysis/selection.js';
import { makeTable, type Table } from './analysis/tables.js';
import { unitProduct } from './analysis/units.js';
import type { Grid } from './grid.js';

export interface FieldData {
  readonly grid: Grid;
  readonly position: Position;
  /** True for a field without levels, like eta. */
  readonly surface: boolean;
  readonly name: string;
  readonly unit: string;
  /** Model time in seconds, where the field comes from a model. */
  readonly time?: number;
  /** x fastest, then y, then level. The field keeps this array, and nobody may change it afterwards. */
  readonly values: Float64Array;
  /** Axes that are already summed out of the values, as x is for an overturning streamfunction. */
  readonly integrated?: readonly Axis[];
}

/** A field, one number, or an array: a value for each point, for each level or for each column. */
export type Operand = Field | number | ArrayLike<number>;

/** @internal The data of an argument that must be a field. */
export function patchOf(what: string, value: unknown): Patch {
  if (value instanceof Field) return value.patch;
  throw new InputError(`${what} must be a field; found ${describeValue(value)}.`);
}

/** Values on a grid, with their position, unit and time. A field never changes. */
export class Field {
  readonly grid: Grid;
  readonly position: Position;
  readonly name: string;
  readonly unit: string;
  readonly time?: number;
  /** @internal Its values are shared: do not change them. */
  readonly patch: Patch;

  /** @internal */
  constructor(data: FieldData | Patch) {
    const { grid, position, name, unit, time, values } = data;
    const region =
      'region' in data ? data.region : withRole(wholeRegion(grid, data.surface), data.integrated ?? [], 'integrated');
    const size = sizeOf(region.x) * sizeOf(region.y) * sizeOf(region.z);
    if (values.length !== size) throw new InputError(`${name} needs ${size} values; found ${values.length}.`);
    this.patch = { grid, position, name, unit, time, values, region };
    [this.grid, this.position, this.name, this.unit, this.time] = [grid, position, name, unit, time];
  }

  /** A fresh array without halos: x fastest, then y, then level. */
  get values(): Float64Array {
    return this.patch.values.slice();
  }

  /** The number in a field of one point. */
  get value(): number {
    if (this.patch.values.length === 1) return this.patch.values[0];
    throw new InputError(`${this.name} has ${this.patch.values.length} values. Select one point, or read .values.`);
  }

  /** The axes that are left, in the order x, y, z. */
  get axes(): Axis[] {
    return keptAxes(this.patch.region);
  }

  /** The number of points along each of `axes`. */
  get shape(): number[] {
    return this.axes.map((axis) => this.patch.region[axis].count);
  }

  /** A copy for ndarray-ops and its kin, with the slowest axis first: get(k, j, i). */
  get ndarray(): Values {
    return view(this.values, this.patch.region);
  }

  /** The coordinates of every point, in the order of `values`. Reduced axes have none. */
  get coordinates(): { x?: Float64Array; y?: Float64Array; z?: Float64Array } {
    return coordinatesOf(this.patch);
  }

  /** 1 at points in the fluid and 0 on land. */
  get wet(): Field {
    return new Field({ ...this.patch, name: 'wet', unit: '', values: wetness(this.patch) });
  }

  /** The same values under another name, and another unit if one is given. */
  rename(name: string, unit: string = this.unit): Field {
    return new Field({ ...this.patch, name: String(name), unit: String(unit) });
  }

  /** The same values at a time in seconds, for animations and Hovmoeller diagrams. */
  withTime(time: number): Field {
    return new Field({ ...this.patch, time: checkNumber('time', time) });
  }

  /** A point, level, section or range: select({ z: -100, x: [0, 5e5] }), select({ k: 0 }). */
  select(selection: Selection): Field {
    return new Field(select(this.patch, selection));
  }

  /** The integral over the fluid: a number, or a field if axes are named. */
  integrate(): number;
  integrate(axes: Axes): Field;
  integrate(axes?: Axes): Field | number {
    return axes === undefined ? integrate(this.patch, this.axes).values[0] : new Field(integrate(this.patch, axes));
  }

  /** The mean over the fluid, by length, area or volume: a number, or a field if axes are named. */
  average(): number;
  average(axes: Axes): Field;
  average(axes?: Axes): Field | number {
    if (axes !== undefined) return new Field(average(this.patch, axes));
    const mean = average(this.patch, this.axes);
    return wetValues(mean)[0] ?? NaN;
  }

  /** The running integral from the west, the south or level 0, or from the other end. It moves half a cell. */
  cumulative(axis: Axis, options: { reverse?: boolean } = {}): Field {
    checkNames('The options of cumulative', options, ['reverse']);
    return new Field(cumulative(this.patch, axis, options.reverse ?? false));
  }

  /** Over wet points, like max, maxAbs and rms. NaN if there are none. */
  min(): number {
    return this.extreme(Math.min);
  }

  max(): number {
    return this.extreme(Math.max);
  }

  maxAbs(): number {
    return Math.abs(this.extreme((a, b) => Math.max(Math.abs(a), Math.abs(b))));
  }

  /** The root of the average square, weighted as `average` is. */
  rms(): number {
    return Math.sqrt(this.pow(2).average());
  }

  /** The derivative along one axis, half a cell away. Along z it is taken upward in the ocean, and by pressure in air. */
  derivative(axis: Axis): Field {
    return new Field(derivative(this.patch, axis));
  }

  /** The horizontal gradient. That of a field on cell centres lies on u and v points. */
  grad(): { x: Field; y: Field } {
    return { x: this.derivative('x'), y: this.derivative('y') };
  }

  /** u.divergence(v) is the horizontal divergence on cell centres, and u.divergence(v, w) the whole. */
  divergence(v: Field, w?: Field): Field {
    return new Field(divergence(this.patch, patchOf('v', v), w === undefined ? w : patchOf('w', w)));
  }

  /** u.curl(v) on cell corners. It is 0 on coasts, unless `coasts` asks for the shear against resting land. */
  curl(v: Field, options: { coasts?: boolean } = {}): Field {
    checkNames('The options of curl', options, ['coasts']);
    return new Field(curl(this.patch, patchOf('v', v), options.coasts ?? false));
  }

  /** The field at another position of the C grid, by the model's two-point means. */
  interpolate(position: Position): Field {
    return new Field(interpolate(this.patch, position));
  }

  add(other: Operand): Field {
    return this.apply('add', other, '');
  }

  subtract(other: Operand): Field {
    return this.apply('sub', other, '');
  }

  /** A number or an array may bring a unit: tendency.multiply(dt, 's'). */
  multiply(other: Operand, unit = ''): Field {
    return this.apply('mul', other, unit);
  }

  divide(other: Operand, unit = ''): Field {
    return this.apply('div', other, unit);
  }

  pow(exponent: number): Field {
    checkNumber('The exponent', exponent);
    const name = term(this.name) + (exponent === 2 ? '²' : `^${exponent}`);
    return this.map((value) => value ** exponent).rename(name, unitProduct('', this.unit, exponent));
  }

  sqrt(): Field {
    return this.map(Math.sqrt).rename(`√${term(this.name)}`, unitProduct('', this.unit, 0.5));
  }

  abs(): Field {
    return this.map(Math.abs).rename(`|${this.name}|`);
  }

  /** A function of each wet value and its coordinates (NaN along a reduced axis). The name and unit stay. */
  map(f: (value: number, x: number, y: number, z: number) => number): Field {
    if (typeof f !== 'function') throw new InputError(`map takes a function; found ${describeValue(f)}.`);
    const [wet, { x, y, z }] = [wetness(this.patch), f.length === 1 ? ({} as Field['coordinates']) : this.coordinates];
    const values = this.patch.values.map((value, n) => {
      if (wet[n] === 0) return 0;
      const result: unknown =
        f.length === 1
          ? (f as (value: number) => number)(value)
          : f(value, x?.[n] ?? NaN, y?.[n] ?? NaN, z?.[n] ?? NaN);
      if (typeof result === 'number') return result;
      throw new InputError(`The function for map must return a number; it returned ${describeValue(result)}.`);
    });
    return new Field(masked({ ...this.patch, values }, wet));
  }

  /** One row for each wet point: its coordinates and its value. */
  toTable(): Table {
    const wet = wetness(this.patch);
    const name = AXES.includes(this.name as Axis) ? 'value' : this.name;
    const all = Object.entries({ ...this.coordinates, [name]: this.patch.values });
    const columns = Object.fromEntries(all.map(([key, values]) => [key, values.filter((_, n) => wet[n] > 0)]));
    const units = Object.fromEntries(AXES.map((axis) => [axis, axisUnit(this.grid, axis)]));
    return makeTable(columns, { ...units, [name]: this.unit });
  }

  toString(): string {
    return summary(this.patch);
  }

  private extreme(choose: (a: number, b: number) => number): number {
    const values = wetValues(this.patch);
    return values.reduce((a, b) => choose(a, b), values[0] ?? NaN);
  }

  private apply(operation: Operation, other: Operand, unit: string): Field {
    if (other instanceof Field) return new Field(combine(operation, this.patch, other.patch));
    const numbers = Float64Array.from(isArray(other) ? other : [other], (value) => checkNumber('An operand', value));
    const name = typeof other === 'number' ? formatNumber(other) : 'values';
    return new Field(combine(operation, this.patch, constant(this.patch, numbers, name, unit)));
  }
}
