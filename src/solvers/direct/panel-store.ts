import type { Machine } from '../../stencil/machine.js';
import { reserveNumbers, reserveWords } from '../routine.js';
import { HEADER_WORDS, panelLength } from './panels.js';

const SLOTS = 2 ** 14;
/** Longer panels lie near the top of the tree, and seldom repeat. */
const LONGEST_SHARED = 4096;
/** A factor with fewer numbers stays in the cache as it is. */
const CACHED = 100_000;

/**
 * The panels of a factor. On a regular grid, parts of the same shape give the same numbers. They are stored once,
 * which matters because a large solve is limited by the speed of memory.
 */
export class PanelStore {
  private readonly headers: Uint32Array;
  readonly numbers: Float64Array;
  /** Where in `numbers` the next panel is to be written. */
  next = 0;
  private words = 0;
  private readonly recent = new Int32Array(SLOTS);
  private readonly digest = new Float64Array(1);
  private readonly digestBits = new Int32Array(this.digest.buffer);

  constructor(machine: Machine, panels: number, numbers: number) {
    this.headers = reserveWords(machine, HEADER_WORDS * panels);
    this.numbers = reserveNumbers(machine, numbers);
  }

  /** The address of the next panel's header. */
  get end(): number {
    return this.headers.byteOffset + 4 * this.words;
  }

  /** Takes the panel that has been written at `next`. `rows` is the address of the list of its rows. */
  add(width: number, rows: number, pairs: number): void {
    const length = panelLength(width, pairs);
    const start = length > LONGEST_SHARED || this.numbers.length < CACHED ? this.next : this.twin(length);
    if (start === this.next) this.next += length;
    this.headers[this.words++] = width;
    this.headers[this.words++] = rows;
    this.headers[this.words++] = rows + 8 * pairs;
    this.headers[this.words++] = this.numbers.byteOffset + 8 * start;
  }

  /** The start of an earlier copy of the new panel, or else its own. */
  private twin(length: number): number {
    const { numbers, next, recent, digest, digestBits } = this;
    let sum = 0;
    for (let n = 0; n < length; n++) sum += numbers[next + n] * (n + 1);
    digest[0] = sum;
    const slot = (Math.imul(digestBits[0] ^ digestBits[1], 0x9e3779b1) >>> 16) % SLOTS;
    const start = recent[slot];
    let same = 0;
    while (same < length && numbers[start + same] === numbers[next + same]) same++;
    return same === length && start + length <= next ? start : (recent[slot] = next);
  }
}
