import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { assign, Kernel } from '../../src/stencil/kernel.js';
import { Machine } from '../../src/stencil/machine.js';
import { add, diffY, mul } from '../../src/stencil/operators.js';
import { Tile } from '../../src/stencil/tile.js';
import { assemble, Code, I32 } from '../../src/stencil/wasm.js';
import { randomNumbers, tabulate } from './reference.js';

function jobOf(machine, code) {
  const module = assemble([code], { run: 0 });
  return { module, run: new WebAssembly.Instance(module, { env: { memory: machine.memory } }).exports.run };
}

/** Runs a job that does `inWorker` on any thread but the caller's, until that has happened or the team has failed. */
async function untilWorkerActs(machine, inWorker) {
  const mark = machine.reserve(8);
  const code = new Code([I32, I32, I32]);
  code.get(2).when(() => inWorker(code.i32(0).f64(1).access('f64.store', mark)));
  const [job, marked] = [jobOf(machine, code), machine.view(mark, 1)];
  const slowCaller = { ...job, run: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5) };
  for (let turn = 0; turn < 2000 && marked[0] === 0; turn++) {
    machine.team.run(slowCaller, 8);
    await setTimeout(0);
  }
  return marked[0] === 1;
}

test('fields and totals have the same bits on any number of threads', async () => {
  const outcomes = [];
  for (const threads of [1, 2, 3]) {
    const tile = new Tile(new Machine(threads), { nx: 41, ny: 53, nr: 6 });
    if (threads > 1) expect(await untilWorkerActs(tile.machine, () => {})).toBe(true);
    const [a, b, scratch] = [tile.volume('a', 'c'), tile.volume('b', 'c'), tile.slab('s', 'c')];
    a.write(tabulate(tile, randomNumbers(5)));
    const diffuse = (from, to) =>
      new Kernel(tile, [
        { assign: [assign(scratch, diffY(diffY(from)))] },
        { assign: [assign(to, add(from, mul(0.1, scratch)))], sums: [mul(from, from)] },
      ]);
    const kernels = [diffuse(a, b), diffuse(b, a)];
    const sums = Array.from({ length: 100 }, (_, n) => kernels[n % 2].run()[0]);
    outcomes.push([sums, a.read()]);
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  expect(outcomes[2]).toEqual(outcomes[0]);
});

test('a worker that fails in the middle of a tile gives an error', async () => {
  const outOfBounds = (code) => code.i32(-8).f64(0).access('f64.store', 0);
  await expect(untilWorkerActs(new Machine(2), outOfBounds)).rejects.toThrow(/worker thread died/);
});

test('a worker that stops answering gives an error, not a hang', async () => {
  const machine = new Machine(2);
  machine.team.patience = 4;
  await expect(untilWorkerActs(machine, (code) => code.doWhile(() => code.i32(1)))).rejects.toThrow(
    /stopped answering/,
  );
  await machine.team.workers[1].terminate();
});

test('a worker that is ended between jobs gives an error at the next', async () => {
  const machine = new Machine(2);
  await untilWorkerActs(machine, () => {});
  await machine.team.workers[1].terminate();
  await expect(untilWorkerActs(machine, () => {})).rejects.toThrow(/worker thread died/);
});

test('an idle worker leaves, and another comes when there is work', async () => {
  const machine = new Machine(2);
  await untilWorkerActs(machine, () => {});
  machine.team.workers[1].ref();
  expect(await once(machine.team.workers[1], 'exit')).toEqual([0]);
  expect(await untilWorkerActs(machine, () => {})).toBe(true);
});

test('workers do not keep a process alive', () => {
  const script = `
    import { experiments } from 'etastar';
    const model = experiments.gyre({ levels: 4, threads: 2 });
    await model.run({ steps: 200 });
    process.on('exit', () => console.log(model.engine.core.tile.machine.team.workers[1].threadId > 0));`;
  const { stdout, status } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  // The process ended while its worker was still there.
  expect([status, stdout]).toEqual([0, 'true\n']);
});
