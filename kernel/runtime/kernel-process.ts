// One run of the kernel program, and the ZeroMQ sockets to it.
import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dealer, Subscriber } from 'zeromq';
import type { KernelSpec } from './spec.js';
import {
  address,
  Session,
  type Channel,
  type Connection,
  type Json,
  type Message,
  type RequestChannel,
} from './wire.js';

const HAS_PROCESS_GROUPS = process.platform !== 'win32';
const LONGEST_SOCKET_PATH = 100;
const SHUTDOWN_GRACE_MS = 1500;
const STDERR_KEPT = 4000;

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Sockets in a private folder where possible: on a TCP port, any user of the machine could read the output. */
async function newConnection(privateFolder: string): Promise<Connection> {
  const prefix = join(privateFolder, 'socket');
  const onDisk = process.platform !== 'win32' && Buffer.byteLength(prefix) < LONGEST_SOCKET_PATH;
  const [shell_port, control_port, iopub_port, stdin_port, hb_port] = onDisk ? [1, 2, 3, 4, 5] : await freePorts(5);
  const place = onDisk ? ({ transport: 'ipc', ip: prefix } as const) : ({ transport: 'tcp', ip: '127.0.0.1' } as const);
  const ports = { shell_port, control_port, iopub_port, stdin_port, hb_port };
  return { ...place, ...ports, key: randomUUID(), signature_scheme: 'hmac-sha256' };
}

type Listener = (channel: Channel, message: Message) => void;

export class KernelProcess {
  /** Resolves once the process is gone, with how it ended and the last of its standard error. */
  readonly ended: Promise<{ how: string; stderr: string }>;
  private readonly child: ChildProcess;
  private readonly session: Session;
  private readonly sockets: Record<RequestChannel, Dealer> & { iopub: Subscriber };
  private hasEnded = false;

  static async start(
    spec: KernelSpec,
    cwd: string,
    listener: Listener,
    env: NodeJS.ProcessEnv = {},
  ): Promise<KernelProcess> {
    const folder = mkdtempSync(join(tmpdir(), 'etastar-kernel-'));
    return new KernelProcess(spec, cwd, folder, await newConnection(folder), listener, env);
  }

  private constructor(
    private readonly spec: KernelSpec,
    cwd: string,
    folder: string,
    connection: Connection,
    listener: Listener,
    env: NodeJS.ProcessEnv,
  ) {
    const file = join(folder, 'connection.json');
    writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });
    const [program, ...args] = spec.argv.map((arg) => (arg === '{connection_file}' ? file : arg));
    // A process group of its own lets one signal reach whatever the cells have started.
    this.child = spawn(program, args, {
      cwd,
      env: { ...process.env, ETASTAR_PARENT_PID: String(process.pid), ...env },
      stdio: ['ignore', 'inherit', 'pipe'],
      detached: HAS_PROCESS_GROUPS,
    });

    this.session = new Session(connection);
    // A kernel sends an input request to the identity that sent the cell.
    const dealer = { routingId: randomUUID(), sendTimeout: 0, sendHighWaterMark: 0, linger: 0 };
    const iopub = new Subscriber({ receiveHighWaterMark: 0, linger: 0 });
    iopub.subscribe();
    this.sockets = { shell: new Dealer(dealer), control: new Dealer(dealer), stdin: new Dealer(dealer), iopub };
    for (const channel of ['shell', 'control', 'stdin', 'iopub'] as const) {
      this.sockets[channel].connect(address(connection, channel));
      void this.receive(channel, listener);
    }
    this.ended = this.watch(folder);
  }

  send(channel: RequestChannel, message: Message): void {
    if (this.hasEnded) return;
    this.sockets[channel].send(this.session.encode(message)).catch((error: Error) => {
      console.error(`Could not send ${message.header.msg_type} to the kernel: ${error.message}`);
    });
  }

  /** Sends a request of this process's own, and returns the id that its answers will name as their parent. */
  request(channel: RequestChannel, type: string, content: Json = {}): string {
    const message = this.session.message(type, content);
    this.send(channel, message);
    return message.header.msg_id;
  }

  interrupt(): void {
    if (this.spec.interrupt_mode === 'message') this.request('control', 'interrupt_request');
    else this.signal('SIGINT');
  }

  async stop(): Promise<void> {
    this.request('control', 'shutdown_request', { restart: false });
    const timer = setTimeout(() => this.kill(), SHUTDOWN_GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  kill(): void {
    this.signal('SIGKILL');
  }

  private signal(name: NodeJS.Signals): void {
    const { pid } = this.child;
    if (pid === undefined || this.hasEnded) return;
    try {
      process.kill(HAS_PROCESS_GROUPS ? -pid : pid, name);
    } catch {
      // Nothing of it is left to signal.
    }
  }

  private async receive(channel: RequestChannel | 'iopub', listener: Listener): Promise<void> {
    for await (const frames of this.sockets[channel]) {
      try {
        listener(channel, this.session.decode(frames));
      } catch (error) {
        console.error(`Ignored a message from the kernel: ${(error as Error).message}`);
      }
    }
  }

  private async watch(folder: string): KernelProcess['ended'] {
    let stderr = '';
    this.child.stderr?.on('data', (chunk: Buffer) => {
      process.stderr.write(chunk);
      stderr = `${stderr}${chunk}`.slice(-STDERR_KEPT);
    });
    const how = await once(this.child, 'exit').then(
      ([status, signal]) => (signal ? `was ended by ${signal}` : `exited with status ${status}`),
      (error: Error) => `could not be run (${error.message})`,
    );
    if (HAS_PROCESS_GROUPS) this.signal('SIGKILL');
    this.hasEnded = true;
    // Its last output may still be on the way.
    await sleep(50);
    for (const socket of Object.values(this.sockets)) socket.close();
    this.child.stderr?.destroy();
    rmSync(folder, { recursive: true, force: true });
    return { how, stderr };
  }
}
