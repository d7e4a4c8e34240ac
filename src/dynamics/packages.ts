import { checkNames, checkNumber, describeValue } from '../checks.js';
import { InputError, PositionError } from '../errors.js';
import { sample, type FieldSource } from '../grid/sampling.js';
import { sharedStagger, toExpr, type Expr, type Operand } from '../stencil/expression.js';
import type { Level, Position } from '../stencil/position.js';
import type { Variable } from '../stencil/variable.js';
import { modelTime, type Core } from './core.js';
import type { Phase, Program, Term } from './phase.js';
import type { State } from './state.js';
import { stencilsOf, type Stencils } from './stencils.js';

interface ByField<U, V, W, C> {
  readonly u?: U;
  readonly v?: V;
  /** Only in a non-hydrostatic model. */
  readonly w?: W;
  /** A source of volume. */
  readonly eta?: C;
  readonly theta?: C;
  readonly salt?: C;
  readonly tracers?: Readonly<Record<string, C>>;
}

type Compute = (state: State) => FieldSource;

/** A user's physics: tendencies that are added to the model's own, and stepped like its forcing. */
export interface Package {
  /** Its name among the terms. */
  readonly name: string;
  /** Called once, when the model is built. The expressions are compiled into the model's kernels. */
  readonly stencil?: (model: Stencils) => ByField<Operand<'u'>, Operand<'v'>, Operand<'w'>, Operand<'c'>>;
  /** Plain functions, called at the start of every step. */
  readonly compute?: ByField<Compute, Compute, Compute, Compute>;
}

/** Returns a copy of the list, which the caller may go on changing. */
export function checkPackages(packages: readonly Package[] = []): Package[] {
  if (!Array.isArray(packages)) throw new InputError(`packages must be a list; found ${describeValue(packages)}.`);
  return packages.map((entry: Package) => {
    checkNames('A package', entry, ['name', 'stencil', 'compute']);
    const { name, stencil, compute } = entry;
    if (typeof name !== 'string' || name === '') throw new InputError('A package needs a name.');
    if (stencil === undefined ? compute !== undefined : typeof stencil === 'function') return entry;
    throw new InputError(`The package '${name}' needs stencil, a function that returns its tendencies, or compute.`);
  });
}

/** Stages and budgets list a field's terms by name, so one would hide another of the same name. */
export function checkTermNames(phases: readonly Phase[]): void {
  const all = phases.flatMap(({ name: phase, terms = {}, changes = [] }) => [
    ...Object.entries(terms).flatMap(([field, list]) => list.map(({ name }) => `${field} are called '${name}'`)),
    ...changes.map(({ field, name = phase }) => `${field} are called '${name}'`),
  ]);
  const twice = all.find((term, n) => all.indexOf(term) < n);
  if (twice) throw new InputError(`Two terms of ${twice}. Give the package another name.`);
}

/** The entries of a package with the variables that they act on. */
function targets<T>({ x, work }: Core, what: string, given: ByField<T, T, T, T>): [string, Variable, T][] {
  if (given instanceof Promise) throw new InputError(`${what} must give its tendencies at once, not as a promise.`);
  checkNames(what, given, ['u', 'v', 'w', 'eta', 'theta', 'salt', 'tracers']);
  const { tracers = {}, ...rest } = given;
  if (x.tracers.length === 2 && Object.keys(tracers).length > 0)
    throw new InputError(`${what} names tracers, but the model has none.`);
  checkNames(
    `${what}: tracers`,
    tracers,
    x.tracers.slice(2).map(({ name }) => name),
  );
  const entries = Object.entries({ ...rest, ...tracers }).filter(([, value]) => value !== undefined);
  return entries.map(([field, value]) => [field, work.carried.get(field)!.variable, value as T]);
}

function checkTarget({ p, x }: Core, what: string, field: string): void {
  const tracer = x.tracers.find(({ name }) => name === field);
  const reason =
    !(tracer?.parameters ?? p.momentum).stepping ? 'the model does not step that field'
    : field === 'w' && !x.nonHydrostatic ? 'w follows from continuity in a hydrostatic model'
    : field === 'eta' && p.surface.kind === 'rigid-lid' ? 'a rigid lid cannot take in volume'
    : undefined; // prettier-ignore
  if (reason) throw new InputError(`${what} gives a tendency for ${field}, but ${reason}.`);
}

function checkPosition(what: string, target: Variable, expr: Expr): void {
  if (target.surface && expr.stagger.z !== undefined)
    throw new PositionError(`${what}: it has levels, but a source of volume has one value for each column.`);
  try {
    sharedStagger([target.stagger, expr.stagger]);
  } catch (error) {
    throw error instanceof PositionError ? new PositionError(`${what}: ${error.message}`) : error;
  }
}

/** It follows the clock. A failure waits for the step that needs the value, and stops it before it changes anything. */
function functionOfTime(
  { tile, p, clock, timeFunctions }: Core,
  program: Program,
  f: (seconds: number) => number,
): Expr<Position> {
  const scalar = tile.scalar('c(t)');
  let failure: { readonly error: unknown } | undefined;
  timeFunctions.push(() => {
    const time = modelTime(p, clock.iteration);
    try {
      scalar.set(checkNumber(`The value of ofTime at ${time} s`, f(time)));
      failure = undefined;
    } catch (error) {
      failure = { error };
    }
  });
  program.call(() => {
    if (failure) throw failure.error;
  });
  return scalar;
}

/** The packages' terms by field. What they need at the start of each step is added to `program`. */
export function packageTerms(
  core: Core,
  packages: readonly Package[],
  program: Program,
  state: () => State,
): Map<string, Term[]> {
  const { grid, tile, work } = core;
  const terms = new Map<string, Term[]>();
  const stencils = stencilsOf(
    core,
    (position, surface) => (surface ? tile.surface('c', position as Level) : tile.volume('c', position)),
    (f) => functionOfTime(core, program, f),
  );
  for (const { name, stencil, compute = {} } of packages) {
    const what = `The package '${name}'`;
    const register = (field: string, expr: Expr): void => {
      checkTarget(core, what, field);
      terms.set(field, [...(terms.get(field) ?? []), { name, expr }]);
    };
    for (const [field, variable, operand] of targets<Operand>(core, what, stencil ? stencil(stencils) : {})) {
      checkPosition(`${what}, tendency of ${field}`, variable, toExpr(operand));
      register(field, toExpr(operand));
    }
    for (const [field, { position, surface }, f] of targets(core, what, compute)) {
      if (typeof f !== 'function') throw new InputError(`${what}: compute.${field} must be a function of the state.`);
      const result = surface ? work.surface('G', 'c') : work.volume('G', position);
      const sampling = { position, surface, name: `the tendency of ${field} from '${name}'`, rows: tile.rows };
      program.call(() => result.write(sample(f(state()), grid, sampling)));
      register(field, result);
    }
  }
  return terms;
}
