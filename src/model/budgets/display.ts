/** Importing this lets budgets show themselves in a notebook and in Node's console. */
import { inspect } from 'node:util';
import { DISPLAY } from '../../plot/figure.js';
import { escapeHtml, formatNumber } from '../../text.js';
import { Budget, EnergyBudget, MomentumBudget, rowsOf, stepsText } from './budget.js';

/** A title, the rows of a table of which the first is its head, and notes. */
function sheet(budget: Budget | MomentumBudget): { title: string; rows: string[][]; notes: string[] } {
  const parts = budget instanceof MomentumBudget ? [budget.x, budget.y] : [budget];
  const [{ name, unit, steps }, isVector] = [parts[0], parts.length > 1];
  const head = ['term', ...(isVector ? [`x (${unit})`, `y (${unit})`] : [unit])];
  const rows = rowsOf(parts).map(([term, ...values]) => [term, ...values.map((value) => formatNumber(value, 4))]);
  const worst = Math.max(...parts.map(({ maps }) => maps.residual.maxAbs()));
  const largest = Math.max(0, ...parts.flatMap(({ maps }) => Object.values(maps.terms).map((map) => map.maxAbs())));
  const notes =
    largest > 0 ? [`In the worst cell the residual is ${formatNumber(worst / largest, 2)} of the largest term.`] : [];
  if (budget instanceof EnergyBudget) {
    const changes = Object.entries(budget.changes).map(([kind, rate]) => `${kind} ${formatNumber(rate, 4)} W`);
    notes.push(`Changes of energy: ${changes.join(', ')}.`);
  }
  return { title: `Budget of ${isVector ? 'momentum' : name}, ${stepsText(steps)}`, rows: [head, ...rows], notes };
}

function asText({ title, rows, notes }: ReturnType<typeof sheet>): string {
  const width = Math.max(...rows.map(([term]) => term.length));
  const lines = rows.map(([term, ...cells]) => term.padEnd(width) + cells.map((cell) => cell.padStart(13)).join(''));
  return [title, ...lines, ...notes].join('\n');
}

/** The class keeps MathJax away from a user's names. */
function asHtml({ title, rows, notes }: ReturnType<typeof sheet>): string {
  const line = (cells: string[], n: number): string => {
    const tag = n === 0 || n === rows.length - 2 ? 'th' : 'td';
    return `<tr>${cells.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  };
  const [head, ...body] = rows.map(line);
  return (
    `<div class="tex2jax_ignore mathjax_ignore"><p><b>${escapeHtml(title)}</b></p>` +
    `<table><thead>${head}</thead><tbody>${body.join('')}</tbody></table>` +
    `${notes.map((note) => `<p>${escapeHtml(note)}</p>`).join('')}</div>`
  );
}

for (const { prototype } of [Budget, MomentumBudget]) {
  Object.assign(prototype, {
    [DISPLAY](this: Budget | MomentumBudget) {
      const content = sheet(this);
      return { 'text/html': asHtml(content), 'text/plain': asText(content) };
    },
    [inspect.custom](this: Budget | MomentumBudget) {
      return asText(sheet(this));
    },
  });
}
