import { ZERO, type Algebra, type Factored } from './algebra.js';

/** Terms that have not been added up yet. No term is 0, so an empty sum is. */
export type Sum = readonly Factored[];

export function sumOf(term: Factored): Sum {
  return term.scale === 0 ? [] : [term];
}

function shareAFactor(a: Factored, b: Factored): boolean {
  return a.cell === b.cell || (a.row === b.row && Math.abs(a.scale) === Math.abs(b.scale));
}

function hasNoCoefficient({ scale, row }: Factored): boolean {
  return !row && Math.abs(scale) === 1;
}

/** theta - theta_ref is exact. Multiplying both by a coefficient first would lose digits of the anomaly. */
function isAnomaly(field: Factored, reference: Factored): boolean {
  return hasNoCoefficient(field) && !reference.cell;
}

function joinAtOnce(a: Factored, b: Factored): boolean {
  return shareAFactor(a, b) || isAnomaly(a, b) || isAnomaly(b, a);
}

/**
 * Puts off adding terms with different coefficients, so that a factor that is constant along the row can join each
 * coefficient instead of costing a multiplication in every cell. Terms with equal coefficients are joined at once, so
 * the difference of two equal values is still exactly 0.
 */
export class Sums {
  constructor(private readonly algebra: Algebra) {}

  /** The field in theta + dt (a + b) comes last, so that the sum rounds once at its size, not once for each term. */
  total(sum: Sum): Factored {
    const terms = [...sum.filter((term) => !hasNoCoefficient(term)), ...sum.filter(hasNoCoefficient)];
    return terms.reduce((a, b) => this.algebra.add(a, b), ZERO);
  }

  add(a: Sum, b: Sum): Sum {
    const terms = [...a];
    for (const term of b) {
      const n = terms.findIndex((other) => joinAtOnce(other, term));
      if (n < 0) terms.push(term);
      else terms.splice(n, 1, ...sumOf(this.algebra.add(terms[n], term)));
    }
    return terms;
  }

  scaled(sum: Sum, factor: number): Sum {
    return sum.map((term) => this.algebra.scaled(term, factor));
  }

  mul(a: Sum, b: Sum): Sum {
    const isCoefficient = (sum: Sum): boolean => sum.length === 1 && !sum[0].cell;
    const [factor, rest] = isCoefficient(a) ? [a, b] : [b, a];
    if (isCoefficient(factor)) return rest.flatMap((term) => sumOf(this.algebra.mul(factor[0], term)));
    return sumOf(this.algebra.mul(this.total(a), this.total(b)));
  }
}
