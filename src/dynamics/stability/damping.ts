// The stability numbers of the explicit terms that damp.
import { anywhere, type Expr } from '../../stencil/expression.js';
import { div, inverse, mul, sqrt, square } from '../../stencil/operators.js';
import { needsAdamsBashforth } from '../../terms/tracer-advection.js';
import type { Core } from '../core.js';
import { steppedTracers } from '../phases/tracers.js';
import { filteredShare, fineness, type Candidate } from './number.js';

interface Mixing {
  readonly kind: keyof typeof WORDS;
  readonly dt: number;
  readonly limit: number;
  readonly horizontal: number;
  readonly biharmonic: number;
  /** Absent where it is implicit. */
  readonly vertical?: Float64Array;
}

const WORDS = { viscous: ['A', 'viscosity'], diffusive: ['K', 'diffusivity'] };

/** The largest stable rate of decay times dt, under Adams-Bashforth or in a forward step. */
function decayLimit({ p }: Core, extrapolated: boolean): number {
  return extrapolated ? 1 / (1 + p.time.epsAB) : 2;
}

function mixingNumbers(core: Core, { kind, dt, limit, horizontal, biharmonic, vertical }: Mixing): Candidate[] {
  const { flow, tile, grid } = core;
  const [symbol, coefficient] = WORDS[kind];
  const zonalScale = (order: number): Expr<'c'> => mul(flow.scaleX.c, filteredShare(core, order));
  const perLevel =
    vertical && grid.nr > 1 ? mul(4 * dt, tile.levels('', vertical), inverse(mul(flow.h.c, square(flow.drF)))) : 0;
  return [
    {
      name: kind,
      formula: `4 ${symbol}_h dt (1/dx^2 + 1/dy^2)`,
      expr: mul(4 * horizontal * dt, fineness(core, zonalScale(2))),
      limit,
      cure: `less ${coefficient}`,
    },
    {
      name: `biharmonic ${kind}`,
      formula: `16 ${symbol}_4 dt (1/dx^2 + 1/dy^2)^2`,
      expr: mul(16 * biharmonic * dt, square(fineness(core, sqrt(zonalScale(4))))),
      limit,
      cure: `less ${coefficient}`,
    },
    {
      name: `vertical ${kind}`,
      formula: `4 ${symbol}_v dt / dr^2`,
      expr: anywhere(perLevel),
      limit,
      cure: `implicit vertical ${coefficient}`,
    },
  ];
}

function frictionNumbers(core: Core): Candidate[] {
  const { flow, p, grid } = core;
  const { horizontal, biharmonic, implicit } = p.viscosity;
  const [dt, limit] = [p.time.dtMomentum, decayLimit(core, p.time.dissipationInAB)];
  const vertical = implicit ? undefined : p.viscosity.vertical;
  const viscous = mixingNumbers(core, { kind: 'viscous', dt, limit, horizontal, biharmonic, vertical });
  if (grid.fluid !== 'ocean') return viscous;
  const expr = div(p.bottomDrag.linear * dt, mul(flow.h.c, flow.drF));
  return [...viscous, { name: 'drag', formula: 'r dt / dz', expr, limit, cure: 'less drag' }];
}

function diffusionNumbers(core: Core): Candidate[] {
  return steppedTracers(core).flatMap(({ name, parameters }) => {
    const numbers = mixingNumbers(core, {
      kind: 'diffusive',
      dt: core.p.time.dtTracer,
      limit: decayLimit(core, needsAdamsBashforth(parameters.advection)),
      horizontal: parameters.horizontalDiffusivity,
      biharmonic: parameters.biharmonicDiffusivity,
      vertical: core.p.mixing.implicit ? undefined : parameters.verticalDiffusivity,
    });
    return numbers.map((number) => ({ ...number, name: `${name} ${number.name}` }));
  });
}

function relaxationNumber(core: Core): Candidate {
  const { flow, p } = core;
  const times = [p.forcing.thetaRelaxationTime, p.forcing.saltRelaxationTime].filter((time) => time > 0);
  return {
    name: 'relaxation',
    formula: 'dt / tau',
    expr: mul(flow.open.c, p.time.dtTracer / Math.min(...times)),
    limit: decayLimit(core, p.time.tracerForcingInAB),
    cure: 'a longer relaxation time',
  };
}

export function dampingNumbers(core: Core): Candidate[] {
  return [
    ...(core.p.momentum.stepping ? frictionNumbers(core) : []),
    ...diffusionNumbers(core),
    relaxationNumber(core),
  ];
}
