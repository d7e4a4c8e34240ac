import type { Source } from './source.js';

export type Instruction =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'min'
  | 'max'
  | 'abs'
  | 'sqrt'
  /** Comparisons with 0, which give a mask of bits for `and` and `select`. */
  | 'isPositive'
  | 'isNonZero'
  | 'and'
  | 'select';

export type Offset = readonly [di: number, dj: number, dk: number];

/** One machine operation on a vector of neighbouring cells. */
export type Node = {
  readonly id: number;
  readonly args: readonly Node[];
  /** False for a value that is the same all along a row, and is computed once for it. */
  readonly variesInX: boolean;
} & (
  | { readonly op: 'number'; readonly value: number }
  | { readonly op: 'load'; readonly source: Source; readonly offset: Offset }
  | { readonly op: Instruction }
);

const COMMUTATIVE: ReadonlySet<Instruction> = new Set(['add', 'mul']);

/** Makes nodes, each only once: equal subexpressions are one node. */
export class Graph {
  private readonly nodes = new Map<string, Node>();
  private readonly sources = new Map<Source, number>();

  number(value: number): Node {
    return this.intern(`${value}`, (id) => ({ id, op: 'number', value, args: [], variesInX: false }));
  }

  load(source: Source, offset: Offset, variesInX: boolean): Node {
    if (!this.sources.has(source)) this.sources.set(source, this.sources.size);
    const key = `@${this.sources.get(source)} ${offset[0]} ${offset[1]} ${offset[2]}`;
    return this.intern(key, (id) => ({ id, op: 'load', source, offset, args: [], variesInX }));
  }

  apply(op: Instruction, ...args: Node[]): Node {
    if (COMMUTATIVE.has(op) && args[0].id > args[1].id) args.reverse();
    const key = `${op} ${args[0].id} ${args[1]?.id} ${args[2]?.id}`;
    return this.intern(key, (id) => ({ id, op, args, variesInX: args.some((arg) => arg.variesInX) }));
  }

  /** In an order in which each node follows its arguments. */
  all(): IterableIterator<Node> {
    return this.nodes.values();
  }

  private intern(key: string, make: (id: number) => Node): Node {
    let node = this.nodes.get(key);
    if (!node) this.nodes.set(key, (node = make(this.nodes.size)));
    return node;
  }
}
