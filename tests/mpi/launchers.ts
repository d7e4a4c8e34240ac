// Open MPI and MPICH on this machine alone: data go through shared memory, and the launchers talk over loopback.
import { findProgram, lacks } from '../support/needs.js';

Object.assign(process.env, {
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_hwloc_base_binding_policy: 'none',
  UCX_TLS: 'self,sm',
});

export const LAUNCHERS = [
  { name: 'Open MPI', program: findProgram('mpirun.openmpi'), flags: ['--oversubscribe'] },
  { name: 'MPICH', program: findProgram('mpirun.mpich'), flags: ['-iface', 'lo'] },
].map(({ name, program, flags }) => ({ name, launcher: [program, ...flags], missing: lacks(program, name) }));
