import { periodic } from '../../grid/curvilinear.js';
import { sample, type FieldSource } from '../../grid/sampling.js';
import { anywhere, type Expr } from '../../stencil/expression.js';
import { assign } from '../../stencil/kernel.js';
import { mul } from '../../stencil/operators.js';
import { wrap, type Level, type Position } from '../../stencil/position.js';
import { constant, modelTime, type Core } from '../core.js';
import { packageTerms, type Package } from '../packages.js';
import { isPeriodic } from '../parameters/parameter.js';
import { PARAMETERS } from '../parameters/table.js';
import { Program, type Output, type Phase, type Term } from '../phase.js';
import type { State } from '../state.js';

const SYMBOLS = {
  windStressX: '\\tau_x',
  windStressY: '\\tau_y',
  heatFlux: 'Q',
  sunlight: 'Q_{sw}',
  freshWater: '(P - E + R)',
  saltFlux: 'F_S',
  pressureLoad: 'p_{load}',
  surfaceTheta: '\\theta^{\\ast}',
  surfaceSalt: 'S^{\\ast}',
};

type ForcingName = keyof typeof SYMBOLS;

/** What acts on the model from outside during one step. */
export interface Forcing extends Readonly<Partial<Record<ForcingName, Expr<Position>>>> {
  /** The users' tendencies, by field. */
  readonly packages: ReadonlyMap<string, readonly Term[]>;
  /** Sources of volume, in units of r per second. */
  readonly volumeSources: readonly Term[];
}

/** A steady forcing is a constant of the kernels. A periodic one is interpolated into a variable at every step. */
function forcingField(core: Core, name: ForcingName, program: Program): Expr<Position> {
  const { grid, tile, work, p, clock } = core;
  const [source, position] = [p.forcing[name]!, PARAMETERS.forcing[name].position as Level];
  const sampling = { position, surface: true, name: `forcing.${name}` };
  if (!isPeriodic(source)) {
    const values = sample(source as FieldSource, grid, sampling);
    return anywhere(tile.columns(SYMBOLS[name], position, periodic(values, grid.nx, grid.ny)));
  }
  const records = source.records.map((record) => sample(record, grid, { ...sampling, rows: tile.rows }));
  const [variable, blend] = [work.surface(SYMBOLS[name], position), new Float64Array(records[0].length)];
  program.call(() => {
    const place = modelTime(p, clock.iteration) / source.interval - 0.5;
    const [index, weight] = [Math.floor(place), place - Math.floor(place)];
    const [earlier, later] = [records[wrap(index, records.length)], records[wrap(index + 1, records.length)]];
    for (let n = 0; n < blend.length; n++) blend[n] = (1 - weight) * earlier[n] + weight * later[n];
    variable.write(blend);
  });
  return anywhere(variable);
}

export function forcingPhase(
  core: Core,
  packages: readonly Package[],
  state: () => State,
): { phase: Phase; forcing: Forcing } {
  const { p, work, flow } = core;
  const program = new Program(work);
  const terms = packageTerms(core, packages, program, state);
  const given = (Object.keys(SYMBOLS) as ForcingName[]).filter((name) => p.forcing[name] !== undefined);
  const fields: Partial<Record<ForcingName, Expr<Position>>> = {};
  const outputs: Record<string, Output> = {};
  for (const name of given) {
    fields[name] = forcingField(core, name, program);
    outputs[name] = { expr: fields[name], unit: PARAMETERS.forcing[name].unit };
  }
  // eta* and the corrected surface both need a source of volume, and the state changes in between.
  const volumeSources = (terms.get('eta') ?? []).map(({ name, expr }): Term => {
    const held = work.surface('\\dot\\eta', 'c');
    program.kernel({ assign: [assign(held, mul(flow.openColumn.c, anywhere(expr)))] });
    return { name, expr: held };
  });
  if (fields.freshWater && p.freshWater.as === 'volume') {
    const expr = mul(
      constant('\\frac{\\rho_{fw}}{\\rho_0}', p.freshWater.density / p.density.reference),
      fields.freshWater,
    );
    volumeSources.unshift({ name: 'freshWater', expr });
  }
  const phase: Phase = {
    name: 'forcing',
    title: 'The forcing at the start of the step',
    equations: [],
    program,
    outputs,
  };
  return { phase, forcing: { ...fields, packages: terms, volumeSources } };
}
