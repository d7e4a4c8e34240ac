import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareOutputs } from '../../../kernel/execute/check.js';
import { formatNotebook, readNotebook } from '../../../kernel/execute/notebook.js';
import { injectParameters } from '../../../kernel/execute/parameters.js';
import { code, markdown, notebook, PLOTLY, scratch } from './notebooks.js';

const { write } = scratch();

test('cells get distinct ids that are the same at every reading, and keep those they have', async () => {
  const path = write(
    'ids.ipynb',
    notebook(code('1'), code('1'), { ...code('2'), id: 'mine' }, { ...markdown('x'), id: 'mine' }),
  );
  const ids = async () => (await readNotebook(path)).cells.map(({ id }) => id);
  expect(new Set(await ids()).size).toBe(4);
  expect((await ids())[2]).toBe('mine');
  expect(await ids()).toEqual(await ids());
});

test('any text and any JSON output survive saving and reading', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\n', '\r', '"', 'η', '🌊') });
  const survives = fc.asyncProperty(text, fc.jsonValue({ maxDepth: 3 }), async (source, json) => {
    const data = { 'text/plain': source, 'application/json': JSON.parse(JSON.stringify(json)) };
    const cell = { ...code(source), id: 'a', outputs: [{ output_type: 'display_data', metadata: {}, data }] };
    expect((await readNotebook(write('trip.ipynb', formatNotebook(notebook(cell))))).cells).toEqual([cell]);
  });
  await fc.assert(survives, { seed: 1, numRuns: 50 });
});

describe('parameters', () => {
  const defaults = `const dt = 20 * 60, name = 'a'; let solver: 'cg' | 'sor' = 'cg'; const rigid = false; const levels: number[] = [];`;
  const inject = (parameters, book = notebook(code(defaults, 'parameters'), code('dt'))) => {
    injectParameters(book, parameters);
    return book;
  };

  test('keep their keyword and type, and are read by the kind of their default', () => {
    const { cells } = inject({ dt: '1.e2', name: '007', solver: 'sor', rigid: 'True', levels: '[1, 2]' });
    expect(cells[1].source.split('\n').slice(1)).toEqual([
      'const dt = 100;',
      'const name = "007";',
      `let solver: 'cg' | 'sor' = "sor";`,
      'const rigid = true;',
      'const levels: number[] = [1,2];',
    ]);
  });

  test('replace those of an earlier run', () => {
    const { cells } = inject({ dt: 2 }, inject({ name: 'b' }));
    expect(cells.map(({ source }) => source)).toEqual([defaults, '// Parameters\nconst dt = 2;', 'dt']);
  });

  test('never become code', () => {
    const unit = fc.constantFrom('"', "'", '`', '\\', '\n', '\u2028', '${', '}', ';', '*/', 'throw 1');
    const staysText = fc.property(fc.string({ unit }), (name) => {
      expect(new Function(`${inject({ name }).cells[1].source}\nreturn name;`)()).toBe(name);
    });
    fc.assert(staysText, { seed: 2, numRuns: 100 });
  });

  test.each([
    [{ dT: '1' }, /Unknown parameter "dT".*dt, name, solver/],
    [{ dt: 'Math.PI' }, /dt must be a number/],
    [{ dt: '1e999' }, /finite/],
    [{ rigid: 'yes' }, /true or false/],
    [{ levels: '[1,' }, /not valid JSON/],
  ])('%j is refused', (parameters, message) => expect(() => inject(parameters)).toThrow(message));
});

describe('comparing outputs', () => {
  const print = (text) => ({ output_type: 'stream', name: 'stdout', text });
  const shown = (data, metadata = {}) => ({ output_type: 'display_data', data, metadata });
  const figure = (y) => ({ [PLOTLY]: { data: [{ y }] } });

  test('passes over progress bars, pictures of figures, and how Jupyter happened to cut or label the rest', () => {
    const saved = [
      print('a'),
      shown({ 'text/plain': '3 s' }, { etastar: { transient: true } }),
      print('b'),
      shown({ ...figure([1]), 'image/png': 'x' }),
    ];
    expect(
      compareOutputs(saved, [
        print('ab'),
        { ...shown(figure([1])), output_type: 'execute_result', execution_count: 2 },
      ]),
    ).toEqual([]);
  });

  test('finds the last bit of a number in a figure, a changed image and a missing output', () => {
    const saved = [shown(figure([1, 0.3])), shown({ 'image/png': 'x' }), print('gone')];
    expect(compareOutputs(saved, [shown(figure([1, 0.1 + 0.2])), shown({ 'image/png': 'y' })])).toEqual([
      `output 1 > ${PLOTLY} > data[0] > y[1]: saved 0.3, now 0.30000000000000004`,
      'output 2 > image/png: saved "x", now "y"',
      'output 3: saved {"stdout":"gone"}, now nothing',
    ]);
  });
});
