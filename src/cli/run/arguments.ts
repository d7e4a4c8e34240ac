import { parseArgs } from 'node:util';
import { checkChoice } from '../../checks.js';
import { PARAMETERS } from '../../dynamics/parameters/table.js';
import { InputError } from '../../errors.js';
import type { SolverMethod } from '../../solvers/problem.js';
import { MAX_THREADS } from '../../stencil/team.js';
import { count, MPI_HELP, SHARED_FLAGS, SWITCH, TEXT } from '../flags.js';
import type { MpiFlags } from '../ranks.js';

export const HELP = `Usage: etastar run <folder> --out <folder> [options]

Runs a MITgcm run directory. %MON statistics go to standard output, and progress and messages to standard error.

  --out FOLDER          where the results go
  --steps N             the length of the run, in place of the directory's
  --size NXxNYxNR       the grid size, where neither the spacings, a grid file nor a SIZE.h give it
  --solver NAME         auto (default), cg (MITgcm's), direct, multigrid, jacobi or sor
  --threads N           by default as many as help, or 1 for each rank; the results are the same for any number
  --format mds|netcdf   MDS files as MITgcm writes them (default), or one CF NetCDF file, state.nc
  --dump-stages N       also write the state after step N, with that step's PH, Ustar, Vstar and EtaStar
  --checkpoint-every N  write checkpoint.nc every N steps and at the end, besides chkptFreq and pChkptFreq
  --resume              go on from the checkpoint in the output folder
  --overwrite           replace earlier results in the output folder
${MPI_HELP}

SIGINT or SIGTERM stops the run between two steps and writes checkpoint.nc. With --mpi, so does SIGUSR1.`;

export interface RunArguments extends MpiFlags {
  readonly folder: string;
  readonly out: string;
  readonly steps?: number;
  readonly size?: [number, number, number];
  readonly solver?: SolverMethod;
  readonly threads?: number;
  readonly format: 'mds' | 'netcdf';
  readonly dumpStages?: number;
  readonly checkpointEvery?: number;
  readonly existing: 'refuse' | 'resume' | 'overwrite';
}

const OPTIONS = {
  ...SHARED_FLAGS,
  steps: TEXT,
  size: TEXT,
  solver: TEXT,
  threads: TEXT,
  format: TEXT,
  'dump-stages': TEXT,
  'checkpoint-every': TEXT,
  resume: SWITCH,
} as const;

function size(text: string): [number, number, number] {
  const match = /^(\d+)x(\d+)x(\d+)$/i.exec(text);
  if (!match) throw new InputError(`--size must be like 100x100x50; found '${text}'.`);
  return [Number(match[1]), Number(match[2]), Number(match[3])];
}

/** Nothing, if help was asked for. */
export function parseRunArguments(args: string[]): RunArguments | undefined {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) return undefined;
  if (positionals.length !== 1) throw new InputError('etastar run takes one run directory. See etastar run --help.');
  if (!values.out) throw new InputError('etastar run needs --out, the folder for the results.');
  if (values.resume && values.overwrite) throw new InputError('Give --resume or --overwrite, not both.');
  const solvers = Object.keys(PARAMETERS.solver.method.choices!) as SolverMethod[];
  return {
    ...values,
    folder: positionals[0],
    out: values.out,
    steps: count('--steps', values.steps, 0),
    size: values.size === undefined ? undefined : size(values.size),
    solver: values.solver === undefined ? undefined : checkChoice('--solver', values.solver, solvers),
    threads: count('--threads', values.threads, 1, MAX_THREADS),
    format: checkChoice('--format', values.format ?? 'mds', ['mds', 'netcdf'] as const),
    dumpStages: count('--dump-stages', values['dump-stages'], 1),
    checkpointEvery: count('--checkpoint-every', values['checkpoint-every'], 1),
    existing: values.resume ? 'resume' : values.overwrite ? 'overwrite' : 'refuse',
  };
}
