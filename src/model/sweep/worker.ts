// The thread that runs members, one after another.
import { format } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { threadLimit } from '../../dynamics/engine.js';
import * as library from '../../index.js';
import { valuesOf, type Outcome, type Point } from './definition.js';
import type { Work } from './lane.js';
import { unpack } from './parcel.js';

type Member = (point: Point, etastar: typeof library) => unknown;

const work = workerData as Work;
const port = parentPort!;

function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return format('%s', error);
  if (!(error instanceof library.EtastarError)) return `${error.name}: ${error.message}`;
  return error.message.replace(/\nmodel\.state holds.*/, '').replaceAll('\n', ' ');
}

async function attempt(point: Point): Promise<Outcome> {
  let refusal: string | undefined;
  let result: unknown;
  try {
    const member: Member =
      'module' in work
        ? (await import(work.module)).member
        : unpack(work, library, ({ message }) => (refusal ??= message));
    result = await member({ ...point }, library);
  } catch (error) {
    return refusal ? { refusal } : { error: messageOf(error) };
  }
  try {
    return refusal ? { refusal } : { values: valuesOf(result, point) };
  } catch (error) {
    return { refusal: messageOf(error) };
  }
}

// The other members use the other cores.
threadLimit.threads = 1;

port.on('message', async (point: Point) => {
  const warnings: string[] = [];
  console.warn = (...parts) => warnings.push(format(...parts));
  // A member that waits for something that can never come then ends the thread, instead of hanging the sweep.
  port.unref();
  const outcome = await attempt(point);
  port.ref();
  port.postMessage(warnings.length > 0 ? { ...outcome, warning: warnings.join(' ') } : outcome);
});
