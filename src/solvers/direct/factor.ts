import type { Communicator } from '../../stencil/communicator.js';
import type { Machine } from '../../stencil/machine.js';
import type { Plane } from '../operator.js';
import { compile, op, plus, range, reserveNumbers, reserveWords, Routine, times, word } from '../routine.js';
import type { Compiled } from '../routine.js';
import { elimination, packing, unpacking } from './dense.js';
import { dissect, keysOf } from './dissection.js';
import { divide, type Division } from './division.js';
import { Eliminator, type Piece } from './eliminator.js';
import { findFronts } from './fronts.js';
import { Network } from './network.js';
import { backSubstitution, forwardSubstitution, gathering, widthsFor } from './panels.js';

type Routines = Compiled<`eliminate${number}` | 'pack' | 'unpack' | 'forward' | 'back' | 'gather' | 'run'>;

/** The substitutions, by their places among the routines. */
const [FORWARD, BACK] = [0, 1];
/** For each of a rank's parts, the schedule has the start and end of its headers and of its values. */
const ENTRY_WORDS = 4;

/** The job for a team: the substitution that the schedule's last word names, on some parts. */
function substitution({ byteOffset, length }: Uint32Array): Routine {
  return new Routine(3, (f, from, to) => {
    const [first, end] = [from, to].map((part) => plus(byteOffset, times(part, 4 * ENTRY_WORDS)));
    f.for(first, end, 4 * ENTRY_WORDS, (entry) => {
      for (const way of [FORWARD, BACK]) {
        const chosen = op('i32.eq', word(byteOffset, length - 1), way);
        f.if(chosen, () => f.call(way, word(entry, 0), word(entry, 1), word(entry, 2 + way)));
      }
    });
  });
}

function compileRoutines(machine: Machine, widths: readonly number[], schedule: Uint32Array): Routines {
  return compile(machine, {
    forward: forwardSubstitution(widths),
    back: backSubstitution(widths),
    run: substitution(schedule),
    ...Object.fromEntries(widths.map((width) => [`eliminate${width}`, elimination(width)])),
    pack: packing(),
    unpack: unpacking(),
    gather: gathering(),
  });
}

/** Where each length begins if they are laid end to end, and then where the last ends. */
function offsetsOf(lengths: readonly number[]): number[] {
  return lengths.reduce((offsets, length, n) => [...offsets, offsets[n] + length], [0]);
}

/**
 * A Cholesky factor in parts. A rank makes and holds only its own parts, and the border. Each part works on a private
 * copy of its rim, and the copies are added in a fixed order, so it does not matter who works on which.
 */
export class Factor {
  /** The wet columns, part after part and then the border. */
  readonly order: Int32Array;
  /** One value for each of them, and last the ground's. */
  readonly vector: Float64Array;
  readonly routines: Routines;
  /** Each part's rim and ground in turn, and the places in `vector` that they stand for. */
  private readonly rimValues: Float64Array;
  private readonly rimNodes: Int32Array;
  /** Where each part begins in `vector` and in `rimValues`, and where each rank does. */
  private readonly offsets: Record<'vector' | 'rims', number[]>;
  private readonly starts: Record<'parts' | 'vector' | 'rims', number[]>;
  private readonly ownParts: number[];
  private readonly schedule: Uint32Array;
  private readonly borderPanels: readonly [number, number];

