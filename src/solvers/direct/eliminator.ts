import type { Machine } from '../../stencil/machine.js';
import { reserveNumbers, reserveWords, type Compiled } from '../routine.js';
import type { Dissection } from './dissection.js';
import { pairsIn, triangleSize, type Fronts } from './fronts.js';
import { LINKS, type Network } from './network.js';
import { PanelStore } from './panel-store.js';
import { nextWidth } from './panels.js';

const NEIGHBOURS = LINKS - 1;

/** A part or the border, ready to be eliminated. */
export interface Piece {
  readonly network: Network;
  readonly dissection: Dissection;
  readonly fronts: Fronts;
  /** Where a solve keeps the values of its own nodes, and those of its rim and its ground. */
  readonly values: Float64Array;
  readonly rimValues: Float64Array;
}

export interface Eliminated {
  /** The start and end of its panels' headers. */
  readonly panels: readonly [number, number];
  /** The conductances that it leaves among its rim and the ground: a packed triangle. */
  readonly left: Float64Array;
}

function addressing({ network: { own }, values, rimValues }: Piece): (node: number) => number {
  const [first, rim] = [values.byteOffset, rimValues.byteOffset - 8 * own];
  return (node) => (node < own ? first : rim) + 8 * node;
}

function leftBy({ network }: Piece): number {
  return triangleSize(network.ground - network.own + 1);
}

/** The multifrontal elimination of one piece after another, in the same scratch space. */
export class Eliminator {
  private readonly panels: PanelStore;
  private readonly offsets: Uint32Array;
  private readonly matrix: Float64Array;
  /** The top of the stack of triangles that wait for their parents. What a piece leaves stays on it. */
  private top: number;

  constructor(
    private readonly machine: Machine,
    private readonly routines: Compiled<`eliminate${number}` | 'pack' | 'unpack'>,
    private readonly widths: readonly number[],
    pieces: readonly Piece[],
  ) {
    const total = (of: (piece: Piece) => number): number => pieces.reduce((sum, piece) => sum + of(piece), 0);
    const most = (name: 'largest' | 'stack'): number => Math.max(...pieces.map(({ fronts }) => fronts[name]));
    this.panels = new PanelStore(
      machine,
      total(({ dissection, fronts }) => dissection.independent + fronts.panels),
      total(({ dissection, fronts }) => LINKS * dissection.independent + fronts.numbers),
    );
    this.offsets = reserveWords(machine, most('largest'));
    this.matrix = reserveNumbers(machine, most('largest') * (most('largest') + 1));
    this.top = reserveNumbers(machine, total(leftBy) + most('stack')).byteOffset;
  }

  /** If the leaves stand for parts, `fetch` fills in what each of them has left. */
  eliminate(piece: Piece, fetch?: (leaf: number, triangle: Float64Array) => void): Eliminated {
    const [first, bottom] = [this.panels.end, this.top];
    this.eliminateIndependent(piece);
    this.eliminateFronts(piece, fetch);
    return { panels: [first, this.panels.end], left: this.machine.view(bottom, leftBy(piece)) };
  }

  private eliminateIndependent(piece: Piece): void {
    const [{ panels }, { ends, weights, inverses }, addressOf] = [this, piece.network, addressing(piece)];
    const places = reserveWords(this.machine, NEIGHBOURS * inverses.length);
    const list = places.byteOffset;
    for (let node = 0; node < inverses.length; node++) {
      panels.numbers[panels.next] = inverses[node];
      for (let n = 0; n < NEIGHBOURS; n++) {
        places[NEIGHBOURS * node + n] = addressOf(ends[LINKS * node + n]);
        panels.numbers[panels.next + 1 + n] = inverses[node] * weights[LINKS * node + n];
      }
      panels.add(1, list + 4 * NEIGHBOURS * node, NEIGHBOURS / 2);
    }
  }

  private eliminateFronts(piece: Piece, fetch?: (leaf: number, triangle: Float64Array) => void): void {
    const { machine, panels, offsets, matrix, widths, routines } = this;
    const { network, dissection, fronts } = piece;
    const [{ found }, { sizes, children }, { rows, starts }] = [network, dissection, fronts];
    const [places, addressOf] = [reserveWords(machine, rows.length), addressing(piece)];
    const eliminate = new Map(widths.map((width) => [width, routines[`eliminate${width}`]]));
    const [corner, list] = [matrix.byteOffset, offsets.byteOffset];
    const [firstPlace, firstNumber] = [places.byteOffset, panels.numbers.byteOffset];
    const rowOf = new Int32Array(network.ground + 1);
    const waiting: number[] = [];
    let { top } = this;
    for (let front = 0, leaf = 0; front < sizes.length; waiting.push(front++)) {
      const start = starts[front];
      const size = starts[front + 1] - start;
      if (fetch && children[front] === 0) {
        fetch(leaf++, machine.view(top, triangleSize(size)));
        top += 8 * triangleSize(size);
        continue;
      }
      const pitch = size + 1;
      matrix.fill(0, 0, size * pitch);
      for (let row = 0; row < size; row++) {
        rowOf[rows[start + row]] = row;
        places[start + row] = addressOf(rows[start + row]);
      }
      for (let column = 0; column < sizes[front]; column++) {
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
        routines.unpack(corner, pitch, top, list, list + 4 * count);
      }
      const own = rows[start] < network.own ? sizes[front] : 0;
      for (let done = 0, width; done < own; done += width) {
        width = nextWidth(widths, own - done);
        const panel = firstNumber + 8 * panels.next;
        eliminate.get(width)!(corner + 8 * done * (pitch + 1), 8 * pitch, 8 * (size - done), panel);
        panels.add(width, firstPlace + 4 * (start + done + width), pairsIn(size - done - width));
      }
      routines.pack(corner + 8 * own * (pitch + 1), 8 * pitch, 8 * (size - own), top);
      top += 8 * triangleSize(size - own);
    }
    this.top = top;
  }
}
