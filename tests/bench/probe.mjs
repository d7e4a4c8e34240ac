// Measurements from inside one process. It prints the result as JSON.
import { cartesianGrid, experiments, Model, noise, openRun } from '../../dist/src/index.js';

const cellsOf = ({ grid }) => grid.nx * grid.ny * grid.nr;

function millisecondsOf(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/** Nanoseconds per cell and step in each phase, once the kernels are warm, and the bytes per cell that each must move. */
function byPhase(model, steps) {
  const { engine } = model;
  for (let n = 0; n < Math.max(3, steps / 4); n++) engine.advance();
  const spent = engine.phases.map(() => 0);
  for (let n = 0; n < steps; n++) {
    engine.phases.forEach(({ program }, index) => (spent[index] += millisecondsOf(() => program.run())));
    engine.setClock({ iteration: model.iteration + 1, hasHistory: true });
  }
  return engine.phases.map(({ name, program }, index) => ({
    name,
    nanoseconds: (1e6 * spent[index]) / steps / cellsOf(model),
    bytes: name.endsWith('Solve') ? 0 : 8 * program.actions.reduce((sum, action) => sum + (action.traffic ?? 0), 0),
  }));
}

/** Each kind of model at any size, with cells of the same shape and the same Courant number. */
const KINDS = {
  '2-D': (cells) => experiments.gyre({ cells, width: 2e4 * cells, threads: 1 }),
  '3-D': (cells, levels) =>
    experiments.gyre({ cells, levels, width: 2e4 * cells, salt: { stepping: true }, threads: 1 }),
  'non-hydrostatic': (cells, nr) => {
    const jitter = noise({ seed: 1, amplitude: 100 });
    return new Model({
      grid: cartesianGrid({ nx: cells, ny: cells, nr, dx: 20, dz: 20, periodic: 'xy' }),
      dt: 20,
      verticalBalance: 'non-hydrostatic',
      rotation: { f0: 1e-4 },
      viscosity: { horizontal: 0.04, vertical: 0.04 },
      theta: { horizontalDiffusivity: 0.04, verticalDiffusivity: 0.04 },
      salt: { stepping: false },
      forcing: { heatFlux: (x, y, z) => jitter(x, y, z) - 800 },
      pressureSolver: { tolerance: 1e-7 },
      threads: 1,
    });
  },
};

const MEASUREMENTS = {
  async phases(folder) {
    const model = await openRun(folder, { threads: 1 });
    return byPhase(model, Math.ceil(Math.max(12, 2e7 / cellsOf(model))));
  },
  scaling(kind, cells, levels) {
    const model = KINDS[kind](Number(cells), Number(levels));
    const steps = kind === 'non-hydrostatic' ? 16 : Math.ceil(Math.max(12, 2e7 / cellsOf(model)));
    return byPhase(model, steps).reduce((sum, { nanoseconds }) => sum + nanoseconds, 0);
  },
  firstStep: (cells, levels) =>
    millisecondsOf(() => experiments.gyre({ cells: Number(cells), levels: Number(levels) }).step()),
  /** GB/s, counting what is read and what is written. */
  copy() {
    const [from, to] = [0, 1].map(() => new Float64Array(1 << 25).fill(1));
    return (2 * from.byteLength) / 1e6 / Math.min(...[0, 1, 2, 3].map(() => millisecondsOf(() => to.set(from))));
  },
};

const [name, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await MEASUREMENTS[name](...args)));
