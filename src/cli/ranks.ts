// Starts a command in one process or on MPI ranks, and lets signals stop it.
import { constants } from 'node:os';
import { InputError } from '../errors.js';
import { currentLaunch } from '../mpi/launcher.js';
import type { World } from '../mpi/world.js';
import { describeFailure } from './failure.js';

export interface MpiFlags {
  readonly mpi?: boolean;
  readonly 'no-mpi'?: boolean;
  readonly 'mpi-library'?: string;
}

export interface Command<Arguments extends MpiFlags> {
  readonly help: string;
  /** Nothing, if help was asked for. */
  parse(argv: string[]): Arguments | undefined;
  /** The reason of `signal` is the exit status that tells which signal it was. */
  act(args: Arguments, signal: AbortSignal, world?: World): Promise<number>;
}

/** Aborts at the first signal. A second one of the same kind ends the process at once. */
function stopSignal(mpi = false): AbortSignal {
  const controller = new AbortController();
  // Launchers pass SIGUSR1 on, and do not follow it with SIGKILL.
  const names = ['SIGINT', 'SIGTERM', ...(mpi ? (['SIGUSR1'] as const) : [])] as const;
  for (const name of names) process.once(name, () => controller.abort(128 + constants.signals[name]));
  return controller.signal;
}

function checkFlags(flags: MpiFlags, copies: number): void {
  if (flags.mpi && flags['no-mpi']) throw new InputError('Give --mpi or --no-mpi, not both.');
  if (flags['mpi-library'] !== undefined && !flags.mpi) throw new InputError('--mpi-library needs --mpi.');
  if (flags.mpi || flags['no-mpi'] || copies === 1) return;
  throw new InputError(
    `The launcher started ${copies} copies, which would all write the same files. ` +
      'Add --mpi to share the work, or --no-mpi if each copy has an --out of its own.',
  );
}

export async function start<Arguments extends MpiFlags>(command: Command<Arguments>, argv: string[]): Promise<number> {
  const { size, localRank } = currentLaunch();
  // Until MPI runs, the copies on one machine fare alike, and the first speaks for them.
  const silent = localRank > 0 && !argv.includes('--no-mpi');
  try {
    const args = command.parse(argv);
    if (!args) {
      if (!silent) console.log(command.help);
      return 0;
    }
    checkFlags(args, size);
    const signal = stopSignal(args.mpi);
    if (!args.mpi) return await command.act(args, signal);
    const { runJob } = await import('../mpi/job.js');
    const ending = { library: args['mpi-library'], describe: describeFailure, report: console.error };
    return await runJob((world) => command.act(args, signal, world), ending);
  } catch (error) {
    // With another status, the launcher might kill the first copy before it has spoken.
    if (silent) return 0;
    throw error;
  }
}
