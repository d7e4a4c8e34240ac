// What a run can keep: time series, snapshots, time means, and a plot that follows it.
import { describeValue } from '../../checks.js';
import { makeTable, type Table } from '../../diagnostics/table.js';
import type { State } from '../../dynamics/state.js';
import { InputError } from '../../errors.js';
import { Field } from '../../grid/field.js';
import { notebookHost, type Bundle } from './host.js';

export type Measures<T> = readonly (readonly [name: string, measure: (state: State) => T])[];

export interface Recorder<Result> {
  see(state: State): void;
  result(): Result;
}

function fieldFrom(name: string, value: unknown): Field {
  if (value instanceof Field) return value;
  throw new InputError(`The function '${name}' must return a field; it returned ${describeValue(value)}.`);
}

/** One row for each time. A field of one point gives its value, and its unit to the column. */
export function seriesRecorder(measures: Measures<number | Field>): Recorder<Table> {
  const taken = measures.find(([name]) => name === 'time' || name === 'iteration');
  if (taken)
    throw new InputError(`The series always has a column '${taken[0]}'. Give the recorded value another name.`);
  const names = ['time', 'iteration', ...measures.map(([name]) => name)];
  const [rows, units] = [[] as number[][], new Map([['time', 's']])];
  return {
    see(state) {
      const values = measures.map(([name, measure]) => {
        const value = measure(state);
        if (value instanceof Field) units.set(name, value.unit);
        else if (typeof value !== 'number')
          throw new InputError(`record.${name} must return a number; it returned ${describeValue(value)}.`);
        return value instanceof Field ? value.value : value;
      });
      rows.push([state.time, state.iteration, ...values]);
    },
    result: () =>
      makeTable(
        Object.fromEntries(names.map((name, n) => [name, rows.map((row) => row[n])])),
        Object.fromEntries(units),
      ),
  };
}

export function snapshotRecorder(measures: Measures<Field>): Recorder<Record<string, Field[]>> {
  const kept = measures.map((): Field[] => []);
  return {
    see: (state) =>
      measures.forEach(([name, measure], n) => kept[n].push(fieldFrom(name, measure(state)).withTime(state.time))),
    result: () => Object.fromEntries(measures.map(([name], n) => [name, kept[n]])),
  };
}

export function meanRecorder(measures: Measures<Field>): Recorder<Record<string, Field>> {
  const sums = new Map<string, Field>();
  let [count, time] = [0, 0];
  const mean = (name: string, sum: Field): Field =>
    sum
      .divide(count)
      .rename(name, sum.unit)
      .withTime(time / count);
  return {
    see(state) {
      for (const [name, measure] of measures) {
        const field = fieldFrom(name, measure(state));
        sums.set(name, sums.get(name)?.add(field) ?? field);
      }
      [count, time] = [count + 1, time + state.time];
    },
    result: () => Object.fromEntries(Array.from(sums, ([name, sum]) => [name, mean(name, sum)])),
  };
}

const DISPLAY = Symbol.for('Jupyter.display');
/** Frames come no faster than this, and take no more than a fifth of the run's time. */
const FRAME_MS = 400;

/** Shows a figure, or anything else that can show itself, and replaces it in place. It does nothing outside a notebook. */
export function livePlot(draw: (state: State) => unknown): { isReady(): boolean; see(state: State): Promise<void> } {
  const host = notebookHost();
  let [next, shown] = [0, undefined as { update(bundle: Bundle): void } | undefined];
  return {
    isReady: () => host !== undefined && performance.now() >= next,
    async see(state) {
      if (!host) return;
      const started = performance.now();
      const picture = (await draw(state)) as { [DISPLAY]?(): Bundle | Promise<Bundle> } | undefined;
      const bundle = (await picture?.[DISPLAY]?.()) ?? { 'text/plain': String(picture) };
      if (shown) shown.update(bundle);
      else shown = host.display(bundle);
      next = performance.now() + Math.max(FRAME_MS, 4 * (performance.now() - started));
    },
  };
}
