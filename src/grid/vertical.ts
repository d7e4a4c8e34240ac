import { checkNumber, POSITIVE } from '../checks.js';
import { InputError } from '../errors.js';

/**
 * The vertical coordinate r is height in the ocean and pressure in the atmosphere. It falls as the level index
 * grows, so level 0 lies at the moving surface in both: the sea surface, or the ground.
 */
export interface VerticalDefinition {
  readonly coordinate: 'height' | 'pressure';
  /** Thickness of each level (delR). Alone, it puts centres midway between interfaces. */
  readonly thickness?: Float64Array;
  /** The nr + 1 distances from the surface through each centre to the far end (delRc). Alone, it centres the interfaces. */
  readonly centreSpacing?: Float64Array;
  /** r at the upper end: sea level in m, or the pressure at the top of the atmosphere in Pa. */
  readonly top: number;
}

export interface VerticalGrid {
  readonly coordinate: 'height' | 'pressure';
  readonly unit: 'm' | 'Pa';
  readonly nr: number;
  /** Thickness of the nr levels. */
  readonly drF: Float64Array;
  /** Distance between centres across the nr + 1 interfaces. */
  readonly drC: Float64Array;
  /** r at the nr + 1 interfaces. */
  readonly rF: Float64Array;
  /** r at the nr centres. */
  readonly rC: Float64Array;
}

function thicknessBetween(drC: Float64Array): Float64Array {
  const nr = drC.length - 1;
  const share = (k: number): number => (k === 0 || k === nr ? drC[k] : drC[k] / 2);
  return Float64Array.from({ length: nr }, (_, k) => share(k) + share(k + 1));
}

function spacingBetween(drF: Float64Array): Float64Array {
  return Float64Array.from({ length: drF.length + 1 }, (_, k) => ((drF[k - 1] ?? 0) + (drF[k] ?? 0)) / 2);
}

export function verticalGrid({ coordinate, thickness, centreSpacing, top }: VerticalDefinition): VerticalGrid {
  thickness?.forEach((value, k) => checkNumber(`The thickness of level ${k}`, value, POSITIVE));
  centreSpacing?.forEach((value, k) => checkNumber(`Centre spacing ${k}`, value, POSITIVE));
  const drF = thickness ?? (centreSpacing && centreSpacing.length > 1 ? thicknessBetween(centreSpacing) : undefined);
  if (!drF?.length) throw new InputError('A grid needs at least one level.');
  const nr = drF.length;
  const drC = centreSpacing ?? spacingBetween(drF);
  if (drC.length !== nr + 1) {
    throw new InputError(`${nr} levels need ${nr + 1} centre spacings; found ${drC.length}.`);
  }
  const rF = new Float64Array(nr + 1);
  const rC = new Float64Array(nr);
  if (coordinate === 'height') {
    rF[0] = top;
    for (let k = 0; k < nr; k++) [rF[k + 1], rC[k]] = [rF[k] - drF[k], (rC[k - 1] ?? top) - drC[k]];
  } else {
    rF[nr] = top;
    for (let k = nr - 1; k >= 0; k--) [rF[k], rC[k]] = [rF[k + 1] + drF[k], (rC[k + 1] ?? top) + drC[k + 1]];
  }
  const stray = rC.findIndex((r, k) => !(r < rF[k] && r > rF[k + 1]));
  if (stray >= 0) throw new InputError(`The centre spacings put the centre of level ${stray} outside that level.`);
  return { coordinate, unit: coordinate === 'height' ? 'm' : 'Pa', nr, drF, drC, rF, rC };
}
