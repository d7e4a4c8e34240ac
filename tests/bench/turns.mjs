// Runs on two ranks. It times steps in short turns, so that a change in the machine's speed meets all kinds alike.
import { readRunDirectory } from '../../dist/src/io/mitgcm/read-run.js';
import { Model, Origin } from '../../dist/src/model/model.js';
import { largestOf } from '../../dist/src/mpi/agreement.js';
import { World } from '../../dist/src/mpi/world.js';

const [TURNS, STEPS] = [16, 4];
const world = new World();
const slowest = largestOf(world);
const { setup } = readRunDirectory(process.argv[2]);
const [whole, half] = [undefined, world].map(
  (communicator) => new Model(new Origin(setup, { threads: 1, communicator })),
);

/** Milliseconds per step. A rank without a model waits asleep. */
function timeOf(model) {
  slowest(0);
  const start = performance.now();
  for (let n = 0; model && n < STEPS; n++) model.engine.advance();
  return slowest((performance.now() - start) / STEPS);
}

[whole, half].forEach(timeOf);
const turns = Array.from({ length: TURNS }, (_, n) => ({
  one: timeOf(world.rank === n % 2 && whole),
  two: timeOf(half),
  copies: timeOf(whole),
}));
if (world.rank === 0) console.log(JSON.stringify(turns));
world.close();
