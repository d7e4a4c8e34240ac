import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { library, useScratch } from '../cli/program.js';
import { useKernel } from '../kernel/runtime/harness.js';
import { LAUNCHERS } from './launchers.js';

const { launch, experiments, Model, InstabilityError, InterruptedError } = library();
const { path } = useScratch();
const gyre = (options = {}) => experiments.gyre({ cells: 15, levels: 3, ...options });
const hash = (model) => model.provenance().state.sha256;

test.each([
  [{ ranks: 2, launcher: 'no such; launcher' }, "Cannot start 'no such; launcher'"],
  [
    { ranks: 2, launcher: [process.execPath, '-e', 'console.error("no nodes"); process.exit(7)', '--'] },
    /status 7.*no nodes/s,
  ],
  [{ ranks: 100 }, 'the grid has 15'],
  [{}, 'ranks must be'],
])('a launch that cannot start says why (%#)', async (options, message) => {
  await expect(launch(gyre(), { steps: 1, checkpoint: { path: path() }, ...options })).rejects.toThrow(message);
});

for (const { name, launcher, missing } of LAUNCHERS) {
  describe.skipIf(missing)(name, () => {
    const kernel = useKernel();

    test('from a notebook, a launch gives the bits of a run in one process, and leaves no files', async () => {
      const equal = await kernel.value(`import { experiments, launch } from 'etastar';
        const model = experiments.gyre({ cells: 15, levels: 3 });
        model.step();
        const result = await launch(model, { steps: 10, ranks: 3, launcher: ${JSON.stringify(launcher)} });
        result.step();
        await model.run({ steps: 11 });
        [result.iteration, result.provenance().state!.sha256 === model.provenance().state!.sha256]`);
      expect(equal).toBe('[ 12, true ]');
      expect(readdirSync(kernel.folder)).toEqual([]);
    });

    test('an interrupt stops the ranks at a step from which the run can go on', async () => {
      const [model, stop, checkpoint] = [
        gyre(),
        new AbortController(),
        { path: join(path(), 'a b$.nc'), every: { steps: 5 } },
      ];
      const running = launch(model, { steps: 1e7, ranks: 2, launcher, checkpoint, signal: stop.signal });
      await vi.waitFor(() => expect(existsSync(checkpoint.path)).toBe(true), 300_000);
      stop.abort();
      const error = await running.catch((cause) => cause);
      expect(error).toBeInstanceOf(InterruptedError);
      await model.run({ steps: error.iteration });
      expect(hash(await Model.load(checkpoint.path))).toBe(hash(model));
      expect(readdirSync(dirname(checkpoint.path))).toEqual(['a b$.nc']);
    });

    test('a blow-up is found at the same step and cell as in one process', async () => {
      const model = gyre({ viscosity: { horizontal: 1e8 } });
      const there = await launch(model, { steps: 200, ranks: 2, launcher, checkpoint: { path: path() } }).catch(
        (e) => e,
      );
      expect(there).toBeInstanceOf(InstabilityError);
      expect(there.details).toEqual((await model.run({ steps: 200 }).catch((e) => e)).details);
    });
  });
}
