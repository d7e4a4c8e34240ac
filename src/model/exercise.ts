// Checks a learner's answer to an exercise, and says how it differs without giving the answer away.
import { inspect } from 'node:util';
import { checkNames, checkNumber, describeValue, NON_NEGATIVE } from '../checks.js';
import { InputError } from '../errors.js';
import { Field } from '../grid/field.js';
import { DISPLAY } from '../plot/figure.js';
import { POSITION_NAMES } from '../stencil/position.js';
import { escapeHtml, formatNumber } from '../text.js';

type Answer = number | ArrayLike<number> | Field | boolean | string;

export interface AnswerOptions {
  /** The largest error that counts as right, as a share of the largest expected value. 0.01 by default. */
  readonly tolerance?: number;
  /** Shown after an answer that is not right. */
  readonly hint?: string;
}

const LOOKS = {
  right: { title: 'Right.', color: '#2e9e5b' },
  wrong: { title: 'Not yet.', color: '#e08a00' },
  unanswered: { title: 'Your turn.', color: '#8a8f98' },
};

/** What `checkAnswer` found. It shows itself as a cell's last value. */
export class Verdict {
  /** @internal */
  constructor(
    readonly outcome: 'right' | 'wrong' | 'unanswered',
    private readonly remark: string,
  ) {}

  toString(): string {
    return `${LOOKS[this.outcome].title} ${this.remark}`.trim();
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  /** @internal */
  [DISPLAY](): Record<string, string> {
    const { title, color } = LOOKS[this.outcome];
    const style = `border-left:4px solid ${color};padding:0.3em 0.8em`;
    return {
      'text/html': `<div style="${style}"><b>${title}</b> ${escapeHtml(this.remark)}</div>`,
      'text/plain': this.toString(),
    };
  }
}

function numbersOf(value: unknown): number[] | undefined {
  if (value instanceof Field) return Array.from(value.values);
  const list = Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as ArrayLike<unknown>) : [value];
  return list.every((item) => typeof item === 'number') ? list : undefined;
}

const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const dot = (a: number[], b: number[]): number => a.reduce((sum, value, n) => sum + value * b[n], 0);
const count = ({ length }: number[]): string => (length === 1 ? 'one number' : `${length} numbers`);

function compare(answer: unknown, expected: Answer, tolerance: number): [right: boolean, remark: string] {
  if (typeof expected === 'string' || typeof expected === 'boolean') return [answer === expected, ''];
  const [given, wanted] = [numbersOf(answer), numbersOf(expected)];
  if (!wanted?.length || !wanted.every(Number.isFinite))
    throw new InputError(`checkAnswer needs finite numbers to compare with; found ${describeValue(expected)}.`);
  if (answer instanceof Field && expected instanceof Field && answer.position !== expected.position) {
    const [is, should] = [answer, expected].map(({ position }) => POSITION_NAMES[position]);
    return [false, `Your field lies on ${is}, and should lie on ${should}.`];
  }
  if (given?.length !== wanted.length)
    return [false, `The answer is ${count(wanted)}; yours is ${given ? count(given) : describeValue(answer)}.`];
  if (!given.every(Number.isFinite)) return [false, 'Your answer is not finite. Is there a division by zero?'];

  const errorWith = (factor: number): number =>
    largest(given.map((value, n) => value / factor - wanted[n])) / (largest(wanted) || 1);
  const error = errorWith(1);
  const size = error < 1e-4 || largest(wanted) === 0 ? formatNumber(error, 1) : `${formatNumber(100 * error, 2)}%`;
  if (error <= tolerance) return [true, error === 0 ? 'It agrees exactly.' : `It agrees to ${size}.`];
  if (errorWith(-1) <= tolerance) return [false, 'The size is right, but look at the sign.'];
  const factor = dot(given, wanted) / dot(wanted, wanted);
  if (wanted.length === 1) return [false, `Yours is too ${given[0] > wanted[0] ? 'high' : 'low'}.`];
  if (errorWith(factor) <= tolerance)
    return [false, `The pattern is right, but yours is ${formatNumber(factor)} times what it should be.`];
  return [false, `At the worst point yours is off by ${size} of the largest value.`];
}

/**
 * Tells whether an answer to an exercise is right. `undefined` counts as not answered, and no answer is ever an error.
 * If `expected` is a function, it is called only once there is an answer.
 */
export function checkAnswer(answer: unknown, expected: Answer | (() => Answer), options: AnswerOptions = {}): Verdict {
  checkNames('checkAnswer', options, ['tolerance', 'hint']);
  const tolerance = checkNumber('tolerance', options.tolerance ?? 0.01, NON_NEGATIVE);
  if (answer === undefined) return new Verdict('unanswered', 'Put your answer in the cell and run it again.');
  const [right, remark] = compare(answer, typeof expected === 'function' ? expected() : expected, tolerance);
  return right ? new Verdict('right', remark) : new Verdict('wrong', `${remark} ${options.hint ?? ''}`.trim());
}
