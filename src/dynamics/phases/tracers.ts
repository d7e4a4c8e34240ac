import { anywhere } from '../../stencil/expression.js';
import { assign } from '../../stencil/kernel.js';
import { add, div, mul, sub } from '../../stencil/operators.js';
import { convectiveAdjustment } from '../../terms/convection.js';
import { implicitDiffusion } from '../../terms/diffusion.js';
import { modelTime, type Core } from '../core.js';
import { Program, type Phase, type Term } from '../phase.js';
import { isDue } from '../schedule.js';
import { adamsBashforth } from '../tendencies/adams-bashforth.js';
import { tracerTerms, verticalDiffusivity } from '../tendencies/tracer.js';
import type { Tracer } from '../variables.js';
import type { Forcing } from './forcing.js';

export function steppedTracers({ x }: Core): Tracer[] {
  return x.tracers.filter(({ parameters }) => parameters.stepping);
}

/** The outputs and changes of a phase that works on tracers in place. */
export function inPlace(tracers: readonly Tracer[]): Pick<Phase, 'outputs' | 'changes'> {
  return {
    outputs: Object.fromEntries(tracers.map(({ name, value, unit }) => [name, { expr: value, unit }])),
    changes: tracers.map(({ name, value }) => ({ field: name, before: value, after: value })),
  };
}

/** tau* = tau + dt G, and then tau = L^-1 tau*. The second phase is the first to change the tracers. */
export function tracerPhases(core: Core, forcing: Forcing): { explicit: Phase; update: Phase } {
  const { work, p, flow, next } = core;
  const dt = p.time.dtTracer;
  const nonlinear = p.surface.kind === 'nonlinear';
  if (nonlinear && !p.time.staggered && forcing.freshWater && p.freshWater.as === 'volume') {
    work.carry('freshWater.previous', 'm/s', work.surface('(P - E + R)^{n-1}', 'c'));
  }
  const program = new Program(work);
  // What the fluxes bring, now and in the extrapolation, is shared by a cell of the new thickness.
  const stretch = nonlinear ? div(flow.h.c, next.h.c) : 1;
  const steps = steppedTracers(core).map((tracer) => {
    const given = tracerTerms(core, forcing, tracer, program);
    const { total, terms, remember } = adamsBashforth(core, given, tracer.history);
    const star = work.volume(`${tracer.symbol}^*`, 'c');
    const history = remember.map((kept) => ({ ...kept, value: mul(stretch, anywhere(kept.value)) }));
    const extra: Term[] = nonlinear ? [{ name: 'cellThickness', expr: mul(sub(stretch, 1), total) }] : [];
    return {
      tracer,
      star,
      terms: [...terms, ...extra],
      assign: [assign(star, add(tracer.value, mul(dt, stretch, total))), ...history],
    };
  });
  program.kernel({ assign: steps.flatMap((step) => step.assign) });
  const explicit: Phase = {
    name: 'tracerTendencies',
    title: 'The explicit step of the tracers',
    equations: [
      `\\tau^* = \\tau^n + \\Delta t\\, ${nonlinear ? '\\frac{h^n}{h^{n+1}}\\,' : ''} G_\\tau^{(n+1/2)}(\\vec v^{\\,${p.time.staggered ? 'n+1' : 'n'}}, \\tau)`,
    ],
    program,
    outputs: Object.fromEntries(
      steps.map(({ tracer, star }) => [`${tracer.name}Star`, { expr: star, unit: tracer.unit }]),
    ),
    terms: Object.fromEntries(steps.map(({ tracer, terms }) => [tracer.name, terms])),
  };
  return { explicit, update: updatePhase(core, steps) };
}

function updatePhase(core: Core, steps: readonly { tracer: Tracer; star: Tracer['value'] }[]): Phase {
  const { tile, work, p, next } = core;
  const { outputs } = inPlace(steps.map(({ tracer }) => tracer));
  if (!p.mixing.implicit) {
    const program = new Program(work).kernel({ assign: steps.map(({ tracer, star }) => assign(tracer.value, star)) });
    return { name: 'tracerUpdate', title: 'The new tracers', equations: ['\\tau^{n+1} = \\tau^*'], program, outputs };
  }
  const columns = steps.map(({ tracer, star }) => ({
    kind: 'c' as const,
    start: star,
    result: tracer.value,
    kappa: verticalDiffusivity(core, tracer),
  }));
  return {
    name: 'implicitDiffusion',
    title: 'Implicit vertical diffusion',
    equations: ['(1 - \\Delta t\\, \\partial_r \\kappa_v \\partial_r)\\, \\tau^{n+1} = \\tau^*'],
    program: new Program(work).kernel(...implicitDiffusion(tile, next, p.time.dtTracer, columns)),
    outputs,
    changes: steps.map(({ tracer, star }) => ({ field: tracer.name, before: star, after: tracer.value })),
  };
}

export function convectiveAdjustmentPhase(core: Core): Phase {
  const { tile, work, flow, eos, x, p, grid, clock } = core;
  const mixed = x.tracers.filter(({ parameters }, n) => n < 2 || parameters.stepping);
  const values = mixed.map(({ value }) => value);
  const mix = new Program(work).kernel(...convectiveAdjustment(tile, flow, eos, values, grid.fluid));
  const whenDue = (): void => {
    if (isDue(p.mixing.adjustmentInterval, modelTime(p, clock.iteration + 1), p.dt)) mix.run();
  };
  return {
    name: 'convectiveAdjustment',
    title: 'Convective adjustment',
    equations: [
      '\\tau_{k-1},\\ \\tau_k \\leftarrow \\frac{(h \\Delta r\\, \\tau)_{k-1} + (h \\Delta r\\, \\tau)_k}{(h \\Delta r)_{k-1} + (h \\Delta r)_k} \\quad \\text{where the upper cell is the heavier}',
    ],
    program: new Program(work).call(whenDue),
    ...inPlace(mixed),
  };
}
