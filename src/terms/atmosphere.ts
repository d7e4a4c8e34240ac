import { checkNames } from '../checks.js';
import { InputError } from '../errors.js';
import { verticalGrid, type VerticalGrid } from '../grid/vertical.js';

export interface Air {
  /** Specific heat at constant pressure, in J/kg/K. */
  readonly heatCapacity: number;
  /** R / c_p. */
  readonly kappa: number;
  /** The pressure at which potential temperature equals temperature, in Pa. */
  readonly referencePressure: number;
}

export const DRY_AIR: Air = { heatCapacity: 1004, kappa: 2 / 7, referencePressure: 1e5 };
export const STANDARD_GRAVITY = 9.81;

/** The Exner function, Pi = c_p (p / p_0)^kappa. Hydrostatic balance is d(phi) = -theta d(Pi). */
export function exner(air: Air, pressure: number): number {
  return air.heatCapacity * (pressure / air.referencePressure) ** air.kappa;
}

/**
 * The weights with which each level's buoyancy enters the hydrostatic integral of d(phi) = b d(coordinate):
 * `before` its centre, coming from the surface, and `after` it. Two neighbours share the span between their centres.
 */
export function halfSpans(
  { nr, rF, rC }: VerticalGrid,
  coordinate: (r: number) => number,
): Record<'before' | 'after', Float64Array> {
  const span = (from: number, to: number): number => coordinate(from) - coordinate(to);
  return {
    before: rC.map((r, k) => (k === 0 ? span(rF[0], r) : span(rC[k - 1], r) / 2)),
    after: rC.map((r, k) => (k === nr - 1 ? span(r, rF[nr]) : span(r, rC[k + 1]) / 2)),
  };
}

/** Pressure at a height in the resting atmosphere with the given potential temperatures: linear between half levels. */
export function restingPressure(
  vertical: VerticalGrid,
  theta: ArrayLike<number>,
  air: Air,
  gravity: number,
): (height: number) => number {
  const { before, after } = halfSpans(vertical, (pressure) => exner(air, pressure));
  const [heights, pressures] = [[0], [vertical.rF[0]]];
  for (let k = 0; k < vertical.nr; k++) {
    const centre = heights[2 * k] + (before[k] * theta[k]) / gravity;
    heights.push(centre, centre + (after[k] * theta[k]) / gravity);
    pressures.push(vertical.rC[k], vertical.rF[k + 1]);
  }
  return (height) => {
    const n = Math.max(
      0,
      heights.findLastIndex((h, index) => h <= height && index < heights.length - 1),
    );
    return pressures[n] + ((pressures[n + 1] - pressures[n]) * (height - heights[n])) / (heights[n + 1] - heights[n]);
  };
}

/**
 * Turns the height of a mountain in m into the `groundPressure` of a grid, for dry air at rest with levels of
 * thickness `dp` and potential temperature `theta`.
 */
export function pressureAtHeight(options: {
  readonly dp: ArrayLike<number>;
  readonly theta: ArrayLike<number>;
}): (height: number) => number {
  checkNames('pressureAtHeight', options, ['dp', 'theta']);
  const { dp, theta } = options;
  if (!dp?.length || theta?.length !== dp.length) {
    throw new InputError('pressureAtHeight needs dp and theta as arrays with one value for each level.');
  }
  const vertical = verticalGrid({ coordinate: 'pressure', thickness: Float64Array.from(dp), top: 0 });
  return restingPressure(vertical, theta, DRY_AIR, STANDARD_GRAVITY);
}
