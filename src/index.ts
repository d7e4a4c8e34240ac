// Whatever is exported here is a promise to programs that use etastar.
import './model/display.js';

export { EtastarError, InputError, InstabilityError, InterruptedError, PositionError, StageError } from './errors.js';
export type { Instability } from './errors.js';

export * as stencil from './stencil/public.js';
export type { Expr } from './stencil/expression.js';
export type { Position } from './stencil/position.js';

export { cartesianGrid, curvilinearGrid, sphericalGrid } from './grid/builders.js';
export type { CartesianGridOptions, CurvilinearGridOptions, SphericalGridOptions } from './grid/options.js';
export { Field } from './grid/field.js';
export type { Grid } from './grid/grid.js';
export { noise } from './grid/random.js';
export type { FieldSource } from './grid/sampling.js';
export { pressureAtHeight } from './terms/atmosphere.js';

export type { Package } from './dynamics/packages.js';
export type { Parameters } from './dynamics/parameters/resolve.js';
export { barotropicLimit } from './dynamics/stability/meter.js';
export type { State } from './dynamics/state.js';
export type { Stencils } from './dynamics/stencils.js';

export * as diagnose from './diagnostics/diagnose.js';
export type { Region } from './diagnostics/region.js';
export type { Section } from './diagnostics/transport.js';
export { saveCsv, type Table } from './diagnostics/table.js';
export { Figure, plot } from './plot/plot.js';
export { readNetcdf } from './io/netcdf/read.js';
export type { Provenance } from './io/provenance.js';

export type { Budget, EnergyBudget, MomentumBudget } from './model/budgets/budget.js';
export type { BudgetOptions } from './model/budgets/budgets.js';
export { checkAnswer, type Verdict } from './model/exercise.js';
export { experiments } from './model/experiments.js';
export { launch, type LaunchOptions } from './model/launch.js';
export { Model, type ModelOptions } from './model/model.js';
export { openOutput, openRun, type Output } from './model/open.js';
export type { Interval } from './model/run/interval.js';
export type { RunOptions } from './model/run/options.js';
export type { RunResult } from './model/run/result.js';
export type { EllipticOperator } from './model/stages/operator.js';
export type { PhaseResult } from './model/stages/phase-result.js';
export type { Assembled, Corrected, Predicted, PressureSolved, Solved } from './model/stages/stages.js';
export { sweep, type SweepOptions } from './model/sweep/sweep.js';
