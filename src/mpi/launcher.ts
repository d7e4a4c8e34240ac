/** What a launcher tells the processes that it starts. It is known before MPI is loaded. */
export interface Launch {
  readonly size: number;
  /** The processes on this machine, and this one's place among them. */
  readonly localSize: number;
  readonly localRank: number;
  /** The only kind of library that this launcher can start, if it is particular. */
  readonly family?: Family;
}

/** Libraries of one family agree on their handles and constants. Intel MPI, MVAPICH and Cray's follow MPICH. */
export type Family = 'Open MPI' | 'MPICH';

/** The variables for size, local size and local rank. A launcher inside a Slurm job comes before Slurm itself. */
const LAUNCHERS: readonly { names: readonly string[]; family?: Family }[] = [
  { names: ['OMPI_COMM_WORLD_SIZE', 'OMPI_COMM_WORLD_LOCAL_SIZE', 'OMPI_COMM_WORLD_LOCAL_RANK'], family: 'Open MPI' },
  { names: ['PMI_SIZE', 'MPI_LOCALNRANKS', 'MPI_LOCALRANKID'], family: 'MPICH' },
  { names: ['SLURM_STEP_NUM_TASKS', '', 'SLURM_LOCALID'] },
  { names: ['PMI_SIZE', '', 'PMI_RANK'] },
];

export function currentLaunch(env = process.env): Launch {
  const found = LAUNCHERS.find(({ names }) => names.every((name) => !name || env[name] !== undefined));
  const [size = 1, localSize = 1, localRank = 0] = found?.names.map((name) => Number(env[name]) || undefined) ?? [];
  return { size, localSize, localRank, family: found?.family };
}
