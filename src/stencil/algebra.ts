import type { Graph, Node } from './graph.js';

/**
 * A value as scale * row * cell: a number, a factor that is constant along a row, and one that is not. A missing
 * factor is 1. Keeping them apart lets the halves of averages and the metric of a regular grid gather into one
 * coefficient outside the inner loop.
 */
export interface Factored {
  readonly scale: number;
  readonly row?: Node;
  readonly cell?: Node;
}

export const ZERO: Factored = { scale: 0 };

function isNumber({ row, cell }: Factored): boolean {
  return !row && !cell;
}

function isGate({ op, args }: Node): boolean {
  return op === 'and' && args[1].op === 'number' && args[1].value === 1;
}

export function factored(node: Node): Factored {
  return node.variesInX ? { scale: 1, cell: node } : { scale: 1, row: node };
}

/** Arithmetic on factored values, which folds numbers and drops zero terms. */
export class Algebra {
  constructor(private readonly graph: Graph) {}

  node({ scale, row, cell }: Factored): Node {
    const coefficient = this.times(scale === 1 ? undefined : this.graph.number(scale), row);
    return this.times(coefficient, cell) ?? this.graph.number(1);
  }

  mul(a: Factored, b: Factored): Factored {
    if (a.scale === 0 || b.scale === 0) return ZERO;
    return { scale: a.scale * b.scale, row: this.times(a.row, b.row), cell: this.times(a.cell, b.cell) };
  }

  scaled(a: Factored, factor: number): Factored {
    return this.mul(a, { scale: factor });
  }

  add(a: Factored, b: Factored): Factored {
    if (a.scale === 0 || b.scale === 0) return a.scale === 0 ? b : a;
    if (a.cell === b.cell) {
      if (a.row === b.row) return this.mul({ ...a, scale: 1 }, { scale: a.scale + b.scale });
      const coefficient = this.sum({ scale: a.scale, row: a.row }, { scale: b.scale, row: b.row });
      return this.mul(coefficient, { scale: 1, cell: a.cell });
    }
    if (a.row === b.row && Math.abs(a.scale) === Math.abs(b.scale)) {
      const rest = this.sum({ scale: 1, cell: a.cell }, { scale: b.scale / a.scale, cell: b.cell });
      return this.mul({ scale: a.scale, row: a.row }, rest);
    }
    return this.sum(a, b);
  }

  inverse(a: Factored): Factored {
    return a.scale === 0 ? ZERO : { scale: 1 / a.scale, row: this.reciprocal(a.row), cell: this.reciprocal(a.cell) };
  }

  abs({ scale, row, cell }: Factored): Factored {
    return {
      scale: Math.abs(scale),
      row: row && this.graph.apply('abs', row),
      cell: cell && this.graph.apply('abs', cell),
    };
  }

  sqrt(a: Factored): Factored {
    return isNumber(a) ? { scale: Math.sqrt(a.scale) } : factored(this.graph.apply('sqrt', this.node(a)));
  }

  extreme(op: 'min' | 'max', a: Factored, b: Factored): Factored {
    if (isNumber(a) && isNumber(b)) return { scale: Math[op](a.scale, b.scale) };
    return factored(this.graph.apply(op, this.node(a), this.node(b)));
  }

  ifPositive(test: Factored, yes: Factored, no: Factored): Factored {
    if (isNumber(test)) return test.scale > 0 ? yes : no;
    const mask = this.graph.apply('isPositive', this.node({ ...test, scale: Math.sign(test.scale) }));
    if (no.scale !== 0) return factored(this.graph.apply('select', this.node(yes), this.node(no), mask));
    const kept = factored(this.graph.apply('and', mask, yes.cell ?? this.graph.number(1)));
    return this.mul({ scale: yes.scale, row: yes.row }, kept);
  }

  /** A plain sum, in which a negative term becomes a subtraction. */
  private sum(a: Factored, b: Factored): Factored {
    const [left, right] = [a, b].map((term) => this.node({ ...term, scale: Math.abs(term.scale) }));
    // Operands go in a fixed order, so that a - b and b - a share their node.
    const [first, second, sign] = left.id < right.id ? [left, right, a.scale] : [right, left, b.scale];
    const total = factored(this.graph.apply(a.scale > 0 === b.scale > 0 ? 'add' : 'sub', first, second));
    return { ...total, scale: Math.sign(sign) };
  }

  private times(a?: Node, b?: Node): Node | undefined {
    if (!a || !b) return a ?? b;
    // A factor that is 1 or 0 by a mask becomes that mask on the other factor.
    const [gate, other] = isGate(a) ? [a, b] : [b, a];
    return isGate(gate) ? this.graph.apply('and', gate.args[0], other) : this.graph.apply('mul', a, b);
  }

  private reciprocal(node?: Node): Node | undefined {
    if (!node) return undefined;
    const { graph } = this;
    if (node.op === 'load' && node.source.reciprocal)
      return graph.load(node.source.reciprocal(), node.offset, node.variesInX);
    return graph.apply('and', graph.apply('isNonZero', node), graph.apply('div', graph.number(1), node));
  }
}
