import { sample } from '../../../src/grid/sampling.js';
import { NetcdfWriter } from '../../../src/io/netcdf/writer.js';
import { readerOf, waves } from './examples.js';

export const VARIABLES = [
  { name: 'u', position: 'u', surface: false, unit: 'm/s' },
  { name: 'v', position: 'v', surface: false, unit: 'm/s' },
  { name: 'w', position: 'w', surface: false, unit: 'm/s' },
  { name: 'theta', position: 'c', surface: false, unit: '°C' },
  { name: 'vorticity', position: 'q', surface: false, unit: '1/s' },
  { name: 'eta', position: 'c', surface: true, unit: 'm' },
];

/** 0 on land, and nowhere else. */
export function valuesAt(grid, variable, iteration) {
  return sample(waves(grid, variable.surface, 1 + iteration + VARIABLES.indexOf(variable) / 7), grid, variable);
}

export function recordAt(grid, iteration) {
  const fields = VARIABLES.map((variable) => [variable.name, readerOf(valuesAt(grid, variable, iteration), grid)]);
  return { iteration, time: 600 * iteration, fields: Object.fromEntries(fields) };
}

export async function writeExample(path, grid, iterations, options = {}) {
  const writer = await NetcdfWriter.create(path, grid, { variables: VARIABLES, precision: 64, ...options });
  for (const iteration of iterations) writer.append(recordAt(grid, iteration));
  return writer;
}
