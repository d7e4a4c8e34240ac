// The system's MPI library, through koffi. Its functions keep their names and arguments from the MPI standard.
import { createRequire } from 'node:module';
import type { LibraryHandle } from 'koffi';
import { InputError } from '../errors.js';
import type { Family } from './launcher.js';

const FILES: Readonly<Record<Family, readonly string[]>> = {
  'Open MPI': ['libmpi.so.40', 'libmpi.40.dylib'],
  MPICH: ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'],
};
const PACKAGES: Readonly<Record<Family, string>> = { 'Open MPI': 'openmpi-bin', MPICH: 'mpich' };

/** p is a pointer, i an int, and h a handle: a pointer in Open MPI and an int in MPICH. */
const SIGNATURES = {
  Init_thread: 'ppip',
  Finalize: '',
  Comm_rank: 'hp',
  Comm_size: 'hp',
  Isend: 'pihiihp',
  Irecv: 'pihiihp',
  Iallgatherv: 'pihppphhp',
  Iprobe: 'iihpp',
  Testall: 'ippp',
  Get_count: 'php',
} as const;

/** MPI ends the job itself when a call fails, so the codes that these return need no check. */
export interface Mpi extends Record<keyof typeof SIGNATURES, (...args: unknown[]) => number> {
  readonly world: unknown;
  readonly double: unknown;
  readonly byte: unknown;
  readonly inPlace: bigint;
  readonly anySource: number;
  readonly handleBytes: number;
}

function loadKoffi(): typeof import('koffi') {
  try {
    return createRequire(import.meta.url)('koffi');
  } catch (cause) {
    throw new InputError('MPI needs the optional package koffi. Install it with: npm install koffi', { cause });
  }
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function familyOf(library: LibraryHandle, file: string): Family {
  if (attempt(() => library.symbol('ompi_mpi_comm_world'))) return 'Open MPI';
  const version = Buffer.alloc(8192);
  attempt(() => library.func('MPI_Get_library_version', 'int', ['void *', 'void *'])(version, new Int32Array(1)));
  if (/MPICH|MVAPICH|Intel/.test(version.toString('latin1'))) return 'MPICH';
  throw new InputError(`${file} is neither Open MPI nor of MPICH's family, the two kinds that etastar can call.`);
}

/** The values are those of each family's mpi.h. */
function constants(library: LibraryHandle, family: Family): Omit<Mpi, keyof typeof SIGNATURES> {
  if (family === 'MPICH') {
    const inPlace = BigInt.asUintN(64, -1n);
    return { world: 0x44000000, double: 0x4c00080b, byte: 0x4c00010d, inPlace, anySource: -2, handleBytes: 4 };
  }
  const [world, double, byte] = ['comm_world', 'double', 'byte'].map((name) => library.symbol(`ompi_mpi_${name}`));
  return { world, double, byte, inPlace: 1n, anySource: -1, handleBytes: 8 };
}

function open(named: string | undefined, wanted: Family | undefined): { library: LibraryHandle; file: string } {
  const koffi = loadKoffi();
  const families = wanted ? [wanted] : (Object.keys(FILES) as Family[]);
  for (const file of named ? [named] : families.flatMap((family) => FILES[family])) {
    try {
      // Open MPI's plug-ins look for its symbols.
      return { library: koffi.load(file, { global: true }), file };
    } catch (cause) {
      if (named) throw new InputError(`Cannot use the MPI library ${named}. ${(cause as Error).message}`, { cause });
    }
  }
  throw new InputError(
    `No ${families.join(' or ')} library was found. Install one (Debian: apt install ${PACKAGES[families[0]]}), ` +
      'load its module, or name its file with --mpi-library or ETASTAR_MPI_LIBRARY.',
  );
}

/** Loads the file that is named, or else a library of the family that the launcher wants. */
export function loadMpi(named: string | undefined, wanted: Family | undefined): Mpi {
  // UCX, which many MPI libraries use, would patch mmap and brk while Node's other threads are calling them.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const { library, file } = open(named, wanted);
  const family = familyOf(library, file);
  if (wanted && family !== wanted) {
    throw new InputError(
      `${file} belongs to ${family}, but the launcher to ${wanted}. Use both from one installation.`,
    );
  }
  const types: Record<string, string> = { p: 'void *', i: 'int', h: family === 'MPICH' ? 'int' : 'void *' };
  const functions = Object.entries(SIGNATURES).map(([name, letters]) => [
    name,
    library.func(
      `MPI_${name}`,
      'int',
      [...letters].map((letter) => types[letter]),
    ),
  ]);
  return { ...Object.fromEntries(functions), ...constants(library, family) };
}
