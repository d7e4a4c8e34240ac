import { inspect } from 'node:util';

/** One message. A fault of etastar's own keeps its stack trace, for the bug report. */
export function describeFailure(error: unknown): string {
  const isFault =
    (error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError) &&
    !('code' in error);
  return isFault ? inspect(error) : `etastar: ${error instanceof Error ? error.message : String(error)}`;
}
