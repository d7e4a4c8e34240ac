import { checkNames, checkNumber, NON_NEGATIVE, wholeNumber } from '../checks.js';

export interface NoiseOptions {
  /** A whole number. The same seed gives the same noise. */
  readonly seed: number;
  /** Values are spread evenly between -amplitude and amplitude. Default 1. */
  readonly amplitude?: number;
}

const bits = new DataView(new ArrayBuffer(32));

/** MurmurHash3's finalizer: each bit of the input changes about half of the output's. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/**
 * White noise as a function of position. It is a hash of the seed and the coordinates in integer arithmetic, so it
 * has the same value on every machine and in any order of evaluation.
 */
export function noise(options: NoiseOptions): (x: number, y?: number, z?: number) => number {
  checkNames('The argument of noise', options, ['seed', 'amplitude']);
  const seed = checkNumber('The seed of noise', options.seed, wholeNumber(0));
  const amplitude = checkNumber('amplitude', options.amplitude ?? 1, NON_NEGATIVE);
  return (x, y = 0, z = 0) => {
    // -0 and NaN count as 0, since their bits differ.
    [seed, x, y, z].forEach((value, n) => bits.setFloat64(8 * n, value || 0));
    let hash = 0;
    for (let offset = 0; offset < 32; offset += 4) hash = scramble((hash + 0x9e3779b9) ^ bits.getInt32(offset));
    return (amplitude * (hash + 0.5)) / 2 ** 31;
  };
}
