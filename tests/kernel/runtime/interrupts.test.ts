import { spawn } from 'node:child_process';
import { afterAll, expect, test } from 'vitest';
import { useKernel } from './harness.js';

// Lives until it is killed, or until this process closes its input.
const parent = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
afterAll(() => parent.kill());
const kernel = useKernel({ ETASTAR_PARENT_PID: String(parent.pid) });
const START = 'console.log("started");';

test.each([
  ['a loop', 'while (true) turns++;'],
  ['a loop after an await', 'await sleep(1); do turns++; while (true);'],
  ['a loop in a function', 'function spin() { outer: for (;;) for (;;) { turns++; continue outer; } } spin();'],
  ['a loop that catches everything', 'for (;;) try { turns++; await sleep(1); } catch {}'],
  ['a loop that starves the event loop', 'for (;;) turns += await 1;'],
  ['a for-await loop', 'for await (const one of setInterval(1, 1)) turns += one;'],
  ['asynchronous recursion', 'async function again() { turns++; await sleep(1); await again(); } await again();'],
  ['a wait that never ends', 'await new Promise(() => {});'],
])('an interrupt stops %s for good', async (_, loop) => {
  const setup = `import { setTimeout as sleep, setInterval } from 'node:timers/promises'; let turns = 0;`;
  const { reply } = await kernel.interrupted(`${setup} ${START} ${loop}`);
  expect(reply.ename).toBe('InterruptedError');
  expect(await kernel.value('const before = turns; await sleep(20); turns - before')).toBe('0');
});

test("code that watches the host's signal stops by itself, and the next cell has a fresh one", async () => {
  const { reply } = await kernel.interrupted(`
    const host = globalThis[Symbol.for('etastar.host')];
    ${START}
    await new Promise((_, reject) => host.signal.addEventListener('abort', () => reject(new Error('at step 7'))));`);
  expect(reply.evalue).toBe('at step 7');
  expect(await kernel.value('host.signal.aborted')).toBe('false');
});

test('an interrupt by message works too, and one between cells stops only what runs in the background', async () => {
  void kernel.printed('waiting').then(() => kernel.ask('interrupt_request'));
  expect((await kernel.run('console.log("waiting"); for (;;);')).reply.ename).toBe('InterruptedError');
  await kernel.value(`const earlier = globalThis[Symbol.for('etastar.host')].signal;`);
  await kernel.ask('interrupt_request');
  expect(await kernel.value('let sum = 0; for (const n of [1, 2]) sum += n; [sum, earlier.aborted]')).toBe(
    '[ 3, true ]',
  );
});

test('a second interrupt forces code that has no loop to stop at, and the variables survive', async () => {
  void kernel.printed('Interrupt again').then(() => kernel.client.interrupt());
  const { reply } = await kernel.interrupted(
    `const saved = 5; await new Promise(setImmediate); ${START} /(a+)+$/.test('a'.repeat(99) + 'b');`,
  );
  expect(reply.ename).toBe('InterruptedError');
  expect(await kernel.value('await new Promise(setImmediate); saved')).toBe('5');
});

test('a busy kernel ends when its parent has', async () => {
  void kernel.printed('busy').then(() => parent.kill());
  await expect(kernel.run('console.log("busy"); for (;;);')).rejects.toThrow(/kernel was ended by SIGKILL/);
});
