/** Fields, arrays and functions as curves of one line plot. */
import { checkChoice, checkNames, describeValue, isArray } from '../checks.js';
import { InputError } from '../errors.js';
import { placeOf, timeOf } from '../grid/analysis/describe.js';
import { wetness } from '../grid/analysis/measure.js';
import { axisCoordinate, keptAxes, type Patch } from '../grid/analysis/region.js';
import { Field } from '../grid/field.js';
import { checkReturned } from '../grid/sampling.js';
import { staggerOf } from '../stencil/position.js';
import { extentOf, type Values } from './labels.js';
import { usualView } from './view.js';

/** A field with one axis, numbers, or a function of the coordinate in model units. */
export type CurveData = Field | ArrayLike<number> | ((x: number) => number);

export interface CurveOptions {
  readonly label?: string;
  /** The coordinates of an array's values, or the places at which a function is taken. */
  readonly x?: ArrayLike<number>;
  readonly y: CurveData;
  /** By default a function is dashed beside data. */
  readonly style?: 'line' | 'dashed' | 'markers';
}

export type Curve = CurveData | CurveOptions;
/** A list of curves, or curves under their labels. */
export type Curves = readonly Curve[] | { readonly [label: string]: Curve };

export interface Line {
  readonly label: string;
  readonly x: Values;
  readonly y: Values;
  readonly style?: CurveOptions['style'];
  readonly patch?: Patch;
}

const SAMPLES = 200;

function isBare(curve: unknown): curve is CurveData {
  return curve instanceof Field || typeof curve === 'function' || isArray(curve);
}

function spelledOut(curve: Curve, label?: string): CurveOptions {
  if (isBare(curve)) return { label, y: curve };
  checkNames('A curve', curve, ['label', 'x', 'y', 'style']);
  if (!isBare(curve.y))
    throw new InputError(`A curve's y must be a field, an array or a function; found ${describeValue(curve.y)}.`);
  checkChoice('style', curve.style ?? 'line', ['line', 'dashed', 'markers']);
  return { label, ...curve };
}

export function curveList(curves: Curves | Curve): CurveOptions[] {
  const isList = Array.isArray(curves) && typeof curves[0] !== 'number';
  if (isList) return (curves as Curve[]).map((curve) => spelledOut(curve));
  if (isBare(curves) || typeof curves !== 'object' || curves === null || 'y' in curves)
    return [spelledOut(curves as Curve)];
  return Object.entries(curves).map(([label, curve]) => spelledOut(curve, label));
}

function numbers(what: string, values: unknown): Values {
  if (!isArray(values)) throw new InputError(`${what} must be an array; found ${describeValue(values)}.`);
  return Array.from(values, (value) => {
    if (typeof value === 'number' || value === null) return value;
    throw new InputError(`${what} must hold numbers; found ${describeValue(value)}.`);
  });
}

function fieldLine(field: Field): Omit<Line, 'label'> {
  const patch = field.axes.length === 1 ? field.patch : usualView(field.patch);
  const axes = keptAxes(patch.region);
  if (axes.length !== 1) {
    throw new InputError(
      `A line needs a field with one axis, but ${field.name} has ${field.axes.length}. Select or average first.`,
    );
  }
  const [coordinate, wet] = [axisCoordinate(patch.grid, axes[0], staggerOf(patch.position)[axes[0]]), wetness(patch)];
  const x = Array.from(wet, (_, n) => coordinate(patch.region[axes[0]].first + n));
  return { patch, x, y: Array.from(patch.values, (value, n) => (wet[n] > 0 ? value : null)) };
}

/** The words for a field that all the others share, and those that tell it from them. */
export function wordsFor(patch: Patch, all: readonly Patch[]): { shared: string[]; own: string[] } {
  const words = (each: Patch): string[] => [each.name, ...placeOf(each), ...timeOf(each)];
  const isShared = (word: string): boolean => all.every((other) => words(other).includes(word));
  return { shared: words(patch).filter(isShared), own: words(patch).filter((word) => !isShared(word)) };
}

/** A function without an x of its own is taken across `range`, or else across the other curves. */
export function linesOf(curves: CurveOptions[], range?: readonly [number, number], log = false): Line[] {
  if (curves.length === 0) throw new InputError('A line plot needs at least one curve.');
  const fields = curves.map(({ y }) => (y instanceof Field ? fieldLine(y) : undefined));
  const data = curves.map(({ x, y, label = 'A curve' }, n) => {
    if (!isArray(y)) return fields[n];
    const values = numbers(`${label}'s y`, y);
    const beside = fields.find((line) => line?.x.length === values.length)?.x;
    const places = x === undefined ? (beside ?? values.map((_, m) => m)) : numbers(`${label}'s x`, x);
    if (places.length !== values.length)
      throw new InputError(`${label} has ${places.length} x values but ${values.length} y values.`);
    return { x: places, y: values };
  });
  const [low, high] = range ?? extentOf(data.flatMap((line) => line?.x ?? []).filter((x) => !log || x! > 0));
  const samples = Array.from({ length: SAMPLES + 1 }, (_, n) =>
    log ? low * (high / low) ** (n / SAMPLES) : low + ((high - low) * n) / SAMPLES,
  );
  const patches = fields.flatMap((line) => line?.patch ?? []);
  return curves.map(({ label, x, y, style }, n) => {
    const patch = fields[n]?.patch;
    const usual = patch ? wordsFor(patch, patches).own.join(', ') || patch.name : `curve ${n + 1}`;
    if (typeof y !== 'function') return { ...data[n]!, label: label ?? usual, style };
    if (x === undefined && low === high)
      throw new InputError('A function alone has no range to be drawn over: give xRange.');
    const places = x === undefined ? samples : numbers("A function's x", x);
    const values = places.map((place) => (place === null ? null : checkReturned(label ?? 'a curve', y(place))));
    const name = label ?? (y.name === 'y' ? usual : y.name || usual);
    return { label: name, x: places, y: values, style: style ?? (data.some(Boolean) ? 'dashed' : 'line') };
  });
}
