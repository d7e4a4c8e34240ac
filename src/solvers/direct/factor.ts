import type { Machine } from '../../stencil/machine.js';
import { compile, reserveNumbers, reserveWords, type Compiled } from '../routine.js';
import { elimination, packing, unpacking } from './dense.js';
import type { Dissection } from './dissection.js';
import { findFronts, pairsIn, triangleSize, type Fronts } from './fronts.js';
import { LINKS, type Network } from './network.js';
import { PanelStore } from './panel-store.js';
import { backSubstitution, forwardSubstitution, gathering, nextWidth, widthsFor } from './panels.js';

const NEIGHBOURS = LINKS - 1;

type Routines = Compiled<`eliminate${number}` | 'pack' | 'unpack' | 'forward' | 'back' | 'gather'>;

function compileRoutines(machine: Machine, widths: readonly number[]): Routines {
  return compile(machine, {
    ...Object.fromEntries(widths.map((width) => [`eliminate${width}`, elimination(width)])),
    pack: packing(),
    unpack: unpacking(),
    forward: forwardSubstitution(widths),
    back: backSubstitution(widths),
    gather: gathering(),
  });
}

/** A multifrontal Cholesky factor. */
export class Factor {
  /** One value for each node, and last the ground's. */
  readonly vector: Float64Array;
  readonly routines: Routines;
  private readonly panels: PanelStore;

  constructor(
    private readonly machine: Machine,
    network: Network,
    dissection: Dissection,
  ) {
    const { independent } = dissection;
    const fronts = findFronts(network, dissection);
    this.vector = reserveNumbers(machine, network.ground + 1);
    this.panels = new PanelStore(machine, independent + fronts.panels, LINKS * independent + fronts.numbers);
    this.routines = compileRoutines(machine, widthsFor(network.ground));
    this.eliminateIndependent(network);
    this.eliminateFronts(network, dissection, fronts);
  }

  /** Replaces b in the vector by x. In a basin without mass, the last node gets 0. */
  solve(): void {
    const { vector, routines } = this;
    const { byteOffset, byteLength } = this.panels.headers;
    routines.forward(byteOffset, byteOffset + byteLength, vector.byteOffset);
    vector[vector.length - 1] = 0;
    routines.back(byteOffset, byteOffset + byteLength, vector.byteOffset + vector.byteLength - 8);
  }

  private eliminateIndependent({ ends, weights, inverses }: Network): void {
    const [{ panels }, vector, count] = [this, this.vector.byteOffset, inverses.length];
    const places = reserveWords(this.machine, NEIGHBOURS * count);
    for (let node = 0; node < count; node++) {
      panels.numbers[panels.next] = inverses[node];
      for (let n = 0; n < NEIGHBOURS; n++) {
        places[NEIGHBOURS * node + n] = vector + 8 * ends[LINKS * node + n];
        panels.numbers[panels.next + 1 + n] = inverses[node] * weights[LINKS * node + n];
      }
      panels.add(1, places.byteOffset + 4 * NEIGHBOURS * node, NEIGHBOURS / 2);
    }
  }

  private eliminateFronts(network: Network, { sizes, children }: Dissection, fronts: Fronts): void {
    const [{ machine, panels }, { found }, { rows, starts, largest, stack }] = [this, network, fronts];
    const places = reserveWords(machine, rows.length);
    const offsets = reserveWords(machine, largest);
    const matrix = reserveNumbers(machine, largest * (largest + 1));
    const { pack, unpack } = this.routines;
    const widths = widthsFor(network.ground);
    const eliminate = new Map(widths.map((width) => [width, this.routines[`eliminate${width}`]]));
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
      for (let done = 0, width; done < own; done += width) {
        width = nextWidth(widths, own - done);
        const panel = panels.numbers.byteOffset + 8 * panels.next;
        eliminate.get(width)!(corner + 8 * done * (pitch + 1), 8 * pitch, 8 * (size - done), panel);
        panels.add(width, places.byteOffset + 4 * (start + done + width), pairsIn(size - done - width));
      }
      pack(corner + 8 * own * (pitch + 1), 8 * pitch, 8 * (size - own), top);
      top += 8 * triangleSize(size - own);
      waiting.push(front);
    }
  }
}
