import { checkNames, describeValue } from '../checks.js';
import { InputError, PositionError } from '../errors.js';
import { DESCRIPTOR_NAMES, type DescriptorName } from '../grid/horizontal.js';
import { sample, type FieldSource } from '../grid/sampling.js';
import { anywhere, sharedStagger, toExpr, type Expr, type Operand } from '../stencil/expression.js';
import type { Column, Level, Position } from '../stencil/position.js';
import type { Variable } from '../stencil/variable.js';
import type { Geometry } from '../terms/geometry.js';
import { modelTime, type Core } from './core.js';
import type { Program, Term } from './phase.js';
import type { State } from './state.js';

/** The model as expressions, to be combined with the stencil operators. */
export interface Stencils {
  readonly u: Expr<'u'>;
  readonly v: Expr<'v'>;
  readonly w: Expr<'w'>;
  readonly eta: Expr<Column<'c'>>;
  readonly theta: Expr<'c'>;
  readonly salt: Expr<'c'>;
  readonly tracers: Readonly<Record<string, Expr<'c'>>>;
  /** The Coriolis parameter. */
  readonly f: Expr<'c'>;
  /** Model time in seconds. */
  readonly time: Expr<Position>;
  /** The grid under the manual's names. The open fractions are the present ones. */
  readonly grid: Pick<Geometry, DescriptorName | 'drF' | 'drC' | 'rC'> & {
    readonly hFacC: Expr<'c'>;
    readonly hFacW: Expr<'u'>;
    readonly hFacS: Expr<'v'>;
  };
  /** Fixed values with levels: an array, a field or a function of position. */
  field<P extends Position>(position: P, source: FieldSource): Expr<P>;
  /** Fixed values without levels. */
  surfaceField<P extends Level>(position: P, source: FieldSource): Expr<Column<P>>;
  /** A number that is computed from the time once in each step. */
  ofTime(value: (seconds: number) => number): Expr<Position>;
}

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

/** `fixed` gives the variable that holds a user's values, and `ofTime` the expression for a function of time. */
export function stencilsOf(
  core: Core,
  fixed: (position: Position, surface: boolean) => Variable,
  ofTime: Stencils['ofTime'],
): Stencils {
  const { x, flow, grid, tile, time } = core;
  const [theta, salt, ...passive] = x.tracers;
  const hold = (position: Position, surface: boolean, source: FieldSource): Expr<Position> => {
    const variable = fixed(position, surface);
    variable.write(sample(source, grid, { position, surface, name: 'A field in a stencil', rows: tile.rows }));
    return anywhere(variable);
  };
  const metrics = Object.fromEntries(
    [...DESCRIPTOR_NAMES, 'drF', 'drC', 'rC'].map((name) => [name, flow[name as DescriptorName]]),
  );
  return {
    u: x.u,
    v: x.v,
    w: x.w,
    eta: x.eta,
    theta: theta.value,
    salt: salt.value,
    tracers: Object.fromEntries(passive.map(({ name, value }) => [name, value])),
    f: flow.f,
    time,
    grid: { ...metrics, hFacC: flow.h.c, hFacW: flow.h.u, hFacS: flow.h.v } as Stencils['grid'],
    field: (position, source) => hold(position, false, source),
    surfaceField: (position, source) => hold(position, true, source),
    ofTime,
  };
}

/** The entries of a package with the variables that they act on. */
function targets<T>({ x, work }: Core, what: string, given: ByField<T, T, T, T>): [string, Variable, T][] {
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

/** The packages' terms by field. What they need at the start of each step is added to `program`. */
export function packageTerms(
  core: Core,
  packages: readonly Package[],
  program: Program,
  state: () => State,
): Map<string, Term[]> {
  const { p, grid, tile, work, clock } = core;
  const terms = new Map<string, Term[]>();
  const ofTime: Stencils['ofTime'] = (value) => {
    const scalar = tile.scalar('c(t)');
    core.timeFunctions.push(() => scalar.set(value(modelTime(p, clock.iteration))));
    return scalar;
  };
  const stencils = stencilsOf(
    core,
    (position, surface) => (surface ? tile.surface('c', position as Level) : tile.volume('c', position)),
    ofTime,
  );
  if (!Array.isArray(packages)) throw new InputError(`packages must be a list; found ${describeValue(packages)}.`);
  for (const entry of packages as readonly Package[]) {
    checkNames('A package', entry, ['name', 'stencil', 'compute']);
    const { name, stencil, compute = {} } = entry;
    if (typeof name !== 'string' || name === '') throw new InputError('A package needs a name.');
    const what = `The package '${name}'`;
    const register = (field: string, expr: Expr): void => {
      checkTarget(core, what, field);
      terms.set(field, [...(terms.get(field) ?? []), { name, expr }]);
    };
    for (const [field, variable, operand] of targets<Operand>(core, what, stencil ? stencil(stencils) : {})) {
      try {
        sharedStagger([variable.stagger, toExpr(operand).stagger]);
      } catch (error) {
        throw error instanceof PositionError
          ? new PositionError(`${what}, tendency of ${field}: ${error.message}`)
          : error;
      }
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
