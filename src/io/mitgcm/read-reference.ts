// The resting fluid, which both the grid (for mountains) and the parameters need.
import { POSITIVE } from '../../checks.js';
import type { VerticalGrid } from '../../grid/vertical.js';
import { DRY_AIR, type Air } from '../../terms/atmosphere.js';
import type { Settings } from './namelist/settings.js';
import type { Source } from './source.js';

export function readAir(data: Settings): Air {
  const heatCapacity = data.number('atm_Cp', POSITIVE) ?? DRY_AIR.heatCapacity;
  const gasConstant = data.number('atm_Rd', POSITIVE);
  return {
    heatCapacity,
    kappa: gasConstant === undefined ? DRY_AIR.kappa : gasConstant / heatCapacity,
    referencePressure: data.number('atm_Po', POSITIVE) ?? DRY_AIR.referencePressure,
  };
}

/** A level without a value takes that of the level before it. */
export function readReference(source: Source, name: 'tRef' | 'sRef', { nr, coordinate }: VerticalGrid): Float64Array {
  const { data } = source;
  const fromFile = source.values(`${name}File`, { nx: nr, ny: 1, levels: 1 });
  if (fromFile) data.oneOf(name, `${name}File`);
  const ocean = coordinate === 'height';
  let last = name === 'tRef' ? (data.number('thetaConst') ?? (ocean ? 20 : 300)) : ocean ? 30 : 0;
  const given = source.list(name, nr);
  return fromFile ?? Float64Array.from({ length: nr }, (_, k) => (last = given[k] ?? last));
}
