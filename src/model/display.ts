/** Importing this lets models, states, stages and formulas show themselves in a notebook and in Node's console. */
import { inspect } from 'node:util';
import { State } from '../dynamics/state.js';
import type { Field } from '../grid/field.js';
import { Expr } from '../stencil/expression.js';
import { latex } from '../stencil/latex.js';
import { POSITION_NAMES } from '../stencil/position.js';
import { formatDuration, formatNumber } from '../text.js';
import './display-values.js';
import { Model } from './model.js';
import type { Bundle } from './run/host.js';
import { RunResult } from './run/result.js';
import { EllipticOperator } from './stages/operator.js';
import { PhaseResult } from './stages/phase-result.js';
import type { SolveStage } from './stages/solving.js';
import type { Stage } from './stages/stage.js';
import { Assembled, Corrected, Predicted, PressureSolved, Solved } from './stages/stages.js';

/** As code, a user's name can be neither markup nor mathematics. */
function code(text: string): string {
  return `\`${text.replace(/[`|$<>\n\r]/g, '_')}\``;
}

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return rows.length === 0
    ? ''
    : [head, head.map(() => ':--'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function fieldTable(fields: Readonly<Record<string, Field | undefined>>): string {
  const rows = Object.entries(fields).flatMap(([name, field]) =>
    field
      ? [[code(name), POSITION_NAMES[field.position], formatNumber(field.min()), formatNumber(field.max()), field.unit]]
      : [],
  );
  return table(['field', 'lies on', 'min', 'max', 'unit'], rows);
}

function termList({ terms }: Stage | PhaseResult): string {
  return Object.entries(terms)
    .map(([field, named]) => `- ${code(`terms.${field}`)}: ${Object.keys(named).map(code).join(', ')}`)
    .join('\n');
}

const displayed = (equations: readonly string[]): string[] => equations.map((equation) => `$$${equation}$$`);
const size = (field: Field): string => `${formatNumber(field.maxAbs())} ${field.unit}`;

function stageText(stage: Stage, title: string, details: () => string[]): string[] {
  const steps = stage.start.parameters.momentum.stepping;
  return [
    `**${title}**, step ${stage.step}`,
    ...displayed(stage.equations),
    ...(steps ? details() : ['The model does not step the flow.']),
  ];
}

function convergence({ solver, iterations, residuals, converged }: SolveStage): string {
  const residual = formatNumber(residuals.at(-1)!, 2);
  if (solver === 'own') return `Your own solution leaves a residual of **${residual}**.`;
  return `${code(solver)} took **${iterations} iteration${iterations === 1 ? '' : 's'}** to a residual of **${residual}**${converged ? '' : ', short of its target'}.`;
}

function stateFields({ eta, u, v, w, theta, salt, phiNH, tracers }: State): Record<string, Field | undefined> {
  return { eta, u, v, w, theta, salt, phiNH, ...tracers };
}

function modelText({ grid, parameters: p, engine, iteration, time }: Model): string[] {
  const surface = { linear: 'linear free surface', nonlinear: 'non-linear free surface', 'rigid-lid': 'rigid lid' }[
    p.surface.kind
  ];
  const weights =
    p.surface.beta * p.surface.gamma < 1 ? `, (beta, gamma) = (${p.surface.beta}, ${p.surface.gamma})` : '';
  const rows = [
    ['grid', grid.toString()],
    ['time step', `${formatNumber(p.dt, 6)} s, ${p.time.staggered ? 'staggered' : 'synchronous'}`],
    ['equations', `${p.verticalBalance}, ${p.momentum.form} form, ${surface}${weights}`],
    ['phases', engine.phases.map(({ name }) => code(name)).join(', ')],
  ];
  return [table(['Model', `step ${iteration} (${formatDuration(time)})`], rows)];
}

function teach<T extends object>(
  prototype: T,
  paragraphs?: (value: T) => string[],
  plain: (value: T) => string = String,
): void {
  const method = (f: (value: T) => unknown): PropertyDescriptor => ({
    configurable: true,
    value(this: T) {
      return f(this);
    },
  });
  const bundle = (value: T): Bundle => ({
    'text/plain': plain(value),
    ...(paragraphs && { 'text/markdown': paragraphs(value).filter(Boolean).join('\n\n') }),
  });
  Object.defineProperties(prototype, {
    [Symbol.for('Jupyter.display')]: method(bundle),
    [inspect.custom]: method(plain),
  });
}

teach(Model.prototype, modelText);
teach(State.prototype, (state) => [`**${state.toString()}**`, fieldTable(stateFields(state))]);
teach(RunResult.prototype);
teach(Expr.prototype, (expr) => displayed([latex(expr)]), latex);
teach(EllipticOperator.prototype, ({ mass, west, south, vertical }) => [
  ...displayed([
    `A x = \\mathrm{mass}\\, x - \\delta_i (\\mathrm{west}\\, \\delta_i x) - \\delta_j (\\mathrm{south}\\, \\delta_j x)${vertical ? ' - \\delta_k (\\mathrm{vertical}\\, \\delta_k x)' : ''}`,
  ]),
  fieldTable({ mass, west, south, vertical }),
]);
teach(PhaseResult.prototype, (phase) => [
  `**${phase.toString()}**`,
  ...displayed(phase.equations),
  fieldTable(phase.fields),
  termList(phase),
]);
teach(Predicted.prototype, (stage) =>
  stageText(stage, 'Predicted', () => [
    fieldTable({ uStar: stage.uStar, vStar: stage.vStar, wStar: stage.wStar }),
    termList(stage),
  ]),
);
teach(Assembled.prototype, (stage) =>
  stageText(stage, 'Assembled', () => [
    fieldTable({
      etaStar: stage.etaStar,
      ...Object.fromEntries(Object.entries(stage.parts).map(([name, part]) => [`parts.${name}`, part])),
    }),
    `The predicted transport diverges by up to **${size(stage.divergence)}**.`,
  ]),
);
teach(Solved.prototype, (stage) =>
  stageText(stage, 'Solved', () => [fieldTable({ eta: stage.eta }), convergence(stage)]),
);
teach(PressureSolved.prototype, (stage) =>
  stageText(stage, 'Pressure solved', () => [fieldTable({ phiNH: stage.phiNH }), convergence(stage)]),
);
teach(Corrected.prototype, (stage) =>
  stageText(stage, 'Corrected', () => [
    fieldTable({ u: stage.u, v: stage.v, w: stage.w, eta: stage.eta }),
    `The divergence that the surface does not account for fell from **${size(stage.divergenceBefore)}** to **${size(stage.divergence)}**.`,
  ]),
);
