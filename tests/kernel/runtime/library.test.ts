// The kernel's side of its contract with the library, against a small model whose steps show any tear.
import { cpSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../execute/notebooks.js';
import { useKernel } from './harness.js';

const { folder, write } = scratch();
for (const path of ['package.json', 'dist/kernel/runtime', 'dist/kernel/execute/client.js', 'dist/src']) {
  cpSync(path, join(folder, path), { recursive: true });
}
symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
write(
  'dist/src/index.js',
  `export class Model {
    begun = 0;
    ended = 0;
    constructor(forcing) { this.forcing = forcing; }
    step() { this.begun++; this.forcing(); this.ended++; }
    predict() { return { uStar: new Float64Array(2) }; }
    async run() {
      const { signal } = globalThis[Symbol.for('etastar.host')];
      for (;;) {
        await new Promise(setImmediate);
        if (signal.aborted) throw Object.assign(new Error('between steps'), { name: 'InterruptedError' });
        this.step();
      }
    }
  }`,
);
write(
  'dist/src/index.d.ts',
  `export declare class Model {
    begun: number;
    ended: number;
    constructor(forcing: () => void);
    step(): void;
    /** The explicit part of a step. */
    predict(): import('./stage.js').Stage;
    run(): Promise<void>;
  }`,
);
write('dist/src/stage.d.ts', 'export declare class Stage { private step; uStar: Float64Array<ArrayBuffer>; }');

const kernel = useKernel({}, join(folder, 'dist/kernel/execute/client.js'));

test('etastar imports in any folder, with types that reach later cells even if it does not export them', async () => {
  await kernel.value(`import { Model } from 'etastar'; const predicted = new Model(() => {}).predict();`);
  expect(await kernel.value('predicted.uStar.length')).toBe('2');
  expect((await kernel.run('predicted.uStar.size')).reply.evalue).toMatch(
    /'size' does not exist on type 'Float64Array'/,
  );
  expect((await kernel.ask('complete_request', { code: 'predicted.u', cursor_pos: 11 })).reply.matches).toEqual([
    'uStar',
  ]);
  const help = await kernel.ask('inspect_request', { code: 'Model.prototype.predict', cursor_pos: 20 });
  expect(help.reply.data['text/plain']).toContain('The explicit part of a step.');
});

test.each([
  ['await model.run();', 'between steps'],
  ['for (;;) model.step();', 'The cell was interrupted.'],
])("an interrupt during the user's forcing function lets the step finish: %s", async (loop, message) => {
  const { reply } = await kernel.interrupted(`
    import { Model } from 'etastar';
    const model = new Model(() => {
      console.log('started');
      while (!globalThis[Symbol.for('etastar.host')].signal.aborted);
      for (let i = 0; i < 1000; i++);
    });
    ${loop}`);
  expect([reply.ename, reply.evalue]).toEqual(['InterruptedError', message]);
  expect(await kernel.value('[model.begun, model.ended]')).toBe('[ 1, 1 ]');
});
