/** Every budget, for one step or as a mean over several. */
import { checkNames, describeValue } from '../../checks.js';
import { fluidMeasure, substanceOf } from '../../diagnostics/content.js';
import { JOULES } from '../../diagnostics/energy.js';
import { massPerVolume, sum } from '../../diagnostics/formula.js';
import { weightsOf, type Region } from '../../diagnostics/region.js';
import type { Core } from '../../dynamics/core.js';
import type { State } from '../../dynamics/state.js';
import { InputError, StageError } from '../../errors.js';
import { collapse } from '../../grid/analysis/region.js';
import { Field } from '../../grid/field.js';
import type { Position } from '../../stencil/position.js';
import type { Model } from '../model.js';
import { LENGTHS, stepsOf, type Length } from '../run/interval.js';
import { Corrected } from '../stages/stages.js';
import { flowAccount, Ledger, tracerAccount, volumeAccount, type Account } from './accounts.js';
import { Budget, EnergyBudget, MomentumBudget, type Entries, type Heading } from './budget.js';
import './display.js';

/** A passive tracer goes by its name, or by 'tracers.name' if that is one of these. */
export type BudgetName = 'momentum' | 'vorticity' | 'energy' | 'heat' | 'salt' | 'volume' | (string & {});

export type BudgetOf<Name extends BudgetName> = Name extends 'momentum'
  ? MomentumBudget
  : Name extends 'energy'
    ? EnergyBudget
    : Budget;

/** With `steps`, `days` and so on, the budget is the mean over that many steps of a branch. */
export interface BudgetOptions extends Length {
  /** The whole domain by default. */
  readonly region?: Region;
  /** A step that has been taken already, in place of the model's next. */
  readonly stage?: Corrected;
}

/** What some steps did, with the entries of each account. */
interface Period extends Pick<Heading, 'steps' | 'region'> {
  readonly start: State;
  readonly end: State;
  readonly entries: readonly Entries[];
}

interface Recipe {
  readonly accounts: readonly Account[];
  /** Where the budget lies: a position, and whether it has no levels. */
  readonly at: readonly [Position, boolean];
  finish(period: Period, like: Field): Budget | MomentumBudget;
}

function* stagesFor(model: Model, options: BudgetOptions): Generator<Corrected> {
  const { stage } = options;
  const isMean = LENGTHS.some((name) => options[name] !== undefined);
  if (stage !== undefined) {
    if (!(stage instanceof Corrected))
      throw new StageError(`A budget takes the stage that correct() returns; found ${describeValue(stage)}.`);
    if (stage.progress.engine !== model.engine) throw new StageError('This stage is a step of another model.');
    if (isMean) throw new InputError('A stage is one step. Give a budget a stage or a length, not both.');
    return yield stage;
  }
  const steps = isMean ? stepsOf(options, model.parameters, model.iteration) : 1;
  if (steps === 0) throw new InputError(`A budget needs at least one step of ${model.parameters.dt} s.`);
  const walker = steps > 1 ? model.branch({ threads: 1 }) : model;
  for (let n = 1; n <= steps; n++) {
    const corrected = walker.predict().assembleEtaStar().solve().correct();
    yield corrected;
    if (n < steps) walker.accept(corrected);
  }
}

function follow(stages: Iterable<Corrected>, accounts: readonly Account[]): Period {
  const sums = accounts.map(() => new Ledger());
  let [start, end] = [] as State[];
  for (const stage of stages) {
    [start, end] = [start ?? stage.start, stage.state];
    accounts.forEach((account, n) => account.terms(stage).forEach((amounts, term) => sums[n].credit(term, amounts)));
  }
  const count = end.iteration - start.iteration;
  const entries = accounts.map(({ dt, held }, n): Entries => {
    const before = held(start);
    return {
      terms: new Map(Array.from(sums[n], ([term, amounts]) => [term, amounts.map((amount) => amount / count)])),
      change: held(end).map((after, cell) => (after - before[cell]) / (count * dt)),
    };
  });
  return { start, end, entries, steps: [start.iteration + 1, end.iteration] };
}

