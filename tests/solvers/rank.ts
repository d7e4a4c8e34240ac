// One rank of a job made of worker threads. It solves every problem that it is given, and posts the results.
import { createHash } from 'node:crypto';
import { isMainThread, parentPort, workerData } from 'node:worker_threads';
import { createSolver } from '../../src/solvers/index.js';
import { archipelago, pressureProblem } from './problems.js';

export function solveAll(cases, place) {
  return cases.map(({ method, nx, ny, nr, lid }) => {
    const dx = (_, j) => Math.sin((Math.PI * (j + 0.5)) / ny);
    const { problem, pose } = pressureProblem({ nx, ny, nr, lid, dx, depth: archipelago(nx, ny) }, place);
    const solver = createSolver(method, problem);
    const histories = [1, 2, 3].map((seed) => {
      pose(seed);
      return [...solver.solve({ tolerance: 1e-10, maxIterations: 20 }).residuals];
    });
    return { method, histories, solution: createHash('sha256').update(problem.unknown.read()).digest('hex') };
  });
}

function communicatorOn({ rank, size, buffer }) {
  const [arrivals, board] = [new Int32Array(buffer, 0, 1), new Float64Array(buffer, 8)];
  let due = 0;
  function barrier() {
    due += size;
    if (Atomics.add(arrivals, 0, 1) + 1 === due) Atomics.notify(arrivals, 0);
    for (let seen; (seen = Atomics.load(arrivals, 0)) < due;) Atomics.wait(arrivals, 0, seen);
  }
  function trade(send, at, receive, from) {
    board.set(send, at);
    barrier();
    receive.set(board.subarray(from, from + receive.length));
    barrier();
  }
  return {
    rank,
    size,
    exchange(transfers, meanwhile) {
      meanwhile?.();
      for (const { send, to, receive } of transfers) trade(send, to * send.length, receive, rank * send.length);
    },
    share: (all, starts) =>
      trade(all.subarray(starts[rank], starts[rank + 1]), starts[rank], all.subarray(0, starts[size]), 0),
  };
}

if (!isMainThread && workerData?.cases) {
  parentPort.postMessage(solveAll(workerData.cases, { communicator: communicatorOn(workerData) }));
}
