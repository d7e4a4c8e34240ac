// A kernel as clients see it: one id and one set of connections, across restarts of the process.
import { randomUUID } from 'node:crypto';
import { KernelProcess } from '../runtime/kernel-process.js';
import type { KernelSpec } from '../runtime/spec.js';
import { Session, type Channel, type Connection, type Message, type RequestChannel } from '../runtime/wire.js';
import { KernelClients } from './kernel-clients.js';

const NUDGE_MS = 200;
/** A kernel that dies this often with nothing to do will not be cured by another start. */
const MOST_RESTARTS = 3;
const [NORMAL_CLOSE, SERVER_ERROR] = [1000, 1011];
/** Makes the messages that the server sends in a kernel's name. They are never signed, so it needs no connection. */
const serverSession = new Session({} as Connection);

export class RunningKernel {
  readonly id = randomUUID();
  readonly clients = new KernelClients((channel, message) => this.request(channel, message));
  private state = 'starting';
  private lastActivity = new Date();
  private failure?: { reason: string; traceback: string };
  private process?: KernelProcess;
  /** Requests wait here until output is known to arrive: ZeroMQ drops what is published before that. */
  private held?: [RequestChannel, Message][] = [];
  /** Starts and stops happen one after the other, however the requests for them overlap. */
  private transitions = Promise.resolve();
  private isShutDown = false;
  private deathsSinceLastCell = 0;

  constructor(
    private readonly spec: KernelSpec,
    private readonly cwd: string,
  ) {
    void this.restart();
  }

  get isDead(): boolean {
    return this.state === 'dead';
  }

  toJSON(): object {
    const { id, spec, lastActivity, state, clients, failure } = this;
    return {
      id,
      name: spec.name,
      last_activity: lastActivity,
      execution_state: state,
      connections: clients.count,
      ...failure,
    };
  }

  interrupt(): void {
    // A process that is still starting has no handler yet and would die of the signal. Its cells are waiting here.
    if (!this.held) return this.process?.interrupt();
    const cells = this.held.filter(([, { header }]) => header.msg_type === 'execute_request');
    this.held = this.held.filter((request) => !cells.includes(request));
    for (const [, cell] of cells) this.abort(cell);
  }

  restart(): Promise<void> {
    return this.inTurn(async () => {
      this.held = [];
      await this.stopProcess();
      if (!this.isShutDown)
        await this.startProcess().catch((error: Error) => this.die('could not be run', error.message));
    });
  }

  shutDown(): Promise<void> {
    this.isShutDown = true;
    return this.inTurn(async () => {
      await this.stopProcess();
      this.state = 'dead';
      this.clients.deliver('iopub', this.status('dead'));
      this.clients.disconnect(NORMAL_CLOSE, 'The kernel was shut down.');
    });
  }

  private inTurn(transition: () => Promise<void>): Promise<void> {
    return (this.transitions = this.transitions.then(transition));
  }

  private async stopProcess(): Promise<void> {
    const { process } = this;
    this.process = undefined;
    await process?.stop();
  }

  private async startProcess(): Promise<void> {
    [this.state, this.failure] = ['starting', undefined];
    const process: KernelProcess = await KernelProcess.start(this.spec, this.cwd, (channel, message) => {
      if (this.process === process) this.receive(channel, message);
    });
    this.process = process;
    const nudges = setInterval(
      () => (this.held ? process.request('shell', 'kernel_info_request') : clearInterval(nudges)),
      NUDGE_MS,
    );
    void process.ended.then(({ how, stderr }) => {
      clearInterval(nudges);
      if (this.process !== process) return;
      if (this.state === 'starting' || ++this.deathsSinceLastCell > MOST_RESTARTS) return this.die(how, stderr);
      console.error(`A kernel ${how}. Starting another.`);
      // On this status JupyterLab tells the user that the kernel died, and gives up the cells it was running.
      this.clients.deliver('iopub', this.status('restarting'));
      void this.restart();
    });
  }

  /** JupyterLab tries to connect again, is refused, asks for the kernel's model and shows the reason in it. */
  private die(how: string, traceback: string): void {
    this.state = 'dead';
    this.failure = { reason: `The kernel does not start: it ${how}. "etastar doctor" may tell why.`, traceback };
    console.error(this.failure.reason);
    this.clients.disconnect(SERVER_ERROR, 'The kernel could not start.');
  }

  private request(channel: RequestChannel, message: Message): void {
    if (message.header.msg_type === 'execute_request') this.deathsSinceLastCell = 0;
    if (this.held) this.held.push([channel, message]);
    else this.process?.send(channel, message);
  }

  private receive(channel: Channel, message: Message): void {
    this.lastActivity = new Date();
    if (channel === 'iopub' && message.header.msg_type === 'status') {
      const { held = [] } = this;
      this.held = undefined;
      this.state = String(message.content.execution_state);
      for (const request of held) this.request(...request);
    }
    this.clients.deliver(channel, message);
  }

  private abort(cell: Message): void {
    this.clients.deliver('shell', serverSession.message('execute_reply', { status: 'aborted' }, cell));
    this.clients.deliver('iopub', this.status('idle', cell));
  }

  private status(state: string, parent?: Message): Message {
    return serverSession.message('status', { execution_state: state }, parent);
  }
}
