import { anywhere } from '../../stencil/expression.js';
import { assign } from '../../stencil/kernel.js';
import { mul, sub } from '../../stencil/operators.js';
import type { Variable } from '../../stencil/variable.js';
import { bothWays } from '../../terms/flow.js';
import { flowRoughness, tracerRoughness } from '../../terms/shapiro.js';
import { zonalFilter } from '../../terms/zonal-filter.js';
import type { Core } from '../core.js';
import type { Parameters } from '../parameters/resolve.js';
import { Program, type Phase } from '../phase.js';
import type { Tracer, VectorVariable } from '../variables.js';
import { assignVector, eachComponent, flowChanges, flowOutputs } from '../vectors.js';
import { inPlace, steppedTracers } from './tracers.js';

const shapiroEquation = (x: string): string =>
  `${x} \\leftarrow ${x} - \\frac{\\Delta t}{\\tau_{shap}} \\left( -\\tfrac18 (\\delta_{ii} + \\delta_{jj}) \\right)^n ${x}`;
const zonalEquation = (x: string): string =>
  `\\hat ${x}_m \\leftarrow \\hat ${x}_m \\min\\left( 1, \\frac{(\\cos\\varphi / \\cos\\varphi_0)^a}{\\sin^b(\\pi m / n_x)} \\right)`;

export function hasZonalFilter({ zonalFilter }: Parameters): boolean {
  return zonalFilter.latitude < 90 || zonalFilter.shortestWave === 'removed-everywhere';
}

export function filtersCorrectedFlow(p: Parameters): boolean {
  const byShapiro = p.shapiroFilter.flowOrder > 0 && p.shapiroFilter.flow === 'corrected';
  return byShapiro || (hasZonalFilter(p) && p.zonalFilter.flow === 'corrected');
}

function zonalProgram({ work, grid, p }: Core, variables: readonly Variable[]): Program {
  return variables.reduce(
    (program, variable) => program.call(zonalFilter(grid, variable, p.zonalFilter)),
    new Program(work),
  );
}

function shapiroFlow({ work, p, flow }: Core, target: VectorVariable): Program {
  const program = new Program(work);
  const turns = [0, 1].map(() => ({ u: work.volume('u', 'u'), v: work.volume('v', 'v') }));
  let rough: VectorVariable = { u: target.u, v: target.v };
  for (let n = 0; n < p.shapiroFilter.flowOrder; n++) {
    program.kernel({ assign: assignVector(turns[n % 2], bothWays({ ...flow, ...rough }, flowRoughness)) });
    rough = turns[n % 2];
  }
  const share = p.time.dtMomentum / p.shapiroFilter.flowTimescale;
  const smoothed = eachComponent((c) => sub(anywhere(target[c]), mul(share, anywhere(rough[c]))));
  return program.kernel({ assign: assignVector(target, smoothed) });
}

/** The filters that act on the flow at one of its two stages. */
export function flowFilterPhases(core: Core, stage: 'predicted' | 'corrected'): Phase[] {
  const { p, x } = core;
  const target = stage === 'predicted' ? x.star : x;
  const common = { outputs: flowOutputs(target, stage === 'predicted' ? 'Star' : ''), changes: flowChanges(target) };
  const phases: Phase[] = [];
  if (p.shapiroFilter.flowOrder > 0 && p.shapiroFilter.flow === stage) {
    const program = shapiroFlow(core, target);
    phases.push({
      name: 'shapiroFlow',
      title: `Shapiro filter of the ${stage} flow`,
      equations: [shapiroEquation('u')],
      program,
      ...common,
    });
  }
  if (hasZonalFilter(p) && p.zonalFilter.flow === stage) {
    const program = zonalProgram(core, [target.u, target.v]);
    phases.push({
      name: 'zonalFlow',
      title: `Zonal filter of the ${stage} flow`,
      equations: [zonalEquation('u')],
      program,
      ...common,
    });
  }
  return phases;
}

function shapiroTracers({ work, p, flow }: Core, tracers: readonly (readonly [Tracer, number])[]): Program {
  const program = new Program(work);
  const turns = [0, 1].map(() => work.volume('\\tau', 'c'));
  for (const [{ value }, order] of tracers) {
    let rough = value;
    for (let n = 0; n < order; n++) {
      program.kernel({ assign: [assign(turns[n % 2], tracerRoughness(flow, rough))] });
      rough = turns[n % 2];
    }
    program.kernel({
      assign: [assign(value, sub(value, mul(p.time.dtTracer / p.shapiroFilter.tracerTimescale, rough)))],
    });
  }
  return program;
}

/** The filters of theta and salt. Passive tracers meet the same narrow cells, so they take the zonal one. */
export function tracerFilterPhases(core: Core): Phase[] {
  const { thetaOrder, saltOrder } = core.p.shapiroFilter;
  const stepped = steppedTracers(core);
  const active = stepped.filter(({ name }) => name === 'theta' || name === 'salt');
  const smoothed = active
    .map((tracer) => [tracer, tracer.name === 'theta' ? thetaOrder : saltOrder] as const)
    .filter(([, order]) => order > 0);
  const phases: Phase[] = [];
  if (smoothed.length > 0) {
    const [program, changes] = [shapiroTracers(core, smoothed), inPlace(smoothed.map(([tracer]) => tracer))];
    phases.push({
      name: 'shapiroTracers',
      title: 'Shapiro filter of the tracers',
      equations: [shapiroEquation('\\tau')],
      program,
      ...changes,
    });
  }
  if (hasZonalFilter(core.p) && stepped.length > 0) {
    const values = stepped.map(({ value }) => value);
    const program = zonalProgram(core, values);
    phases.push({
      name: 'zonalTracers',
      title: 'Zonal filter of the tracers',
      equations: [zonalEquation('\\tau')],
      program,
      ...inPlace(stepped),
    });
  }
  return phases;
}
