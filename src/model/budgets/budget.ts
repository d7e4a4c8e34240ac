/** A budget as the user holds it: totals, a table and maps. */
import { sum } from '../../diagnostics/formula.js';
import { weightsOf, type Region } from '../../diagnostics/region.js';
import { makeTable, type Table } from '../../diagnostics/table.js';
import { unitAlong } from '../../grid/analysis/integrals.js';
import { measure } from '../../grid/analysis/measure.js';
import { Field } from '../../grid/field.js';
import { once } from '../../stencil/source.js';
import { formatNumber } from '../../text.js';
import { lazily } from '../stages/phase-result.js';

/** The two sides of a budget, and their difference. */
export interface Balance<T> {
  readonly terms: Readonly<Record<string, T>>;
  /** The rate of change that really happened, from the states at the start and at the end. */
  readonly change: T;
  /** The change less the sum of the terms. */
  readonly residual: T;
}

/** @internal Amounts per second in each cell. */
export interface Entries {
  readonly terms: ReadonlyMap<string, Float64Array>;
  readonly change: Float64Array;
}

/** @internal */
export interface Heading {
  readonly name: string;
  readonly unit: string;
  /** The first and the last step. */
  readonly steps: readonly [number, number];
  /** Any field at the points of the entries. */
  readonly like: Field;
  readonly region?: Region;
}

/** @internal */
export function stepsText([first, last]: readonly [number, number]): string {
  return first === last ? `step ${first}` : `the mean of steps ${first} to ${last}`;
}

/** @internal A row for each term, then the change and the residual. A term that a budget lacks is 0 there. */
export function rowsOf(budgets: readonly Budget[]): [string, ...number[]][] {
  const row = (name: string, value: (budget: Budget) => number): [string, ...number[]] => [name, ...budgets.map(value)];
  const names = new Set(budgets.flatMap(({ terms }) => Object.keys(terms)));
  return [
    ...Array.from(names, (name) => row(name, ({ terms }) => (Object.hasOwn(terms, name) ? terms[name] : 0))),
    row('change', ({ change }) => change),
    row('residual', ({ residual }) => residual),
  ];
}

function tableOf(budgets: Readonly<Record<string, Budget>>): Table {
  const rows = rowsOf(Object.values(budgets));
  const columns = ['term', ...Object.keys(budgets)].map((name, n) => [name, rows.map((row) => row[n])]);
  const units = Object.entries(budgets).map(([name, { unit }]) => [name, unit]);
  return makeTable(Object.fromEntries(columns), Object.fromEntries(units));
}

/** Why a quantity changed in a region: the total of each term, in `unit`. */
export class Budget implements Balance<number> {
  readonly name: string;
  readonly unit: string;
  /** The first and the last step that it covers. */
  readonly steps: readonly [number, number];
  readonly terms: Readonly<Record<string, number>>;
  readonly change: number;
  readonly residual: number;
  /** The same per unit of volume or area, and 0 outside the region. Each map integrates to its total. */
  readonly maps: Balance<Field>;

  /** @internal */
  constructor({ name, unit, steps, like, region }: Heading, entries: Entries) {
    [this.name, this.unit, this.steps] = [name, unit, steps];
    const weights = region === undefined ? undefined : weightsOf(like, region);
    const inside = (amounts: Float64Array): Float64Array => weights?.map((weight, n) => weight * amounts[n]) ?? amounts;
    const terms = Array.from(entries.terms, ([term, amounts]) => [term, inside(amounts)] as const);
    const change = inside(entries.change);
    const residual = change.map((total, n) => terms.reduce((rest, [, amounts]) => rest - amounts[n], total));
    this.terms = Object.fromEntries(terms.map(([term, amounts]) => [term, sum(amounts)]));
    [this.change, this.residual] = [sum(change), sum(residual)];

    const sizes = once(() => measure(like.patch, like.axes));
    const perSize = unitAlong({ ...like.patch, unit }, like.axes, -1);
    const map = (label: string, amounts: Float64Array): Field => {
      const values = sizes().map((size, n) => (size > 0 ? amounts[n] / size : 0));
      return new Field({ ...like.patch, name: label, unit: perSize, values });
    };
    this.maps = {
      terms: lazily(terms.map(([term, amounts]) => [term, () => map(term, amounts)])),
      change: map('change', change),
      residual: map('residual', residual),
    };
  }

  /** The columns term and value, for `plot.budget`. The last rows are the change and the residual. */
  get table(): Table {
    return tableOf({ value: this });
  }

  toString(): string {
    const amount = (value: number): string => `${formatNumber(value)} ${this.unit}`;
    return `Budget of ${this.name}, ${stepsText(this.steps)}: change ${amount(this.change)}, residual ${amount(this.residual)}`;
  }
}

/** The work of each term on the flow, which sums to the change in kinetic energy. */
export class EnergyBudget extends Budget {
  /** @internal */
  constructor(
    heading: Heading,
    entries: Entries,
    /** How fast each kind of energy changed, in W. */
    readonly changes: Readonly<Record<'kinetic' | 'surface' | 'internal' | 'total', number>>,
  ) {
    super(heading, entries);
  }
}

/** The forces along the grid's two axes. */
export class MomentumBudget {
  readonly name = 'momentum';

  /** @internal */
  constructor(
    readonly x: Budget,
    readonly y: Budget,
  ) {}

  /** The columns term, x and y. */
  get table(): Table {
    return tableOf({ x: this.x, y: this.y });
  }

  toString(): string {
    return `${this.x.toString()}\n${this.y.toString()}`;
  }
}
