import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dealer, Subscriber } from 'zeromq';
import { kernelSpec } from '../runtime/spec.js';
import { address, Session, type Connection, type Json, type Message } from '../runtime/wire.js';

const START_ATTEMPTS = 3;

async function newConnection(): Promise<Connection> {
  const servers = Array.from({ length: 5 }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const [shell_port, control_port, iopub_port, stdin_port, hb_port] = servers.map(
    (server) => (server.address() as AddressInfo).port,
  );
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  const ports = { shell_port, control_port, iopub_port, stdin_port, hb_port };
  return { transport: 'tcp', ip: '127.0.0.1', key: randomUUID(), signature_scheme: 'hmac-sha256', ...ports };
}

/** A kernel process of our own, and a Jupyter client connected to it. */
export class KernelClient {
  /** Gets every message that the kernel publishes. */
  onMessage: (message: Message) => void = () => undefined;
  readonly process: ChildProcess;
  /** Says how the kernel ended, once it has. */
  readonly ended: Promise<string>;
  private readonly session: Session;
  private readonly shell = new Dealer({ linger: 0, sendTimeout: 0, sendHighWaterMark: 0 });
  private readonly iopub = new Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  private readonly listeners = new Map<string, (message: Message) => void>();

  /** Resolves when the kernel answers, and what it publishes arrives. */
  static async start(cwd: string, env: Record<string, string> = {}): Promise<KernelClient> {
    for (let attempt = 1; ; attempt++) {
      const connection = await newConnection();
      // The folder is private, since the file holds the key.
      const folder = mkdtempSync(join(tmpdir(), 'etastar-kernel-'));
      writeFileSync(join(folder, 'connection.json'), JSON.stringify(connection));
      const client = new KernelClient(connection, join(folder, 'connection.json'), cwd, env);
      try {
        await client.handshake();
        return client;
      } catch (error) {
        await client.stop();
        // Another program may have taken one of the ports in the meantime.
        if (attempt === START_ATTEMPTS) throw error;
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    }
  }

  private constructor(connection: Connection, file: string, cwd: string, env: Record<string, string>) {
    const [command, ...args] = kernelSpec().argv.map((arg) => arg.replace('{connection_file}', () => file));
    this.process = spawn(command, args, {
      cwd,
      env: { ...process.env, ETASTAR_PARENT_PID: String(process.pid), ...env },
      stdio: ['ignore', 'inherit', 'inherit'],
      // In a group of its own, so that Ctrl+C reaches it once, through us.
      detached: process.platform !== 'win32',
    });
    this.ended = new Promise((resolve) => {
      this.process.once('exit', (status, signal) => resolve(signal ? `signal ${signal}` : `exit status ${status}`));
      this.process.once('error', (error) => resolve(error.message));
    });
    this.session = new Session(connection);
    this.shell.connect(address(connection, 'shell'));
    this.iopub.connect(address(connection, 'iopub'));
    this.iopub.subscribe();
    for (const socket of [this.shell, this.iopub]) void this.receive(socket);
  }

  /** Resolves with the reply, once the kernel is idle again. Rejects if the kernel ends first. */
  request(type: string, content: Json = {}): Promise<Message> {
    const request = this.session.message(type, content);
    return new Promise((resolve, reject) => {
      let reply: Message | undefined;
      let idle = false;
      this.listeners.set(request.header.msg_id, (message) => {
        if (message.header.msg_type.endsWith('_reply')) reply = message;
        idle ||= message.header.msg_type === 'status' && message.content.execution_state === 'idle';
        if (!reply || !idle) return;
        this.listeners.delete(request.header.msg_id);
        resolve(reply);
      });
      // Its last messages may still be on their way.
      void this.ended.then((how) => setTimeout(reject, 100, new Error(`The kernel ended with ${how}.`)));
      this.shell.send(this.session.encode(request)).catch(reject);
    });
  }

  interrupt(): void {
    if (process.platform === 'win32') this.request('interrupt_request').catch(() => undefined);
    else this.process.kill('SIGINT');
  }

  async stop(): Promise<void> {
    this.request('shutdown_request').catch(() => undefined);
    const timer = setTimeout(() => this.process.kill('SIGKILL'), 2000);
    await this.ended;
    clearTimeout(timer);
    this.shell.close();
    this.iopub.close();
  }

  /** A subscriber misses what is published before it has joined, so ask until a whole answer arrives. */
  private async handshake(): Promise<void> {
    while (!(await Promise.race([this.request('kernel_info_request'), sleep(500)])));
  }

  private async receive(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = this.session.decode(frames);
      if (socket === this.iopub) this.onMessage(message);
      this.listeners.get(message.parent.msg_id ?? '')?.(message);
    }
  }
}
