import { expect, test } from 'vitest';
import { compareOutputs, versionsIn } from '../../../kernel/execute/check.js';
import { cartesianGrid, Model } from '../../../src/index.js';

function shown({ node = '20.0.0', theta = 20, name = 'mine' } = {}) {
  const grid = cartesianGrid({ nx: 3, ny: 3, dx: 1e3, depth: 10 });
  const model = new Model({ grid, dt: 60, packages: [{ name, stencil: () => ({}) }] });
  model.set({ theta });
  const block = model.provenance();
  Object.assign(block.versions, { node });
  const data = JSON.parse(JSON.stringify(block[Symbol.for('Jupyter.display')]()));
  return [{ output_type: 'display_data' as const, metadata: {}, data }];
}

test('a check names another version of Node, and does not count it as a difference', () => {
  const [saved, now] = [shown(), shown({ node: '24.1.0' })];
  expect(now[0].data['text/html']).toContain('Node 24.1.0');
  expect(compareOutputs(saved, now)).toEqual([]);
  expect(versionsIn(now)).toMatch(/^etastar \S+, node 24\.1\.0$/);
});

test('another version does not hide another state', () => {
  expect(compareOutputs(shown(), shown({ node: '24.1.0', theta: 20 + 1e-14 }))).toEqual([
    expect.stringContaining('provenance > state > sha256'),
  ]);
});

test("a package's name stays text in the table", () => {
  expect(shown({ name: '<b>' })[0].data['text/html']).toContain('&#60;b&#62;');
});
