import { describe, expect, test } from 'vitest';
import { useKernel } from './harness.js';

const kernel = useKernel();
const PLOTLY = 'application/vnd.plotly.v1+json';
const PNG_START = /^iVBORw0KGgo/;
const rich = (bundle) => `({ [Symbol.for('Jupyter.display')]: ${bundle} })`;
const figure = (y) => rich(`() => ({ '${PLOTLY}': { data: [{ y: new Float64Array([${y}]) }] } })`);

test('thousands of quick prints all arrive, in order', async () => {
  const { text } = await kernel.run('for (let i = 0; i < 3000; i++) { console.log(i); console.warn(-i); }');
  const lines = (sign) => Array.from({ length: 3000 }, (_, i) => `${sign}${i}\n`).join('');
  expect(text('stdout')).toBe(lines(''));
  expect(text('stderr')).toBe(lines('-'));
});

test('the last value is rendered in all its MIME types, even if that takes a promise', async () => {
  const bundle = { 'text/plain': 'eta', 'text/html': '<b>eta</b>', 'text/latex': '$\\eta$' };
  const { reply, all, types } = await kernel.run(
    `console.log('first'); ${rich(`async () => (${JSON.stringify(bundle)})`)}`,
  );
  expect(all('execute_result')).toEqual([{ data: bundle, metadata: {}, execution_count: reply.execution_count }]);
  expect(types()).toEqual(['status', 'execute_input', 'stream', 'execute_result', 'status']);
});

test('a value that fails to render fails its cell', async () => {
  expect((await kernel.run(rich('() => 5'))).reply.evalue).toMatch(/must return an object/);
  expect((await kernel.run(`display(${rich('async () => { throw new Error("no"); }')})`)).reply.evalue).toBe('no');
});

test('display shows values in order and updates them in place', async () => {
  const { all } = await kernel.run(
    `const a = display(${rich(`async () => ({ 'text/plain': 'slow' })`)}); display('b').update([1]); display(2)`,
  );
  const shown = new Map(
    [...all('display_data'), ...all('update_display_data')].map(({ transient, data }) => [
      transient.display_id,
      data['text/plain'],
    ]),
  );
  expect([...shown.values()]).toEqual(['slow', '[ 1 ]', '2']);
  expect(all('execute_result')).toEqual([]);
});

test("the library's transient displays are marked", async () => {
  const code = `globalThis[Symbol.for('etastar.host')].display({ 'text/plain': '0%' }, { transient: true }).update({ 'text/plain': '100%' })`;
  const [update] = (await kernel.run(code)).all('update_display_data');
  expect(update).toMatchObject({ data: { 'text/plain': '100%' }, metadata: { etastar: { transient: true } } });
});

test('a table is escaped, cut to its ends, and shown in its own order', async () => {
  const code = `import { table, desc } from 'arquero';
    const n = Array.from({ length: 1000 }, (_, i) => i);
    table({ '<n>': n, note: n.map(() => '<script>') }).orderby(desc('<n>'))`;
  const html = (await kernel.run(code)).all('execute_result')[0].data['text/html'];
  expect(html).not.toMatch(/<script>|<n>/);
  expect(
    html
      .match(/<tr><td>[^<]*/g)
      .map((cell) => cell.slice(8))
      .slice(13, 18),
  ).toEqual(['986', '985', '…', '14', '13']);
  expect(html).toContain('1000 rows × 2 columns');
});

test('a silent request shows nothing and is not counted', async () => {
  const before = (await kernel.run('1')).reply.execution_count;
  const { reply, types } = await kernel.run('console.log(1); 2', { silent: true });
  expect([reply.execution_count, types()]).toEqual([before, ['status', 'status']]);
});

describe('pictures of figures', () => {
  test('an interactive cell ends first, and the picture follows as an update', async () => {
    const picture = kernel.next(({ content }) => content.data?.['image/png']);
    const { all, types } = await kernel.run(figure('1, NaN'));
    await picture;
    expect(types()).toEqual(['status', 'execute_input', 'display_data', 'status', 'update_display_data']);
    expect(all('update_display_data')[0]).toMatchObject({
      transient: all('display_data')[0].transient,
      data: { [PLOTLY]: { data: [{ y: [1, null] }] }, 'image/png': expect.stringMatching(PNG_START) },
    });
  });

  test('a batch client gets them before the cell ends, and of a live plot only the last frame', async () => {
    const code = `const live = display(${figure(0)}); for (const y of [1, 2, 3]) live.update(${figure('y')}); ${figure(9)}`;
    const { all, types } = await kernel.run(code, { allow_stdin: false });
    const drawn = all('update_display_data').filter(({ data }) => data['image/png']);
    expect(drawn.map(({ data }) => data[PLOTLY].data[0].y)).toEqual([[3]]);
    expect(all('execute_result')[0].data['image/png']).toMatch(PNG_START);
    expect(types().at(-1)).toBe('status');
  });

  test('a figure that only a browser can draw is still shown', async () => {
    const { reply, all } = await kernel.run(rich(`() => ({ '${PLOTLY}': { data: [{ type: 'surface' }] } })`), {
      allow_stdin: false,
    });
    expect(reply.status).toBe('ok');
    expect(all('execute_result')[0].metadata.etastar.noPicture).toMatch(/WebGL/);
  });
});

test('a shutdown ends the kernel even while a cell is busy', async () => {
  const started = kernel.printed('started');
  kernel.run('console.log("started"); for (;;);').catch(() => undefined);
  await started;
  expect((await kernel.ask('shutdown_request', { restart: true })).reply).toEqual({ status: 'ok', restart: true });
  expect(await kernel.client.ended).toBe('exited with status 0');
});
