import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useKernel } from './harness.js';

const kernel = useKernel();

describe('one scope for all cells', () => {
  test('a function sees a variable that a later cell assigns or declares again, and the other way round', async () => {
    await kernel.value('let dt = 1; function twice() { return 2 * dt; } const halve = () => { dt /= 2; };');
    expect(await kernel.value('dt = 10; twice()')).toBe('20');
    expect(await kernel.value('halve(); dt')).toBe('5');
    expect(await kernel.value('let dt = 7; twice()')).toBe('14');
  });

  test('shorthand, destructuring and shadowing work on the names of earlier cells', async () => {
    await kernel.value(
      'let nx = 3, ny = nx + 1; const box = { depth: 9 }; class Cell { static one = new Cell(); n = nx; }',
    );
    const code = `
      const { depth: h, other = h } = box as { depth: number; other?: number };
      ({ nx, ny } = { nx: ny, ny: nx });
      const shadow = (nx: number) => { for (const ny of [1]) nx += ny; return { nx }; };
      JSON.stringify([{ nx, ny }, h, other, shadow(0), Cell.one.n, new Cell().n])`;
    expect(await kernel.value(code)).toBe(`'[{"nx":4,"ny":3},9,9,{"nx":1},3,4]'`);
  });

  test('types, enums and hoisted functions carry over', async () => {
    await kernel.value(
      'export const early = late(); function late() { return 1; } enum Side { West, East } type Pair = [Side, number];',
    );
    expect(await kernel.value('const pair: Pair = [Side.East, early]; pair')).toBe('[ 1, 1 ]');
  });

  test('what a cell declared before it failed can be used', async () => {
    expect((await kernel.run('const kept = await Promise.resolve(42); throw new Error("later")')).reply.status).toBe(
      'error',
    );
    expect(await kernel.value('kept')).toBe('42');
  });

  test('a variable whose type cannot be written down is still accepted', async () => {
    await kernel.value('const counter = new (class { private n = 1; next() { return ++this.n; } })();');
    expect(await kernel.value('counter.next()')).toBe('2');
  });
});

describe('errors', () => {
  test('a thrown error is an error message that names the lines of the cell', async () => {
    const { reply, all, text } = await kernel.run(
      'interface Gone {}\n\nfunction fail() {\n  throw new RangeError("too deep");\n}\nfail();',
    );
    expect(reply).toMatchObject({ status: 'error', ename: 'RangeError', evalue: 'too deep' });
    expect(all('error')[0].traceback.slice(1)).toEqual([
      `  at cell [${reply.execution_count}], line 4, in fail: throw new RangeError("too deep");`,
      `  at cell [${reply.execution_count}], line 6: fail();`,
    ]);
    expect(text('stderr')).toBe('');
  });

  test('a type error is pointed at, and nothing of the cell runs', async () => {
    const { reply, text } = await kernel.run('console.log("ran");\nconst depth: number = "deep";');
    expect(reply.evalue).toBe("line 2: Type 'string' is not assignable to type 'number'.");
    expect(reply.traceback[2]).toBe('          ~~~~~');
    expect(text('stdout')).toBe('');
  });

  test('cells queued behind a failure are dropped, and the next one runs', async () => {
    const queued = await Promise.all([kernel.run('throw "first"'), kernel.run('1')]);
    expect(queued.map(({ reply }) => reply.status)).toEqual(['error', 'aborted']);
    expect(await kernel.value('2')).toBe('2');
  });

  test('a rejection that nobody awaits is reported and harms nothing', async () => {
    const { reply, text } = await kernel.run('void Promise.reject(new Error("stray"));');
    expect([reply.status, text('stderr')]).toEqual(['ok', 'Uncaught Error: stray\n']);
  });
});

describe('imports in a folder with no node_modules', () => {
  test('arquero and ndarray-ops come with types', async () => {
    await kernel.value(
      `import { table, op } from 'arquero'; import ndarray from 'ndarray'; import ops from 'ndarray-ops';`,
    );
    expect(await kernel.value(`table({ a: [1, 2, 6] }).rollup({ m: (d) => op.mean(d.a) }).get('m', 0)`)).toBe('3');
    expect(await kernel.value('ops.sum(ops.mulseq(ndarray([1, 2]), 2))')).toBe('6');
    expect((await kernel.run('table({}).rolup; ops.summ')).reply.traceback.join()).toMatch(/'rolup'.*'summ'/);
  });

  test('WebAssembly is known', async () => {
    expect(
      await kernel.value(
        'const memory: WebAssembly.Memory = new WebAssembly.Memory({ initial: 1 }); memory.buffer.byteLength',
      ),
    ).toBe('65536');
  });

  test("the user's own TypeScript file is found once written, and read again once edited", async () => {
    const code = `import { wind } from './wind'; wind`;
    expect((await kernel.run(code)).reply.evalue).toMatch(/Cannot find module/);
    writeFileSync(join(kernel.folder, 'wind.ts'), 'export const wind: number = 0.1;');
    expect(await kernel.value(code)).toBe('0.1');
    writeFileSync(join(kernel.folder, 'wind.ts'), 'export const wind: number = 0.2;');
    expect(await kernel.value(code)).toBe('0.2');
  });

  test("Node's modules import both ways, and a cell can change folder", async () => {
    const code = `import { mkdirSync } from 'node:fs'; mkdirSync('sub'); process.chdir('sub');
      const { basename } = await import('node:path'); const now = basename(process.cwd()); process.chdir('..'); now`;
    expect(await kernel.value(code)).toBe("'sub'");
  });
});

describe('requests that run no code', () => {
  test('completion and inspection know earlier cells, and count in code points', async () => {
    await kernel.value('/** Spins up. */ function spinUp(days: number) { return { days }; }');
    const code = '"🌊"; spinUp(1).da';
    const cursor_pos = [...code].length;
    const { reply } = await kernel.ask('complete_request', { code, cursor_pos });
    expect(reply).toMatchObject({ matches: ['days'], cursor_start: cursor_pos - 2, cursor_end: cursor_pos });
    const help = await kernel.ask('inspect_request', { code: 'spinUp(', cursor_pos: 7 });
    expect(help.reply.data['text/plain']).toMatch(/spinUp\(days: number\)[^]*Spins up/);
  });

  test('history and comm_info get replies of their own kind, and print nothing', async () => {
    await kernel.value('"latest"');
    const history = await kernel.ask('history_request', { hist_access_type: 'tail', n: 1, output: false });
    expect(history.reply.history).toEqual([[0, expect.any(Number), '"latest"']]);
    expect(history.types()).toEqual(['status', 'status']);
    const comms = await kernel.client.request('comm_info_request');
    expect([comms.header.msg_type, comms.content]).toEqual(['comm_info_reply', { status: 'ok', comms: {} }]);
  });

  test('an open block is incomplete, and an unknown request gets an error', async () => {
    expect((await kernel.ask('is_complete_request', { code: 'if (dt) {' })).reply.status).toBe('incomplete');
    expect((await kernel.ask('debug_request')).reply.status).toBe('error');
  });
});
