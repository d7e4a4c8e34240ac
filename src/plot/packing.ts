/** A notebook file gives each number a line of its own. Plotly's base64 arrays take a quarter of that room. */
import type { PlotlyObject } from './figure.js';
import { extentOf, type Values } from './labels.js';

/** Smaller figures stay as plain arrays, which any version of plotly reads. */
const PLAIN_LIMIT = 5000;
const SHORTEST_PACKED = 32;
const KEYS = ['x', 'y', 'z'];

function numbersIn(value: unknown): Values | undefined {
  if (!Array.isArray(value)) return undefined;
  if (Array.isArray(value[0]) && value.some((row) => row?.length !== value[0].length)) return undefined;
  const flat = value.flat();
  return flat.every((item) => item === null || typeof item === 'number') ? flat : undefined;
}

function packArray(value: unknown[]): unknown {
  const numbers = numbersIn(value);
  if (!numbers || numbers.length < SHORTEST_PACKED) return value;
  const [low, high] = extentOf(numbers);
  const tolerance = (number: number): number => 1e-5 * Math.min(Math.abs(number), high - low || Infinity);
  const single = numbers.every((number) => !number || Math.abs(Math.fround(number) - number) <= tolerance(number));
  const { buffer } = (single ? Float32Array : Float64Array).from(numbers.map((number) => number ?? NaN));
  const shape = Array.isArray(value[0]) ? { shape: `${value.length},${value[0].length}` } : {};
  return { dtype: single ? 'f4' : 'f8', bdata: Buffer.from(buffer).toString('base64'), ...shape };
}

export function packed(data: PlotlyObject[], frames: PlotlyObject[]): Record<'data' | 'frames', PlotlyObject[]> {
  const traces: PlotlyObject[] = [...data, ...frames.flatMap((frame) => frame.data ?? [])];
  const counts = traces.flatMap((trace) => KEYS.map((key) => numbersIn(trace[key])?.length ?? 0));
  if (counts.reduce((a, b) => a + b, 0) <= PLAIN_LIMIT) return { data, frames };
  const pack = (trace: PlotlyObject): PlotlyObject => ({
    ...trace,
    ...Object.fromEntries(KEYS.filter((key) => key in trace).map((key) => [key, packArray(trace[key])])),
  });
  return { data: data.map(pack), frames: frames.map((frame) => ({ ...frame, data: frame.data?.map(pack) })) };
}
