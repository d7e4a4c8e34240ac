import type { Machine } from '../../stencil/machine.js';
import { compile, reserveNumbers, reserveWords, type Compiled } from '../routine.js';
import { elimination, packing, unpacking } from './dense.js';
import type { Dissection } from './dissection.js';
import { findFronts, pairsIn, triangleSize, type Fronts } from './fronts.js';
import { LINKS, type Network } from './network.js';
import { backSubstitution, forwardSubstitution, headBytes, HEADER_WORDS, MAX_WIDTH, gathering } from './panels.js';

const NEIGHBOURS = LINKS - 1;

type Routines = Compiled<'one' | 'two' | 'three' | 'four' | 'pack' | 'unpack' | 'forward' | 'back' | 'gather'>;

function compileRoutines(machine: Machine): Routines {
  return compile(machine, {
    one: elimination(1),
    two: elimination(2),
    three: elimination(3),
    four: elimination(4),
    pack: packing(),
    unpack: unpacking(),
    forward: forwardSubstitution(),
    back: backSubstitution(),
    gather: gathering(),
  });
}

/** A multifrontal Cholesky factor. */
export class Factor {
  /** One value for each node, and last the ground's. */
  readonly vector: Float64Array;
  readonly routines: Routines;
  private readonly headers: Uint32Array;
  private readonly numbers: Float64Array;
  /** How much of the headers and of the numbers has been written. */
  private words = 0;
  private bytes = 0;

  constructor(
    private readonly machine: Machine,
    network: Network,
    dissection: Dissection,
  ) {
    const { independent } = dissection;
    const fronts = findFronts(network, dissection);
    this.vector = reserveNumbers(machine, network.ground + 1);
    this.headers = reserveWords(machine, HEADER_WORDS * (independent + fronts.panels));
    this.numbers = reserveNumbers(machine, LINKS * independent + fronts.panelBytes / 8);
    this.routines = compileRoutines(machine);
    this.eliminateIndependent(network);
    this.eliminateFronts(network, dissection, fronts);
  }

  /** Replaces b in the vector by x. In a basin without mass, the last node gets 0. */
  solve(): void {
    const { vector, routines } = this;
    const [first, numbers, ground] = [this.headers.byteOffset, this.numbers.byteOffset, vector.length - 1];
    routines.forward(first, first + 4 * this.words, numbers, vector.byteOffset);
    vector[ground] = 0;
    routines.back(first, first + 4 * this.words, numbers + this.bytes, vector.byteOffset + 8 * ground);
  }

  private addPanel(width: number, rows: number, pairs: number): void {
    this.headers[this.words++] = width;
    this.headers[this.words++] = rows;
    this.headers[this.words++] = rows + 8 * pairs;
    this.bytes += headBytes(width) + 16 * width * pairs;
  }

  private eliminateIndependent({ ends, weights, inverses }: Network): void {
    const [{ numbers }, vector, count] = [this, this.vector.byteOffset, inverses.length];
    const places = reserveWords(this.machine, NEIGHBOURS * count);
    for (let node = 0; node < count; node++) {
      numbers[LINKS * node] = inverses[node];
      for (let n = 0; n < NEIGHBOURS; n++) {
        places[NEIGHBOURS * node + n] = vector + 8 * ends[LINKS * node + n];
        numbers[LINKS * node + 1 + n] = inverses[node] * weights[LINKS * node + n];
      }
      this.addPanel(1, places.byteOffset + 4 * NEIGHBOURS * node, NEIGHBOURS / 2);
    }
  }

  private eliminateFronts(network: Network, { sizes, children }: Dissection, fronts: Fronts): void {
    const [{ machine }, { found }, { rows, starts, largest, stack }] = [this, network, fronts];
    const places = reserveWords(machine, rows.length);
    const offsets = reserveWords(machine, largest);
    const matrix = reserveNumbers(machine, largest * (largest + 1));
    const { pack, unpack, one, two, three, four } = this.routines;
    const eliminate = [one, two, three, four];
    const [vector, corner, list] = [this.vector.byteOffset, matrix.byteOffset, offsets.byteOffset];
    const rowOf = new Int32Array(network.ground + 1);
    const waiting: number[] = [];
    let top = reserveNumbers(machine, stack).byteOffset;
    for (let front = 0; front < sizes.length; front++) {
      const start = starts[front];
      const size = starts[front + 1] - start;
      const own = sizes[front];
      const pitch = size + 1;
      matrix.fill(0, 0, size * pitch);
      for (let row = 0; row < size; row++) {
        rowOf[rows[start + row]] = row;
        places[start + row] = vector + 8 * rows[start + row];
      }
      for (let column = 0; column < own; column++) {
        for (let n = network.collect(rows[start + column]) - 1; n >= 0; n--) {
          matrix[pitch * column + rowOf[found.ends[n]]] += found.weights[n];
        }
      }
      for (let n = 0; n < children[front]; n++) {
        const child = waiting.pop()!;
        let count = 0;
        for (let at = starts[child] + sizes[child]; at < starts[child + 1]; at++)
          offsets[count++] = 8 * rowOf[rows[at]];
        top -= 8 * triangleSize(count);
        unpack(corner, pitch, top, list, list + 4 * count);
      }
      for (let done = 0; done < own; done += MAX_WIDTH) {
        const width = Math.min(MAX_WIDTH, own - done);
        const panel = this.numbers.byteOffset + this.bytes;
        eliminate[width - 1](corner + 8 * done * (pitch + 1), 8 * pitch, 8 * (size - done), panel);
        this.addPanel(width, places.byteOffset + 4 * (start + done + width), pairsIn(size - done - width));
      }
      pack(corner + 8 * own * (pitch + 1), 8 * pitch, 8 * (size - own), top);
      top += 8 * triangleSize(size - own);
      waiting.push(front);
    }
  }
}
