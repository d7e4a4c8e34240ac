import { join } from 'node:path';
import type { Setup } from '../../dynamics/setup.js';
import { InputError } from '../../errors.js';
import { sameGrid } from '../../grid/analysis/compatible.js';
import type { RunDirectory } from '../../io/mitgcm/read-run.js';
import { Model, Origin } from '../../model/model.js';
import type { Communicator } from '../../stencil/communicator.js';
import type { RunArguments } from './arguments.js';
import { CHECKPOINT } from './folder.js';

function withSolver(setup: Setup, method: RunArguments['solver']): Setup {
  if (!method) return setup;
  const { parameters: p } = setup;
  const pressureSolver = { ...p.pressureSolver, method: method === 'direct' ? ('auto' as const) : method };
  return { ...setup, parameters: { ...p, solver: { ...p.solver, method }, pressureSolver } };
}

/** A resumed run takes its options from the directory, and its state from the checkpoint. */
export async function buildModel(
  { setup, inputs }: RunDirectory,
  { folder, out, solver, threads }: RunArguments,
  resumed: boolean,
  communicator: Communicator,
): Promise<Model> {
  const build = (from: Setup): Model =>
    new Model(new Origin(withSolver(from, solver), { threads, communicator }, { inputs }));
  if (!resumed) return build(setup);
  const path = join(out, CHECKPOINT);
  const { readCheckpoint } = await import('../../io/netcdf/checkpoint.js');
  const checkpoint = await readCheckpoint(path, { verify: communicator.rank === 0 });
  try {
    const { grid, parameters, restart } = checkpoint.setup;
    if (sameGrid(grid, setup.grid) && parameters.dt === setup.parameters.dt) return build({ ...setup, restart });
    throw new InputError(`${path} has another grid or time step than ${folder}, so the run cannot go on from it.`);
  } finally {
    checkpoint.close();
  }
}
