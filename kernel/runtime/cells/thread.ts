import { SHARE_ENV, Worker } from 'node:worker_threads';
import { Slot, Urgency, type CellOutput, type CompiledCell, type Failure, type FromCells } from './messages.js';

/** An interrupt repeated sooner is taken for a double click. */
const PATIENCE_MS = 2000;
/** How long the guards in the user's loops get to act on a repeated interrupt. */
const LAST_CHANCE_MS = 300;
const STILL_BUSY = 'The cell has not stopped yet. Interrupt again to force it; a model in mid-step is then unsound.\n';

/** The main thread's handle on the thread that runs cells. */
export class CellThread {
  onOutput: (output: CellOutput) => void = () => undefined;
  private readonly shared = new Int32Array(new SharedArrayBuffer(4 * Object.keys(Slot).length));
  private readonly worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: this.shared,
    env: SHARE_ENV,
    // A forced stop skips Node's bookkeeping of callbacks, which would otherwise end the process.
    execArgv: ['--no-force-async-hooks-checks'],
  });
  private finish: ((failure?: Failure) => void) | undefined;
  private timer: NodeJS.Timeout | undefined;
  private mayInsist = false;

  constructor() {
    this.worker.on('message', (message: FromCells) => this.receive(message));
    this.worker.on('error', (error) => console.error(`etastar kernel: ${error.message}`));
    // A cell called process.exit or ran out of memory. Its variables are gone, so the front end must restart.
    this.worker.on('exit', (status) => process.exit(status));
  }

  get busy(): boolean {
    return this.finish !== undefined;
  }

  run(cell: CompiledCell): Promise<Failure | undefined> {
    this.calmDown();
    this.worker.postMessage({ type: 'run', cell });
    return new Promise((resolve) => (this.finish = resolve));
  }

  interrupt(): void {
    if (!this.busy) {
      this.worker.postMessage({ type: 'interrupt' });
    } else if (Atomics.compareExchange(this.shared, Slot.interrupt, 0, Urgency.ask) === 0) {
      this.worker.postMessage({ type: 'interrupt' });
      this.timer = setTimeout(() => {
        this.mayInsist = true;
        this.onOutput({ type: 'stream', name: 'stderr', text: STILL_BUSY });
      }, PATIENCE_MS);
    } else if (this.mayInsist) {
      Atomics.store(this.shared, Slot.interrupt, Urgency.insist);
      Atomics.store(this.shared, Slot.responsive, 0);
      this.worker.postMessage({ type: 'interrupt' });
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.terminateScript(), LAST_CHANCE_MS);
    }
  }

  private receive(message: FromCells): void {
    if (message.type === 'done') {
      this.calmDown();
      this.finish?.(message.failure);
      this.finish = undefined;
    } else if (message.type === 'chdir') {
      process.chdir(message.folder);
    } else {
      this.onOutput(message);
    }
    Atomics.sub(this.shared, Slot.backlog, 1);
    Atomics.notify(this.shared, Slot.backlog);
  }

  private calmDown(): void {
    clearTimeout(this.timer);
    this.mayInsist = false;
    Atomics.store(this.shared, Slot.interrupt, 0);
  }

  /** Unwinds whatever the thread is running, as a debugger would, and keeps its variables. No port is opened. */
  private async terminateScript(): Promise<void> {
    const { Session } = await import('node:inspector');
    if (!this.busy || Atomics.load(this.shared, Slot.responsive)) return;
    const session = new Session();
    session.connect();
    session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
      if (!workerInfo.url.endsWith('/cells/worker.js')) return;
      const message = JSON.stringify({ id: 1, method: 'Runtime.terminateExecution' });
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
    });
    session.once('NodeWorker.receivedMessageFromWorker', () => setImmediate(() => session.disconnect()));
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  }
}
