import { expect, test } from 'vitest';
import { cartesianGrid, checkAnswer, InputError } from '../../src/index.js';

const grid = cartesianGrid({ nx: 3, ny: 1, dx: 1, depth: 1, periodic: 'xy' });
const field = grid.field([1, -2, 4]);

test('an unanswered exercise is neither right nor wrong, and costs nothing', () => {
  expect(checkAnswer(undefined, () => expect.unreachable()).outcome).toBe('unanswered');
});

test.each([
  [100.9, 100, {}, 'right'],
  [101.1, 100, {}, 'wrong'],
  [101.1, () => 100, { tolerance: 0.02 }, 'right'],
  [1.02e-20, 1e-20, {}, 'wrong'],
  [1e-12, 0, { tolerance: 1e-9 }, 'right'],
  [0.1, 0, {}, 'wrong'],
  [[1, -2, 4.01], field, {}, 'right'],
  [field, new Float64Array([1, -2, 4]), {}, 'right'],
  [4, field.select({ i: 2 }), {}, 'right'],
  [false, false, {}, 'right'],
  ['east', 'west', {}, 'wrong'],
])('case %#: the tolerance is a share of the largest expected value', (answer, expected, options, outcome) => {
  expect(checkAnswer(answer, expected, options).outcome).toBe(outcome);
});

test.each([
  [-5, 5, /sign/],
  [7, 5, /too high/],
  [NaN, 5, /not finite/],
  [null, 5, /is one number; yours is null/],
  ['5', 5, /is one number; yours is/],
  [[1, 2], field, /is 3 numbers; yours is 2 numbers/],
  [field.multiply(9.81), field, /9.81 times/],
  [[1, 0, 4], field, /off by 50%/],
  [[0, 0, 0], field, /off by 100%/],
  [grid.field([1, -2, 4], { position: 'u' }), field, /u points, and should lie on cell centres/],
])('case %#: a wrong answer is told how it is wrong, with the hint', (answer, expected, remark) => {
  const text = String(checkAnswer(answer, expected, { hint: 'Think again.' }));
  expect(text).toMatch(remark);
  expect(text).toMatch(/^Not yet\. .* Think again\.$/);
});

test('a hint stays text in a notebook', () => {
  const bundle = checkAnswer(1, 2, { hint: '<img src=x>' })[Symbol.for('Jupyter.display')]();
  expect(bundle['text/html']).not.toContain('<img');
});

test('a faulty exercise is refused, rather than blamed on the learner', () => {
  expect(() => checkAnswer(1, NaN)).toThrow(InputError);
  expect(() => checkAnswer(1, 1, { tolerence: 1 })).toThrow(/tolerance/);
});
