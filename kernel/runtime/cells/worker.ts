/** The thread that runs cells. */
import { inspect, types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { parentPort } from 'node:worker_threads';
import { serialize, toBundle } from './bundle.js';
import { displayBundle, displaysShown, displayValue, isDisplayHandle } from './displays.js';
import { Interruption } from './interrupts.js';
import { Slot, type CompiledCell, type Failure, type ToCells } from './messages.js';
import { Modules } from './modules.js';
import { connectProcess, send, shared } from './port.js';

/** The top-level variables of all cells. */
const scope: Record<string, unknown> = {};
/** Lasts until it is used, so that an interrupt also reaches what earlier cells left running. */
let current = new Interruption();

/** What compiled code calls as `__cell`. Functions outlive their cell, so these act on the one that runs now. */
const helpers = {
  stop: (loop: number) => current.stop(loop),
  wait: (value: unknown) => current.wait(value),
  import: (specifier: string) => modules.import(specifier),
  async bind(specifier: string, names: [local: string, exported: string][]): Promise<void> {
    const exports = await modules.import(specifier);
    for (const [local, exported] of names) {
      // A name that the module lacks is a type, which must not hide a value of the same name.
      if (exported === '*' || exported in exports) scope[local] = exported === '*' ? exports : exports[exported];
    }
  },
};
const modules = new Modules({ __cell: helpers, __interrupts: shared });

function toFailure(error: unknown): Failure {
  if (!types.isNativeError(error) && !(error instanceof Error)) {
    return { name: 'Error', message: typeof error === 'string' ? error : inspect(error), stack: '' };
  }
  const cause = error.cause instanceof Error ? `\nCaused by ${error.cause.name}: ${error.cause.message}` : '';
  return { name: String(error.name), message: `${error.message}${cause}`, stack: String(error.stack ?? '') };
}

async function evaluate({ file, body }: CompiledCell, own: Interruption): Promise<void> {
  const source = `(require) => async (__scope, __cell, __interrupts) => { 'use strict'; ${body}\n}`;
  const cell = runInThisContext(source, { filename: file });
  const require = (specifier: string): unknown => modules.require(specifier);
  const value: unknown = await cell(require)(scope, { ...helpers, signal: own.signal }, shared);
  await own.wait(displaysShown());
  if (value === undefined || isDisplayHandle(value)) return;
  send({ type: 'result', bundle: serialize(await own.wait(toBundle(value))) });
}

async function run(cell: CompiledCell): Promise<void> {
  if (current.signal.aborted) current = new Interruption();
  const own = current;
  modules.update(cell.modules);
  const failure = await own.finish(() => evaluate(cell, own)).then(() => undefined, toFailure);
  // Node reports unhandled rejections on its next turn, and they belong to this cell.
  await new Promise(setImmediate);
  send({ type: 'done', failure });
}

function reportStray(error: unknown): void {
  const { name, message } = toFailure(error);
  if (name !== 'InterruptedError') console.error(`Uncaught ${name}: ${message}`);
}

connectProcess();
Error.stackTraceLimit = 50;
process.on('uncaughtException', reportStray).on('unhandledRejection', reportStray);
Object.assign(globalThis, {
  display: displayValue,
  [Symbol.for('etastar.host')]: {
    get signal(): AbortSignal {
      return current.signal;
    },
    display: displayBundle,
  },
});
parentPort?.on('message', (message: ToCells) => {
  if (message.type === 'run') return void run(message.cell);
  Atomics.store(shared, Slot.responsive, 1);
  current.abort();
});
