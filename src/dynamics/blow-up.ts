// What to tell the user when a run fails.
import { InstabilityError, type Instability } from '../errors.js';
import type { Expr } from '../stencil/expression.js';
import { positionOf, type Position } from '../stencil/position.js';
import type { Variable } from '../stencil/variable.js';
import { formatDuration, formatNumber } from '../text.js';
import { modelTime, type Core } from './core.js';
import type { StabilityNumber } from './stability/number.js';

type Finding = Pick<Instability, 'cell' | 'value'>;

/** The cell whose value is the worst by some measure. NaN is worse than anything. */
function locate(variable: Variable, badness: (value: number) => number): Finding {
  const { nx, ny } = variable.tile;
  let [worst, found] = [-Infinity, { cell: { i: 0, j: 0, k: 0 }, value: 0 }];
  for (let j = 0; j < ny; j++) {
    variable.read({ first: j, count: 1 }).forEach((value, n) => {
      const size = Number.isNaN(value) ? Infinity : badness(value);
      if (size > worst) [worst, found] = [size, { cell: { i: n % nx, j, k: Math.floor(n / nx) }, value }];
    });
  }
  return found;
}

function place({ grid }: Core, position: Position, { i, j, k }: Finding['cell']): string {
  const { x, y } = grid.coordinates(position);
  const coordinates = [x(i, j), y(i, j)].map((value, axis) =>
    grid.horizontal.geographic ? `${formatNumber(value, 4)}°${'EN'[axis]}` : `${formatNumber(value / 1000, 4)} km`,
  );
  return `i=${i}, j=${j}, k=${k} (${coordinates.join(', ')})`;
}

function when({ p }: Core, iteration: number): string {
  return `step ${iteration} (${formatDuration(modelTime(p, iteration))})`;
}

function kept(iteration: number): string {
  return `model.state holds step ${iteration - 1}, the last one that was sound.`;
}

/** Rounded down to two digits. */
function safeStep(dt: number, { value, limit }: StabilityNumber): number {
  const longest = (dt * limit) / value;
  const digit = 10 ** (Math.floor(Math.log10(longest)) - 1);
  return Number((Math.floor(longest / digit) * digit).toPrecision(2));
}

/** For a number beyond its limit. */
export function describeExcess(dt: number, number: StabilityNumber): { text: string; suggestedDt?: number } {
  const { name, formula, value, limit, cure } = number;
  if (limit === 0)
    return { text: `With surface.beta + surface.gamma below 1, surface waves grow at any time step. Use ${cure}.` };
  const suggestedDt = safeStep(dt, number);
  const advice = `Use dt <= ${formatNumber(suggestedDt)} s${cure ? ` or ${cure}` : ''}.`;
  return {
    text: `The ${name} number ${formula} reaches ${formatNumber(value)}; the limit is ${formatNumber(limit, 2)}. ${advice}`,
    suggestedDt,
  };
}

const NO_EXCESS =
  'No stability number was beyond its limit before that. Look at the forcing and the packages, or try a shorter step.';

/** Call it while the clock stands at the step that failed. */
export function describeBlowUp(
  core: Core,
  { name, unit, variable }: { name: string; unit: string; variable: Variable },
  numbers: readonly StabilityNumber[],
): InstabilityError {
  const { iteration } = core.clock;
  const finding = locate(variable, Math.abs);
  const [worst] = numbers.toSorted((a, b) => b.value / b.limit - a.value / a.limit);
  const { text, suggestedDt } = worst.value > worst.limit ? describeExcess(core.p.dt, worst) : { text: NO_EXCESS };
  const size = `${formatNumber(finding.value)} ${unit}`.trim();
  const symptom = `${name} = ${size} at ${place(core, variable.position, finding.cell)}`;
  const message = `The run became unstable at ${when(core, iteration)}: ${symptom}.\n${text}\n${kept(iteration)}`;
  return new InstabilityError(message, { ...finding, iteration, field: name, suggestedDt });
}

/** Call it in the middle of the step that failed. `values` hold by how much each open fraction falls short. */
export function describeDryCell(core: Core, values: Variable, shortfall: Expr): InstabilityError {
  const finding = locate(values, (value) => value);
  const iteration = core.clock.iteration + 1;
  const least = core.p.surface.minCellFraction;
  const value = least - finding.value;
  return new InstabilityError(
    `A surface cell ran dry at ${when(core, iteration)}: at ${place(core, positionOf(shortfall.stagger), finding.cell)} it keeps ` +
      `${formatNumber(value)} of its level's thickness, and surface.minCellFraction (hFacInf) asks for ${least}.\n` +
      `The surface must stay within the first level. Make that level thicker, or the surface's motion smaller.\n${kept(iteration)}`,
    { iteration, field: 'eta', cell: finding.cell, value },
  );
}
