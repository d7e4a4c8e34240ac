import { InputError } from '../errors.js';
import { Algebra, factored, ZERO, type Factored } from './algebra.js';
import { neighbourOffsets, type Expr, type Move, type Pointwise } from './expression.js';
import { Graph, type Node, type Offset } from './graph.js';
import { HALO, type Axis } from './position.js';
import type { Source } from './source.js';

/** Levels, first to last inclusive, that all see the same neighbours. */
export type Band = readonly [first: number, last: number];

const reaches = new WeakMap<Expr, Band>();

/** The smallest and largest offset in k at which an expression loads. */
function verticalReach(expr: Expr): Band {
  let reach = reaches.get(expr);
  if (!reach) {
    const { operation, args } = expr;
    const inner = args.map(verticalReach);
    const [low, high] = [Math.min(0, ...inner.map((band) => band[0])), Math.max(0, ...inner.map((band) => band[1]))];
    const [behind, ahead] = 'axis' in operation && operation.axis === 'z' ? neighbourOffsets('z', args[0]) : [0, 0];
    reach = [low + (operation.kind === 'behind' ? 0 : ahead), high + (operation.kind === 'ahead' ? 0 : behind)];
    reaches.set(expr, reach);
  }
  return reach;
}

/** Each level from which a stencil reaches past the top or bottom is compiled on its own, with those loads as zeros. */
export function levelBands(exprs: readonly Expr[], nr: number, splitFirst: boolean): Band[] {
  const reach = exprs.map(verticalReach);
  const top = Math.min(nr, Math.max(Number(splitFirst), ...reach.map(([low]) => -low)));
  const bottom = Math.max(top, nr - Math.max(0, ...reach.map(([, high]) => high)));
  const singles = (from: number, to: number): Band[] =>
    Array.from({ length: to - from }, (_, n) => [from + n, from + n]);
  return [...singles(0, top), ...(bottom > top ? [[top, bottom - 1] as const] : []), ...singles(bottom, nr)];
}

/** Turns expressions into machine operations for one band of levels, by pushing every shift down to the loads. */
export class Lowering {
  readonly graph = new Graph();
  private readonly algebra = new Algebra(this.graph);
  private readonly known = new Map<Expr, Map<number, Factored>>();

  constructor(
    private readonly band: Band,
    private readonly nr: number,
    /** Sources that are known to hold 1. */
    private readonly ones?: ReadonlySet<Source>,
  ) {}

  node(expr: Expr): Node {
    return this.algebra.node(this.at(expr, [0, 0, 0]));
  }

  private at(expr: Expr, offset: Offset): Factored {
    let byOffset = this.known.get(expr);
    if (!byOffset) this.known.set(expr, (byOffset = new Map()));
    const key = offset[0] + 256 * (offset[1] + 256 * offset[2]);
    let value = byOffset.get(key);
    if (!value) byOffset.set(key, (value = this.lower(expr, offset)));
    return value;
  }

  private lower({ operation, args }: Expr, offset: Offset): Factored {
    if (operation.kind === 'number') return { scale: operation.value };
    if (operation.kind === 'load') return this.load(operation.source, offset);
    if (operation.kind === 'named') return this.at(args[0], offset);
    if ('axis' in operation) return this.move(operation.kind, operation.axis, args[0], offset);
    if (operation.kind === 'mul') return this.product(args, offset);
    return this.pointwise(
      operation.kind,
      args.map((arg) => this.at(arg, offset)),
    );
  }

  /** Stops at a zero factor, so that the rest is never even looked at. */
  private product(factors: readonly Expr[], offset: Offset): Factored {
    let product: Factored = { scale: 1 };
    for (const factor of factors) if (product.scale !== 0) product = this.algebra.mul(product, this.at(factor, offset));
    return product;
  }

  private pointwise(kind: Exclude<Pointwise, 'mul'>, values: Factored[]): Factored {
    const { algebra } = this;
    switch (kind) {
      case 'add':
        return values.reduce((a, b) => algebra.add(a, b), ZERO);
      case 'sub':
        return algebra.add(values[0], algebra.scaled(values[1], -1));
      case 'min':
      case 'max':
        return values.reduce((a, b) => algebra.extreme(kind, a, b));
      case 'ifPositive':
        return algebra.ifPositive(values[0], values[1], values[2]);
      default:
        return algebra[kind](values[0]);
    }
  }

  private move(kind: Move, axis: Axis, arg: Expr, [di, dj, dk]: Offset): Factored {
    const [behind, ahead] = neighbourOffsets(axis, arg);
    const side = (n: number): Factored =>
      this.at(arg, axis === 'x' ? [di + n, dj, dk] : axis === 'y' ? [di, dj + n, dk] : [di, dj, dk + n]);
    const { algebra } = this;
    if (kind === 'avg') return algebra.scaled(algebra.add(side(behind), side(ahead)), 0.5);
    if (kind === 'diff') return algebra.add(side(ahead), algebra.scaled(side(behind), -1));
    return side(kind === 'ahead' ? ahead : behind);
  }

  private load(source: Source, [di, dj, dk]: Offset): Factored {
    if (Math.max(Math.abs(di), Math.abs(dj)) > HALO) {
      throw new InputError(
        `A stencil reads ${source.symbol} ${Math.max(Math.abs(di), Math.abs(dj))} cells away; the limit is ${HALO}.`,
      );
    }
    const storage = source.storage();
    const [first, last] = [this.band[0] + dk, this.band[1] + dk];
    if (this.ones?.has(source))
      return storage.shape === 'volume' && (first < 0 || last >= this.nr) ? ZERO : { scale: 1 };
    switch (storage.shape) {
      case 'uniform':
        return { scale: storage.value };
      case 'scalar':
        return factored(this.graph.load(source, [0, 0, 0], false));
      case 'rows':
        return factored(this.graph.load(source, [0, dj, 0], false));
      case 'plane':
        return factored(this.graph.load(source, [di, dj, 0], true));
      case 'levels': {
        if (first < 0 || last >= storage.values.length) return ZERO;
        const uniform = storage.values.subarray(first, last + 1).every((value) => value === storage.values[first]);
        return uniform ? { scale: storage.values[first] } : factored(this.graph.load(source, [0, 0, dk], false));
      }
      default:
        return first < 0 || last >= this.nr ? ZERO : factored(this.graph.load(source, [di, dj, dk], true));
    }
  }
}