  constructor(
    plane: Plane,
    private readonly machine: Machine,
    private readonly communicator: Communicator,
  ) {
    const division = divide(plane);
    const [{ border, parts, rims }, { rank, size }] = [division, communicator];
    const vector = offsetsOf(parts.map((part) => part.size));
    this.offsets = { vector, rims: offsetsOf(rims.map(({ length }) => length + 1)) };
    const firsts = range(size + 1).map((n) => Math.ceil((n * parts.length) / size));
    this.starts = {
      parts: firsts,
      vector: firsts.map((n) => vector[n]),
      rims: firsts.map((n) => this.offsets.rims[n]),
    };
    this.ownParts = range(parts.length).slice(firsts[rank], firsts[rank + 1]);
    const [inParts, ground] = [vector[parts.length], vector[parts.length] + border.order.length];
    this.vector = reserveNumbers(machine, ground + 1);
    this.rimNodes = Int32Array.from(rims.flatMap((rim) => [...rim.map((node) => inParts + node), ground]));
    this.rimValues = reserveNumbers(machine, this.rimNodes.length);
    this.schedule = reserveWords(machine, ENTRY_WORDS * this.ownParts.length + 1);

    const widths = widthsFor(ground);
    const pieces = this.prepare(plane, division, widths);
    this.routines = compileRoutines(machine, widths, this.schedule);
    this.borderPanels = this.eliminate(new Eliminator(machine, this.routines, widths, pieces), pieces);
    for (const { values, dissection } of pieces) values.set(dissection.order);
    communicator.share(this.vector, this.starts.vector);
    this.order = new Int32Array(this.vector.subarray(0, ground));
  }

  /** Replaces b in the vector by x, on every rank. In a basin without mass, the last node gets 0. */
  solve(): void {
    const { vector, rimValues, rimNodes, routines, communicator, starts, borderPanels } = this;
    const ground = vector.length - 1;
    rimValues.fill(0);
    this.substituteParts(FORWARD);
    communicator.share(rimValues, starts.rims);
    for (let n = 0; n < rimNodes.length; n++) vector[rimNodes[n]] += rimValues[n];
    routines.forward(borderPanels[0], borderPanels[1], vector.byteOffset + 8 * starts.vector[communicator.size]);
    vector[ground] = 0;
    routines.back(borderPanels[0], borderPanels[1], vector.byteOffset + 8 * ground);
    for (let n = 0; n < rimNodes.length; n++) rimValues[n] = vector[rimNodes[n]];
    this.substituteParts(BACK);
    communicator.share(vector, starts.vector);
  }

  private substituteParts(way: number): void {
    const { schedule, routines, ownParts, machine } = this;
    schedule[schedule.length - 1] = way;
    if (ownParts.length > 1) machine.team.run(routines, ownParts.length);
    else routines.run(0, ownParts.length, 0);
  }

  /** This rank's parts, and then the border. */
  private prepare(plane: Plane, { border, parts, rims }: Division, widths: readonly number[]): Piece[] {
    const { vector, rimValues, offsets } = this;
    const [keys, scratch] = [keysOf(plane), new Int32Array(plane.nx * plane.ny)];
    const pieces = this.ownParts.map((part): Piece => {
      const inner = dissect(plane, keys, parts[part].columns());
      const rim = rims[part].map((node) => border.order[node]);
      // One more front, which is never eliminated, collects what the part leaves.
      const dissection = { ...inner, sizes: [...inner.sizes, rim.length], children: [...inner.children, 1] };
      const network = new Network(plane, dissection, rim, scratch);
      return {
        network,
        dissection,
        fronts: findFronts(network, dissection, widths),
        values: vector.subarray(offsets.vector[part], offsets.vector[part + 1]),
        rimValues: rimValues.subarray(offsets.rims[part]),
      };
    });
    const network = new Network(plane, border, new Int32Array(), scratch);
    const [fronts, values] = [findFronts(network, border, widths, rims), vector.subarray(offsets.vector.at(-1), -1)];
    return [...pieces, { network, dissection: border, fronts, values, rimValues: vector.subarray(-1) }];
  }

  /** Fills in the schedule, and returns the border's panels. */
  private eliminate(eliminator: Eliminator, pieces: readonly Piece[]): readonly [number, number] {
    const { communicator, starts, ownParts, schedule } = this;
    const triangles = pieces.slice(0, -1).map((piece, n) => {
      const [{ panels, left }, { byteOffset, byteLength }] = [eliminator.eliminate(piece), piece.values];
      schedule.set([...panels, byteOffset, byteOffset + byteLength], ENTRY_WORDS * n);
      return left;
    });
    return eliminator.eliminate(pieces.at(-1)!, (part, triangle) => {
      if (ownParts.includes(part)) triangle.set(triangles[part - ownParts[0]]);
      const fromOwner = starts.parts.map((first) => (first > part ? triangle.length : 0));
      communicator.share(triangle, fromOwner);
    }).panels;
  }
}
