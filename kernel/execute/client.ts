import { setTimeout as sleep } from 'node:timers/promises';
import { KernelProcess } from '../runtime/kernel-process.js';
import { kernelSpec } from '../runtime/spec.js';
import type { Channel, Json, Message } from '../runtime/wire.js';

/** A kernel process of our own, whose requests can be awaited. */
export class KernelClient {
  /** Gets every message that the kernel publishes. */
  onMessage: (message: Message) => void = () => undefined;
  /** Says how the kernel ended, once it has. */
  readonly ended: Promise<string>;
  private readonly listeners = new Map<string, (message: Message) => void>();

  /** Resolves when the kernel answers, and what it publishes arrives. */
  static async start(cwd: string, env: Record<string, string> = {}): Promise<KernelClient> {
    const receive = (channel: Channel, message: Message): void => client.receive(channel, message);
    const client: KernelClient = new KernelClient(await KernelProcess.start(kernelSpec(), cwd, receive, env));
    // A subscriber misses what is published before it has joined, so ask until a whole answer arrives.
    while (!(await Promise.race([client.request('kernel_info_request'), sleep(500)])));
    return client;
  }

  private constructor(private readonly process: KernelProcess) {
    this.ended = process.ended.then(({ how }) => how);
  }

  /** Resolves with the reply, once the kernel is idle again. Rejects if the kernel ends first. */
  request(type: string, content: Json = {}): Promise<Message> {
    const id = this.process.request('shell', type, content);
    return new Promise((resolve, reject) => {
      let reply: Message | undefined;
      let idle = false;
      this.listeners.set(id, (message) => {
        if (message.header.msg_type.endsWith('_reply')) reply = message;
        idle ||= message.header.msg_type === 'status' && message.content.execution_state === 'idle';
        if (!reply || !idle) return;
        this.listeners.delete(id);
        resolve(reply);
      });
      void this.ended.then((how) => reject(new Error(`The kernel ${how}.`)));
    });
  }

  interrupt(): void {
    this.process.interrupt();
  }

  kill(): void {
    this.process.kill();
  }

  stop(): Promise<void> {
    return this.process.stop();
  }

  private receive(channel: Channel, message: Message): void {
    if (channel === 'iopub') this.onMessage(message);
    this.listeners.get(message.parent.msg_id ?? '')?.(message);
  }
}
