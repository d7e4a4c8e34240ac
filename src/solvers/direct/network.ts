import type { Plane } from '../operator.js';
import type { Dissection } from './dissection.js';

/** A node's links: west, south, east, north, ground. A solve takes them in pairs, and west may be east, or south north. */
export const LINKS = 5;

/**
 * A piece of the operator as a network of conductances, with nodes numbered in the order of elimination. Mass is a link to
 * one last node, the ground, whose value is 0. Eliminating node p joins its neighbours by w_ip w_jp / sum(w_p),
 * so nothing is ever subtracted: every entry of the factor is accurate, and a null space gives a pivot of exactly 0.
 */
export class Network {
  /** So many nodes are to be eliminated. Those of the rim follow, with no links but to these, and then the ground. */
  readonly own: number;
  readonly ground: number;
  readonly ends: Int32Array;
  readonly weights: Float64Array;
  /** 1 / sum(w_p) for the independent nodes. */
  readonly inverses: Float64Array;
  /** What `collect` found. */
  readonly found = { ends: new Int32Array(LINKS * LINKS), weights: new Float64Array(LINKS * LINKS) };

  /** `rim` lists columns. `nodes` is scratch space, with a place for every column. */
  constructor(
    { nx, ny, mass, west, south }: Plane,
    { order, independent }: Dissection,
    rim: Int32Array,
    nodes: Int32Array,
  ) {
    const own = (this.own = order.length);
    const ground = (this.ground = own + rim.length);
    const ends = (this.ends = new Int32Array(LINKS * ground).fill(ground));
    const weights = (this.weights = new Float64Array(LINKS * ground));
    this.inverses = new Float64Array(independent);
    nodes.fill(ground);
    for (let node = 0; node < ground; node++) nodes[node < own ? order[node] : rim[node - own]] = node;
    const join = (a: number, b: number, side: number, weight: number): void => {
      if (weight === 0 || b === ground || (a >= own && b >= own)) return;
      ends[LINKS * a + side] = b;
      ends[LINKS * b + side + 2] = a;
      weights[LINKS * a + side] = weights[LINKS * b + side + 2] = weight;
    };
    for (let node = 0; node < ground; node++) {
      const at = node < own ? order[node] : rim[node - own];
      join(node, nodes[at % nx === 0 ? at + nx - 1 : at - 1], 0, west[at]);
      join(node, nodes[at < nx ? at + nx * (ny - 1) : at - nx], 1, south[at]);
      if (node < own) weights[LINKS * node + 4] = mass[at];
    }
    for (let node = 0; node < independent; node++) {
      let total = 0;
      for (let link = LINKS * node; link < LINKS * (node + 1); link++) total += weights[link];
      this.inverses[node] = total > 0 ? 1 / total : 0;
    }
  }

  /** Finds a node's links to later ones once the independent nodes are gone, and returns their number. */
  collect(node: number): number {
    const { ends, weights, inverses, found } = this;
    let count = 0;
    for (let link = LINKS * node; link < LINKS * (node + 1); link++) {
      const end = ends[link];
      if (end > node) {
        found.ends[count] = end;
        found.weights[count++] = weights[link];
      } else if (end < inverses.length) {
        for (let onward = LINKS * end; onward < LINKS * (end + 1); onward++) {
          if (ends[onward] <= node) continue;
          found.ends[count] = ends[onward];
          found.weights[count++] = weights[link] * inverses[end] * weights[onward];
        }
      }
    }
    return count;
  }
}
