import { InputError } from '../errors.js';
import { Algebra, factored, ZERO, type Factored } from './algebra.js';
import { neighbourOffsets, type Expr, type Move, type Pointwise } from './expression.js';
import { Graph, type Node, type Offset } from './graph.js';
import { HALO, type Axis } from './position.js';
import type { Source } from './source.js';
import { sumOf, Sums, type Sum } from './sums.js';
import type { CellKind } from './terrain.js';

/** Levels, first to last inclusive, that all see the same neighbours. */
export type Band = readonly [first: number, last: number];

/** The kind of cell for which a body is made, and the sources of which that says something. */
export interface Assumption {
  readonly kind: CellKind;
  readonly sources: ReadonlySet<Source>;
}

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

/** The expressions that more than one other needs. */
function sharedParts(roots: readonly Expr[]): Set<Expr> {
  const [seen, shared] = [new Set<Expr>(), new Set<Expr>()];
  const visit = (expr: Expr): void => {
    if (seen.has(expr)) return void shared.add(expr);
    seen.add(expr);
    expr.args.forEach(visit);
  };
  roots.forEach(visit);
  return shared;
}

/** Turns expressions into machine operations for one band of levels, by pushing every shift down to the loads. */
class Lowering {
  private readonly graph = new Graph();
  private readonly algebra = new Algebra(this.graph);
  private readonly sums = new Sums(this.algebra);
  private readonly known = new Map<Expr, Map<number, Sum>>();

  constructor(
    private readonly band: Band,
    private readonly nr: number,
    private readonly shared: ReadonlySet<Expr>,
    private readonly assumed?: Assumption,
  ) {}

  node(expr: Expr): Node {
    return this.algebra.node(this.sums.total(this.at(expr, [0, 0, 0])));
  }

  private at(expr: Expr, offset: Offset): Sum {
    let byOffset = this.known.get(expr);
    if (!byOffset) this.known.set(expr, (byOffset = new Map()));
    const key = offset[0] + 256 * (offset[1] + 256 * offset[2]);
    let value = byOffset.get(key);
    if (!value) {
      value = this.lower(expr, offset);
      // Each user of an open sum would add it up again.
      if (value.length > 1 && this.shared.has(expr)) value = sumOf(this.sums.total(value));
      byOffset.set(key, value);
    }
    return value;
  }

  private lower({ operation, args }: Expr, offset: Offset): Sum {
    if (operation.kind === 'number') return sumOf({ scale: operation.value });
    if (operation.kind === 'load') return sumOf(this.load(operation.source, offset));
    if (operation.kind === 'named') return this.at(args[0], offset);
    if ('axis' in operation) return this.move(operation.kind, operation.axis, args[0], offset);
    if (operation.kind === 'mul') return this.product(args, offset);
    const values = args.map((arg) => this.at(arg, offset));
    const { sums } = this;
    if (operation.kind === 'add') return values.reduce((a, b) => sums.add(a, b), []);
    if (operation.kind === 'sub') return sums.add(values[0], sums.scaled(values[1], -1));
    const totals = values.map((value) => sums.total(value));
    return sumOf(this.nonlinear(operation.kind, totals));
  }

  /** Stops at a zero factor, so that the rest is never even looked at. */
  private product(factors: readonly Expr[], offset: Offset): Sum {
    let product: Sum = [{ scale: 1 }];
    for (const factor of factors) if (product.length > 0) product = this.sums.mul(product, this.at(factor, offset));
    return product;
  }

  private nonlinear(kind: Exclude<Pointwise, 'add' | 'sub' | 'mul'>, values: Factored[]): Factored {
    const { algebra } = this;
    if (kind === 'min' || kind === 'max') return values.reduce((a, b) => algebra.extreme(kind, a, b));
    return kind === 'ifPositive' ? algebra.ifPositive(values[0], values[1], values[2]) : algebra[kind](values[0]);
  }

  private move(kind: Move, axis: Axis, arg: Expr, [di, dj, dk]: Offset): Sum {
    const [behind, ahead] = neighbourOffsets(axis, arg);
    const side = (n: number): Sum =>
      this.at(arg, axis === 'x' ? [di + n, dj, dk] : axis === 'y' ? [di, dj + n, dk] : [di, dj, dk + n]);
    const { sums } = this;
    if (kind === 'avg') return sums.scaled(sums.add(side(behind), side(ahead)), 0.5);
    if (kind === 'diff') return sums.add(side(ahead), sums.scaled(side(behind), -1));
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
    const inside = first >= 0 && last < this.nr;
    if (this.assumed?.sources.has(source)) {
      const { kind } = this.assumed;
      if (kind === 'plain' && (inside || storage.shape !== 'volume')) return { scale: 1 };
      if (kind === 'closed' && di === 0 && dj === 0 && (dk === 0 || storage.shape !== 'volume')) return ZERO;
    }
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
        return inside ? factored(this.graph.load(source, [di, dj, dk], true)) : ZERO;
    }
  }
}

/** The node of each expression, in one graph. */
export function lower(exprs: readonly Expr[], band: Band, nr: number, assumed?: Assumption): Node[] {
  const lowering = new Lowering(band, nr, sharedParts(exprs), assumed);
  return exprs.map((expr) => lowering.node(expr));
}
