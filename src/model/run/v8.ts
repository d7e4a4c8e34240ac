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

/** For a process that builds one model and runs it. */
export function tuneV8(): void {
  if (parseInt(process.versions.v8) <= NEWEST_KNOWN) FLAGS.forEach((flag) => setFlagsFromString(flag));
}
