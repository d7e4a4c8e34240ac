import type { Grid } from '../grid/grid.js';
import type { Column } from '../stencil/position.js';
import type { Variable } from '../stencil/variable.js';
import { needsAdamsBashforth } from '../terms/tracer-advection.js';
import type { Parameters, TracerParameters } from './parameters/resolve.js';
import type { Workspace } from './workspace.js';

export type SurfaceVariable = Variable<Column<'c'>>;

export interface VectorVariable {
  readonly u: Variable<'u'>;
  readonly v: Variable<'v'>;
}

export interface Tracer {
  readonly name: string;
  readonly symbol: string;
  readonly unit: string;
  readonly parameters: TracerParameters;
  readonly value: Variable<'c'>;
  /** The last tendency, where Adams-Bashforth steps this tracer. */
  readonly history?: Variable<'c'>;
}

/** The variables that more than one phase uses. `Restart` describes those that are carried. */
export interface Variables extends VectorVariable {
  readonly w: Variable<'w'>;
  readonly eta: SurfaceVariable;
  /** theta and salt, then the passive tracers. */
  readonly tracers: readonly Tracer[];
  readonly star: VectorVariable;
  readonly phiHyd: Variable<'c'>;
  readonly etaStar: SurfaceVariable;
  /** The surface from which this step's eta* starts. */
  readonly etaStart: SurfaceVariable;
  /** Where the surface is advanced with the corrected flow: with exact conservation, or with gamma below 1. */
  readonly budget?: Record<'rate' | 'explicit' | 'explicitPrevious', SurfaceVariable>;
  readonly nonHydrostatic?: { readonly phi: Variable<'c'>; readonly wStar: Variable<'w'> };
}

/** The unit of a rate of change. */
export function perSecond(unit: string): string {
  return unit.endsWith('/s') ? `${unit}²` : `${unit || '1'}/s`;
}

export function hasExactConservation({ surface }: Parameters): boolean {
  return surface.exactConservation && surface.kind !== 'rigid-lid';
}

function declareTracers(work: Workspace, grid: Grid, p: Parameters): Tracer[] {
  const ocean = grid.fluid === 'ocean';
  const declare = (name: string, symbol: string, unit: string, parameters: TracerParameters): Tracer => {
    const value = work.carry(name, unit, work.volume(symbol, 'c'));
    const extrapolated = parameters.stepping && needsAdamsBashforth(parameters.advection);
    const history = extrapolated
      ? work.carry(`${name}.history`, perSecond(unit), work.volume('G^{n-1}', 'c'))
      : undefined;
    return { name, symbol, unit, parameters, value, history };
  };
  return [
    declare('theta', '\\theta', ocean ? '°C' : 'K', p.theta),
    declare('salt', ocean ? 'S' : 'q', ocean ? 'g/kg' : 'kg/kg', p.salt),
    ...Object.entries(p.tracers).map(([name, given]) =>
      declare(name, `\\mathrm{${name.replaceAll('_', '\\_')}}`, '', given),
    ),
  ];
}

export function declareVariables(work: Workspace, grid: Grid, p: Parameters): Variables {
  const r = grid.vertical.unit;
  const surface = (name: string, unit: string, symbol: string): SurfaceVariable =>
    work.carry(name, unit, work.surface(symbol, 'c'));
  const budgeted = hasExactConservation(p) || p.surface.gamma < 1;
  return {
    u: work.carry('u', 'm/s', work.volume('u', 'u')),
    v: work.carry('v', 'm/s', work.volume('v', 'v')),
    w: work.carry('w', perSecond(r), work.volume('w', 'w')),
    eta: surface('eta', r, '\\eta'),
    tracers: declareTracers(work, grid, p),
    star: { u: work.volume('u^*', 'u'), v: work.volume('v^*', 'v') },
    phiHyd: work.volume('\\phi_{hyd}', 'c'),
    etaStar: work.surface('\\eta^*', 'c'),
    etaStart: work.surface('\\eta^n', 'c'),
    budget: budgeted
      ? {
          rate: surface('eta.rate', perSecond(r), '\\partial_t \\eta'),
          explicit: surface('eta.explicit', r, '\\eta_H'),
          explicitPrevious: surface('eta.explicitPrevious', r, '\\eta_H^{n-1}'),
        }
      : undefined,
    nonHydrostatic:
      p.verticalBalance === 'non-hydrostatic' && p.momentum.stepping
        ? { phi: work.carry('phiNH', 'm²/s²', work.volume('\\phi_{nh}', 'c')), wStar: work.volume('w^*', 'w') }
        : undefined,
  };
}