/** Applies a linear function of u, v and perhaps w to each term and to the change. */
function combined({ entries, start }: Period, f: (components: Field[]) => Float64Array): Entries {
  const of = (pick: (entry: Entries) => Float64Array | undefined): Float64Array =>
    f(
      entries.map((entry, n) => {
        const values = pick(entry) ?? new Float64Array(entry.change.length);
        return new Field({ ...[start.u, start.v, start.w][n].patch, values });
      }),
    );
  const names = new Set(entries.flatMap(({ terms }) => [...terms.keys()]));
  return {
    terms: new Map(Array.from(names, (name) => [name, of(({ terms }) => terms.get(name))])),
    change: of(({ change }) => change),
  };
}

/** The curl of the depth-integrated force over density, on the corners that have fluid all round. */
function vorticity(core: Core, period: Period, like: Field): Budget {
  const { rAw, rAs, rAz } = core.grid;
  const entries = combined(period, (forces) => {
    const [x, y] = [rAw, rAs].map((area, n) => {
      const values = collapse(forces[n].patch.values, forces[n].patch.region, ['z']);
      return new Field({ ...area.patch, values }).divide(area).divide(massPerVolume(core));
    });
    return x.curl(y).multiply(rAz).patch.values;
  });
  const unit = core.grid.fluid === 'ocean' ? 'm³/s²' : 'm² Pa/s²';
  return new Budget({ ...period, like, name: 'barotropic vorticity', unit }, entries);
}

/** Each face gives half of its work to the cell on either side. */
function energy({ p }: Core, period: Period, like: Field): EnergyBudget {
  const { start, end, region } = period;
  const entries = combined(
    period,
    (work) => work.map((part) => part.interpolate('c')).reduce((a, b) => a.add(b)).values,
  );
  const inside = weightsOf(like, region);
  const rate = (kind: keyof typeof JOULES, dt: number): number => {
    const [before, after] = [start, end].map((state) => JOULES[kind](state).patch.values);
    return sum(after.map((joules, n) => inside[n] * (joules - before[n]))) / (dt * (end.iteration - start.iteration));
  };
  const { dtMomentum, dtSurface, dtTracer } = p.time;
  const [kinetic, surface, internal] = [
    rate('kinetic', dtMomentum),
    rate('surface', dtSurface),
    rate('internal', dtTracer),
  ];
  const changes = { kinetic, surface, internal, total: kinetic + surface + internal };
  return new EnergyBudget({ ...period, like, name: 'kinetic energy', unit: 'W' }, entries, changes);
}

function recipeFor(core: Core, name: BudgetName): Recipe {
  const single = (account: Account, unit: string, surface: boolean): Recipe => ({
    accounts: [account],
    at: ['c', surface],
    finish: (period, like) => new Budget({ ...period, like, name, unit }, period.entries[0]),
  });
  const momentum = [flowAccount(core, 'u'), flowAccount(core, 'v')];
  if (name === 'volume') return single(volumeAccount(core), fluidMeasure(core).rateUnit, true);
  if (name === 'vorticity')
    return { accounts: momentum, at: ['q', true], finish: (...given) => vorticity(core, ...given) };
  if (name === 'energy') {
    const components = core.x.nonHydrostatic ? (['u', 'v', 'w'] as const) : (['u', 'v'] as const);
    const accounts = components.map((field) => flowAccount(core, field, true));
    return { accounts, at: ['c', false], finish: (...given) => energy(core, ...given) };
  }
  if (name === 'momentum') {
    const along = (period: Period, n: number, like: Field): Budget =>
      new Budget({ ...period, like, name: `momentum along ${'xy'[n]}`, unit: 'N' }, period.entries[n]);
    const finish: Recipe['finish'] = (period) =>
      new MomentumBudget(along(period, 0, period.end.u), along(period, 1, period.end.v));
    return { accounts: momentum, at: ['u', false], finish };
  }
  const substance = substanceOf(core, 'A budget', name, ['momentum', 'vorticity', 'energy', 'volume']);
  return single(tracerAccount(core, substance), substance.rateUnit, false);
}

export function budgetOf<Name extends BudgetName>(model: Model, name: Name, options: BudgetOptions): BudgetOf<Name> {
  checkNames('budget', options, ['region', 'stage', ...LENGTHS]);
  const { accounts, at, finish } = recipeFor(model.engine.core, name);
  const like = model.grid.field(0, { position: at[0], surface: at[1], name: `the ${name} budget` });
  // A bad region is refused before any step is taken.
  if (options.region !== undefined) weightsOf(like, options.region);
  const period = { ...follow(stagesFor(model, options), accounts), region: options.region };
  return finish(period, like.withTime(period.end.time)) as BudgetOf<Name>;
}
