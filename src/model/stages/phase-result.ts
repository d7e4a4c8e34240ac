import { inspect } from 'node:util';
import type { Clock } from '../../dynamics/core.js';
import { modelTime } from '../../dynamics/core.js';
import type { Engine } from '../../dynamics/engine.js';
import type { Change, Output, Phase, PhaseName, Term } from '../../dynamics/phase.js';
import { perSecond } from '../../dynamics/variables.js';
import type { Snapshot } from '../../dynamics/workspace.js';
import type { Field } from '../../grid/field.js';
import { Expr } from '../../stencil/expression.js';
import { once } from '../../stencil/source.js';

/** By field (u, v, w, eta, theta, salt, a tracer's name) and then by the name of the term. */
export type ByTerm<T> = Readonly<Record<string, Readonly<Record<string, T>>>>;

const SHOWS_ITS_VALUES: PropertyDescriptorMap = {
  [inspect.custom]: {
    value(this: object): object {
      return { ...this };
    },
  },
};

/** An object whose properties are computed when first read, or printed. */
export function lazily<T>(entries: Iterable<readonly [string, () => T]>): Readonly<Record<string, T>> {
  return Object.defineProperties(
    Object.defineProperties({}, SHOWS_ITS_VALUES),
    Object.fromEntries(Array.from(entries, ([name, make]) => [name, { get: once(make), enumerable: true }])),
  );
}

/** Joins the terms of several phases without computing any. */
export function joined<T>(parts: readonly ByTerm<T>[]): ByTerm<T> {
  const all: Record<string, Record<string, T>> = {};
  for (const [field, terms] of parts.flatMap(Object.entries)) {
    if (Object.keys(terms).length > 0)
      Object.defineProperties((all[field] ??= {}), Object.getOwnPropertyDescriptors(terms));
  }
  return all;
}

/** The same expression in every step, so that its kernel is compiled once. */
const placedTerms = new WeakMap<Term, Expr>();

/** One phase of one step, as it turned out. */
export class PhaseResult {
  readonly name: PhaseName;
  readonly title: string;
  /** LaTeX, for this model's options. */
  readonly equations: readonly string[];
  /** What the phase made. */
  readonly fields: Readonly<Record<string, Field>>;
  /** What it adds to each field's rate of change. */
  readonly terms: ByTerm<Field>;
  /** The expressions from which those terms were compiled. They show as typeset formulas. */
  readonly formulas: ByTerm<Expr>;

  /** @internal */
  constructor(
    private readonly engine: Engine,
    phase: Phase,
    private readonly clock: Clock,
    private readonly before: Snapshot,
    /** @internal */
    readonly after: Snapshot,
    private readonly earlier: readonly PhaseResult[],
  ) {
    ({ name: this.name, title: this.title, equations: this.equations } = phase);
    this.fields = lazily(
      Object.entries(phase.outputs).map(([name, output]) => [name, () => this.look(after, output, name)]),
    );
    const { work } = engine.core;
    const inputs = new Map([
      ...after,
      ...work.carriedVariables.map((variable) => [variable, before.get(variable)!] as const),
    ]);
    const given = Object.entries(phase.terms ?? {});
    const formulated = given.map(([field, terms]) => {
      const unit = perSecond(work.carried.get(field)!.unit);
      return {
        [field]: lazily(
          terms.map((term) => [
            term.name,
            () => this.look(inputs, { expr: this.placed(field, term), unit }, term.name),
          ]),
        ),
      };
    });
    const measured = (phase.changes ?? []).map((change) => ({
      [change.field]: lazily([[change.name ?? phase.name, () => this.rateOf(change)]]),
    }));
    this.terms = joined([...formulated, ...measured]);
    this.formulas = joined(
      given.map(([field, terms]) => ({ [field]: Object.fromEntries(terms.map(({ name, expr }) => [name, expr])) })),
    );
  }

  /** @internal */
  look(snapshot: Snapshot, output: Output, name: string): Field {
    const { engine, clock } = this;
    return engine.visit(snapshot, clock, () =>
      engine.probe.field(output, name, modelTime(engine.core.p, clock.iteration + 1)),
    );
  }

  toString(): string {
    return `${this.title}, in step ${this.clock.iteration + 1}`;
  }

  /** A term that is a mere number or profile still lies where its field does. */
  private placed(field: string, term: Term): Expr {
    const { stagger } = this.engine.core.work.carried.get(field)!.variable;
    if (!placedTerms.has(term)) placedTerms.set(term, new Expr(term.expr.operation, term.expr.args, stagger));
    return placedTerms.get(term)!;
  }

  private rateOf({ field, name = this.name, before, since, after, summed }: Change): Field {
    const { p, work } = this.engine.core;
    const dt =
      field === 'eta' ? p.time.dtSurface : ['u', 'v', 'w'].includes(field) ? p.time.dtMomentum : p.time.dtTracer;
    const unit = perSecond(work.carried.get(field)!.unit);
    const start = this.earlier.find((result) => result.name === since)?.after ?? this.before;
    const old = before ? this.look(start, { expr: before, unit, summed }, field) : 0;
    const now = this.look(this.after, { expr: after, unit, summed }, field);
    return now.subtract(old).divide(dt).rename(name, unit);
  }
}
