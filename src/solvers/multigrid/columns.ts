import { withRoom } from '../routine.js';

/**
 * How a column lies in memory. It is folded in the middle: vector n holds level n and the n-th level from the bottom,
 * so that one SIMD sweep eliminates from both ends at once. An odd number of levels gets a dry one below.
 */
export class ColumnLayout {
  /** Numbers in a column. */
  readonly length: number;
  /** Numbers in the factor of a column's tridiagonal block. */
  readonly factorLength: number;

  constructor(readonly levels: number) {
    this.length = levels === 1 ? 1 : levels + (levels % 2);
    this.factorLength = levels === 1 ? 1 : 2 * this.length;
  }

  placeOf(level: number): number {
    return 2 * level < this.length ? 2 * level : 2 * (this.length - 1 - level) + 1;
  }

  /**
   * For each vector: the inverse pivots d, then the multipliers l. The sweep inward is y' = b + l y, the one outward
   * is x = d y + l x', and in the middle x = d y + l swap(y). A pivot is built from positive terms only, so it is
   * exactly 0 in a null space.
   * @param excess what each row's diagonal has beyond its vertical couplings. It is overwritten.
   * @param vertical the coupling of each level to the one above.
   */
  factor(excess: Float64Array, vertical: Float64Array, factor: Float64Array): void {
    const invert = (value: number): number => (value > 0 ? 1 / value : 0);
    if (this.length === 1) return void (factor[0] = invert(excess[0]));
    const middle = this.length - 2;
    for (let n = 0; n < middle; n++) {
      const lane = n & 1;
      const inward = vertical[lane ? n : n + 2];
      const inverse = invert(excess[n] + inward);
      factor[2 * n - lane] = inverse;
      factor[2 * n - lane + 2] = inward * inverse;
      excess[n + 2] += inward * inverse * excess[n];
    }
    const link = vertical[middle + 1];
    for (let lane = 0; lane < 2; lane++) {
      const other = excess[middle + 1 - lane];
      const multiplier = link * invert(other + link);
      const inverse = invert(excess[middle + lane] + multiplier * other);
      factor[2 * middle + lane] = inverse;
      factor[2 * middle + lane + 2] = multiplier * inverse;
    }
    // In a null space the lower of the two middle levels is held at 0.
    if (factor[2 * middle] === 0) factor[2 * middle] = invert(link);
  }
}

const MEMORY_SLOTS = 4096;

/** Columns of coefficients. Equal ones are stored once, so on a regular grid all of them stay in the cache. */
export class Profiles {
  /** For each node or edge of this rank, where its profile starts in `values`. */
  readonly starts: Int32Array;
  /** The next profile is written here. */
  readonly draft: Float64Array;
  values: Float64Array;
  used = 0;
  private readonly bits: Int32Array;
  private readonly recent = new Int32Array(MEMORY_SLOTS).fill(-1);

  constructor(
    count: number,
    readonly length: number,
  ) {
    this.starts = new Int32Array(count);
    this.draft = new Float64Array(length);
    this.bits = new Int32Array(this.draft.buffer);
    this.values = new Float64Array(16 * length);
  }

  /** Makes the draft the profile of a node or edge. */
  keep(index: number): void {
    const { draft, length, bits } = this;
    if (index > 0 && this.used > 0 && this.matches(this.starts[index - 1])) {
      this.starts[index] = this.starts[index - 1];
      return;
    }
    let hash = 0;
    for (let n = 0; n < bits.length; n++) hash = Math.imul(hash ^ (hash >>> 15) ^ bits[n], 0x9e3779b1);
    const slot = (hash >>> 16) % MEMORY_SLOTS;
    if (this.recent[slot] < 0 || !this.matches(this.recent[slot])) {
      this.values = withRoom(this.values, this.used + length);
      for (let n = 0; n < length; n++) this.values[this.used + n] = draft[n];
      this.recent[slot] = this.used;
      this.used += length;
    }
    this.starts[index] = this.recent[slot];
  }

  /** sum += the profile of a node or edge. */
  addTo(sum: Float64Array, index: number, scale = 1): void {
    const { values, length } = this;
    for (let n = 0, at = this.starts[index]; n < length; n++) sum[n] += scale * values[at + n];
  }

  private matches(start: number): boolean {
    const { draft, values, length } = this;
    for (let n = 0; n < length; n++) if (values[start + n] !== draft[n]) return false;
    return true;
  }
}
