/** What each cell holds of one field, and what each term of a step adds to it. */
import { fluidMeasure, tracerOf, tracerVolume, type Substance } from '../../diagnostics/content.js';
import { wVolume } from '../../diagnostics/energy.js';
import { formula, massPerVolume } from '../../diagnostics/formula.js';
import type { Core } from '../../dynamics/core.js';
import type { PhaseName } from '../../dynamics/phase.js';
import { freeSurface } from '../../dynamics/phases/surface.js';
import type { State } from '../../dynamics/state.js';
import type { Field } from '../../grid/field.js';
import { before, mul } from '../../stencil/operators.js';
import type { Corrected } from '../stages/stages.js';

/** For each term, an amount per second in each cell. */
export class Ledger extends Map<string, Float64Array> {
  credit(term: string, amounts: Float64Array, factor = 1): void {
    const sofar = this.get(term);
    this.set(
      term,
      amounts.map((amount, n) => (sofar?.[n] ?? 0) + factor * amount),
    );
  }
}

/** Over one step, the terms sum to the change in what is held, over dt. */
export interface Account {
  readonly dt: number;
  held(state: State): Float64Array;
  terms(stage: Corrected): Ledger;
}

const valuesOf = (field: Field): Float64Array => field.patch.values;

function* ratesOf(stage: Corrected, field: string): Generator<[PhaseName, string, Float64Array]> {
  for (const { name: phase, terms } of stage.progress.results) {
    if (!Object.hasOwn(terms, field)) continue;
    for (const [term, rate] of Object.entries(terms[field])) yield [phase, term, valuesOf(rate)];
  }
}

/** A cell holds `scale` V x, or `scale` V x²/2 if `squared`. */
interface Holding {
  readonly field: string;
  readonly dt: number;
  readonly scale: number;
  readonly squared?: boolean;
  value(state: State): Field;
  volume(state: State): Field;
}

/**
 * With q = x or x²/2, and m = 1 or the mid-step x: V' q' - V q = V' m (x' - x) + (V' - V) q. The explicit terms are
 * fluxes into the old cells V, and the others act on the new cells V'. What the stretching adds is cellThickness.
 */
function cellAccount({ p }: Core, { field, dt, scale, squared, value, volume }: Holding): Account {
  const amount = (x: number): number => scale * (squared ? (x * x) / 2 : x);
  return {
    dt,
    held(state) {
      const x = valuesOf(value(state));
      return valuesOf(volume(state)).map((size, n) => size * amount(x[n]));
    },
    terms(stage) {
      const [x, xNew] = [stage.start, stage.state].map((state) => valuesOf(value(state)));
      const [size, sizeNew] = [stage.start, stage.state].map((state) => valuesOf(volume(state)));
      const weight = x.map((old, n) => scale * (squared ? (old + xNew[n]) / 2 : 1));
      const stretching = x.map((old, n) => ((sizeNew[n] - size[n]) * amount(old)) / dt);
      const ledger = new Ledger();
      for (const [phase, term, rate] of ratesOf(stage, field)) {
        const cells = phase.endsWith('Tendencies') && term !== 'cellThickness' ? size : sizeNew;
        ledger.credit(
          term,
          rate.map((g, n) => cells[n] * weight[n] * g),
        );
        rate.forEach((g, n) => (stretching[n] += (sizeNew[n] - cells[n]) * weight[n] * g));
      }
      if (p.surface.kind === 'nonlinear') ledger.credit('cellThickness', stretching);
      return ledger;
    },
  };
}

const FLOW_VOLUME = {
  u: formula('volume', '', ({ flow }) => flow.volume.u),
  v: formula('volume', '', ({ flow }) => flow.volume.v),
  w: formula('volume', '', wVolume),
};

/** One component's momentum, or with `squared` its kinetic energy. */
export function flowAccount(core: Core, field: 'u' | 'v' | 'w', squared = false): Account {
  const [dt, scale, volume] = [core.p.time.dtMomentum, massPerVolume(core), FLOW_VOLUME[field]];
  return cellAccount(core, { field, dt, scale, squared, volume, value: (state) => state[field] });
}

const surfaceInflow = formula('inflow', '', ({ flow }) => mul(flow.atSurface.c, flow.rA, before(flow.w)));

/**
 * Advection is written as a convergence of fluxes, which sums to 0 over the domain. Water that crosses the top of the
 * surface cell, because that top is fixed or because it rains, is the term throughSurface.
 */
export function tracerAccount(core: Core, { tracer, scale }: Substance): Account {
  const { time, surface } = core.p;
  const value = (state: State): Field => tracerOf(state, tracer);
  const cells = cellAccount(core, { field: tracer, dt: time.dtTracer, scale, value, volume: tracerVolume });
  const terms = (stage: Corrected): Ledger => {
    const ledger = cells.terms(stage);
    const stretching = surface.kind === 'nonlinear' && ledger.get('cellThickness');
    if (stretching) {
      ledger.delete('cellThickness');
      ledger.credit('throughSurface', stretching);
    }
    if (surface.kind !== 'rigid-lid' && ledger.has('advection')) {
      const x = valuesOf(value(stage.start));
      const carried = valuesOf(surfaceInflow(time.staggered ? stage.state : stage.start)).map((flux, n) => flux * x[n]);
      ledger.credit('advection', carried, scale);
      ledger.credit('throughSurface', carried, -scale);
    }
    return ledger;
  };
  return { ...cells, terms };
}

/** The volume above the resting surface, in each column. */
export function volumeAccount(core: Core): Account {
  const { p, grid } = core;
  const dt = p.time.dtSurface;
  const area = grid.columns(grid.horizontal.rA);
  const timesArea = (values: Float64Array, factor = 1): Float64Array =>
    values.map((value, n) => factor * fluidMeasure(core).scale * area[n] * value);
  return {
    dt,
    held: (state) => timesArea(valuesOf(state.eta), freeSurface(core)),
    terms(stage) {
      const rates = new Ledger();
      for (const [, term, rate] of ratesOf(stage, 'eta')) rates.credit(term, rate);
      return new Ledger(Array.from(rates, ([term, rate]) => [term, timesArea(rate)]));
    },
  };
}
