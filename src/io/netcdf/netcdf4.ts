import { InputError } from '../../errors.js';
import type { Hdf5File } from './hdf5.js';
import type { Variable, Variables } from './source.js';

/** How NetCDF marks the HDF5 variable that only holds the place of a dimension. */
const PLACEHOLDER = 'This is a netCDF dimension but not a netCDF variable';
/** And how it renames a variable that bears the name of a dimension without being its coordinate. */
const RENAMED = /^_nc4_non_coord_/;

/** The variables of the root group. */
export function netcdf4Variables(file: Hdf5File): Variables {
  const variables = new Map<string, Variable>();
  const members = file.members();
  for (const [path, isVariable] of members) {
    if (!isVariable) continue;
    const attributes = file.attributes(path);
    if (String(attributes.NAME).startsWith(PLACEHOLDER)) continue;
    const { shape, type, dimensions } = file.describe(path);
    // HDF5 passes over a damaged object in silence, and then has no name for the dimensions behind it.
    if (dimensions.some((dimension) => dimension !== undefined && !members.has(dimension))) {
      throw new InputError(`Cannot read ${file.label}: it is damaged. A dimension of ${path} is lost.`);
    }
    const name = path.replace(RENAMED, '');
    variables.set(name, {
      name,
      type: type.replace(/^[<>]/, ''),
      dimensions: dimensions.map((dimension, axis) => dimension ?? `unnamed_${axis}`),
      shape,
      attributes,
      read: (slab) => file.read(path, slab),
    });
  }
  return variables;
}
