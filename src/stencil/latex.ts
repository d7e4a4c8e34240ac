import { formatNumber } from '../text.js';
import { toExpr, type Expr, type Move } from './expression.js';
import type { Axis } from './position.js';

const INDEX: Record<Axis, string> = { x: 'i', y: 'j', z: 'k' };

/** Text with a note of whether it needs brackets as a factor. */
interface Printed {
  readonly text: string;
  readonly loose?: 'sum' | 'product';
}

function number(value: number): Printed {
  const text = formatNumber(value, 4).replace(/^(-?)(.*)e(.*)$/, (_, sign, digits, power) => {
    return `${sign}${digits === '1' ? '' : `${digits} \\cdot `}10^{${power}}`;
  });
  return { text, loose: value < 0 ? 'sum' : undefined };
}

const brackets = (text: string): string => `\\left(${text}\\right)`;
const factor = ({ text, loose }: Printed): string => (loose === 'sum' ? brackets(text) : text);
const atom = ({ text, loose }: Printed): string => (loose ? brackets(text) : text);

function factorsOf(expr: Expr): Expr[] {
  return expr.operation.kind === 'mul' ? expr.args.flatMap(factorsOf) : [expr];
}

function product(expr: Expr): Printed {
  const factors = factorsOf(expr);
  const scale = factors.reduce(
    (total, { operation }) => total * (operation.kind === 'number' ? operation.value : 1),
    1,
  );
  if (scale === 0) return { text: '0' };
  const rest = factors.filter(({ operation }) => operation.kind !== 'number');
  const above = rest.filter(({ operation }) => operation.kind !== 'inverse');
  const below = rest.filter((part) => !above.includes(part)).flatMap(({ args }) => factorsOf(args[0]));
  const join = (parts: Expr[]): string => parts.map((part) => factor(print(part))).join('\\,') || '1';
  const top = join(Math.abs(scale) === 1 ? above : [toExpr(Math.abs(scale)), ...above]);
  // A long numerator reads better beside the fraction than on top of it.
  const text =
    below.length === 0
      ? top
      : top.length > 40
        ? `\\frac{1}{${join(below)}}\\,${top}`
        : `\\frac{${top}}{${join(below)}}`;
  return scale < 0 ? { text: `-${text}`, loose: 'sum' } : { text, loose: 'product' };
}

function sum(terms: Printed[]): Printed {
  const kept = terms.filter(({ text }) => text !== '0');
  if (kept.length <= 1) return kept[0] ?? { text: '0' };
  return {
    text: kept.map(({ text }, n) => (n === 0 || text.startsWith('-') ? text : `+ ${text}`)).join(' '),
    loose: 'sum',
  };
}

function moved(kind: Move, axis: Axis, arg: Printed): Printed {
  if (arg.text === '0') return arg;
  if (kind === 'avg') return { text: `{\\overline{${arg.text}}}^{\\,${INDEX[axis]}}` };
  if (kind === 'diff') return { text: `\\delta_${INDEX[axis]} ${atom(arg)}`, loose: 'product' };
  const sign = (kind === 'ahead') === (axis !== 'z') ? '+' : '-';
  return { text: `\\left[${arg.text}\\right]_{${INDEX[axis]}${sign}1/2}` };
}

function print(expr: Expr): Printed {
  const { operation } = expr;
  if (operation.kind === 'number') return number(operation.value);
  if (operation.kind === 'load') return { text: operation.source.symbol };
  if (operation.kind === 'named') return { text: operation.symbol };
  if (operation.kind === 'mul' || operation.kind === 'inverse') return product(expr);
  const args = expr.args.map(print);
  if ('axis' in operation) return moved(operation.kind, operation.axis, args[0]);
  switch (operation.kind) {
    case 'add':
      return sum(args);
    case 'sub':
      return sum([args[0], args[1].text === '0' ? args[1] : { text: `- ${factor(args[1])}`, loose: 'sum' }]);
    case 'abs':
      return { text: `\\left|${args[0].text}\\right|` };
    case 'sqrt':
      return { text: `\\sqrt{${args[0].text}}` };
    case 'ifPositive':
      return {
        text: `\\begin{cases} ${args[1].text} & ${args[0].text} > 0 \\\\ ${args[2].text} & \\text{otherwise} \\end{cases}`,
      };
    default:
      return { text: `\\${operation.kind}${brackets(args.map(({ text }) => text).join(', '))}` };
  }
}

/** The expression in the manual's notation: overbars for averages, deltas for differences. */
export function latex(expr: Expr): string {
  return print(expr).text;
}
