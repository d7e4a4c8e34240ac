import { setFlagsFromString } from 'node:v8';

/** V8 complains of a flag that it does not know. These are in every version from Node 20's to Node 24's. */
const NEWEST_KNOWN = 13;
const FLAGS = [
  // The loop makes little garbage, so a larger young generation would only be more memory to touch during the set-up.
  '--semi-space-growth-factor=1',
  // These halve the work of V8's compilers, which needs the cores that threads and ranks want. A step is no slower.
  '--no-turbo-inlining',
  '--no-wasm-loop-unrolling',
  '--no-wasm-loop-peeling',
];
/** For Node 20, which would optimise set-up code that is about to end. It saves a rank a tenth of its start. */
const LATER_OPTIMISATION = { version: '11.3.', flag: '--interrupt-budget=1000000' };

/** For a process that builds one model and runs it. */
export function tuneV8(): void {
  const { v8 } = process.versions;
  if (parseInt(v8) <= NEWEST_KNOWN) FLAGS.forEach((flag) => setFlagsFromString(flag));
  if (v8.startsWith(LATER_OPTIMISATION.version)) setFlagsFromString(LATER_OPTIMISATION.flag);
}
