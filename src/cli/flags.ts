// What the commands' options have in common.
import { checkNumber, wholeNumber } from '../checks.js';

export const [TEXT, SWITCH] = [{ type: 'string' }, { type: 'boolean' }] as const;

export const SHARED_FLAGS = {
  out: TEXT,
  overwrite: SWITCH,
  mpi: SWITCH,
  'no-mpi': SWITCH,
  'mpi-library': TEXT,
  help: { ...SWITCH, short: 'h' },
} as const;

export const MPI_HELP = `  --mpi                 share the work among the ranks that mpirun or srun has started
  --mpi-library FILE    the MPI library, where the one that fits the launcher is not found by itself
  --no-mpi              work alone under a launcher; each copy then needs an --out of its own`;

export function count(flag: string, text: string | undefined, low: number, high?: number): number | undefined {
  return text === undefined
    ? undefined
    : checkNumber(flag, /^\d+$/.test(text) ? Number(text) : text, wholeNumber(low, high));
}
