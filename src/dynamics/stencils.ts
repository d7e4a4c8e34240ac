import { DESCRIPTOR_NAMES, type DescriptorName } from '../grid/horizontal.js';
import { sample, type FieldSource } from '../grid/sampling.js';
import { anywhere, type Expr } from '../stencil/expression.js';
import type { Column, Level, Position } from '../stencil/position.js';
import type { Variable } from '../stencil/variable.js';
import type { Geometry } from '../terms/geometry.js';
import type { Core } from './core.js';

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
