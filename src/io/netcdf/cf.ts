// Names and units as the CF conventions want them.
import type { Grid } from '../../grid/grid.js';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** One of our units in the spelling of UDUNITS. */
export function cfUnit(unit: string, grid: Grid): string {
  const spelt = unit
    .replace('°C or K', grid.fluid === 'ocean' ? '°C' : 'K')
    .replace(/(?<![A-Za-z])r(?![A-Za-z])/g, grid.vertical.unit)
    .replaceAll('°C', 'degC')
    .replaceAll('°', 'degree')
    .replaceAll('⁻', '-')
    .replaceAll('·', ' ')
    .replace(/[⁰¹²³⁴-⁹]/g, (digit) => String(SUPERSCRIPTS.indexOf(digit)));
  return spelt.replace(/^(?=\/|$)/, '1');
}

/** A name of letters, digits and _ that is not yet taken. It is then added to those taken. */
export function claimName(wanted: string, taken: Set<string>): string {
  const plain = wanted
    .slice(0, 200)
    .replace(/\W/g, '_')
    .replace(/^(?![A-Za-z])/, 'field_');
  let name = plain;
  for (let n = 2; taken.has(name); n++) name = `${plain}_${n}`;
  taken.add(name);
  return name;
}

type Names = Readonly<Record<string, readonly [long: string, standard?: string]>>;

const STATE_NAMES: Readonly<Record<Grid['fluid'], Names>> = {
  ocean: {
    u: ['velocity along x', 'sea_water_x_velocity'],
    v: ['velocity along y', 'sea_water_y_velocity'],
    w: ['upward velocity', 'upward_sea_water_velocity'],
    eta: ['sea surface height', 'sea_surface_height_above_geoid'],
    theta: ['potential temperature', 'sea_water_potential_temperature'],
    salt: ['salinity', 'sea_water_salinity'],
  },
  atmosphere: {
    u: ['wind along x', 'x_wind'],
    v: ['wind along y', 'y_wind'],
    w: ['pressure velocity', 'lagrangian_tendency_of_air_pressure'],
    eta: ['surface pressure anomaly'],
    theta: ['potential temperature', 'air_potential_temperature'],
    salt: ['humidity'],
  },
};

/** The long and standard names of a field of the state. Any other field is described by its own name. */
export function usualNames(name: string, grid: Grid): Names[string] {
  return Object.hasOwn(STATE_NAMES[grid.fluid], name) ? STATE_NAMES[grid.fluid][name] : [name];
}
