import { Publisher, Reply, Router } from 'zeromq';
import { address, Session, type Connection, type Json, type Message } from './wire.js';

export type RequestChannel = 'shell' | 'control';

// With no limit on the queue and no timeout, a send completes at once. Otherwise a burst of output
// makes the next send fail with EBUSY, and the client waits for an idle status that was lost.
const NEVER_BLOCK = { sendTimeout: 0, sendHighWaterMark: 0, linger: 500 };

/** The kernel's five ZeroMQ sockets. */
export class Sockets {
  private readonly session: Session;
  private readonly sockets = {
    shell: new Router(NEVER_BLOCK),
    control: new Router(NEVER_BLOCK),
    stdin: new Router(NEVER_BLOCK),
    iopub: new Publisher(NEVER_BLOCK),
    hb: new Reply({ linger: 0 }),
  };

  constructor(private readonly connection: Connection) {
    this.session = new Session(connection);
  }

  async bind(): Promise<void> {
    for (const channel of ['iopub', 'shell', 'control', 'stdin', 'hb'] as const) {
      await this.sockets[channel].bind(address(this.connection, channel));
    }
  }

  /** Hands each request to `handle`, until the sockets are closed. */
  async listen(handle: (request: Message, channel: RequestChannel) => void): Promise<void> {
    const receive = async (channel: RequestChannel): Promise<void> => {
      for await (const frames of this.sockets[channel]) {
        try {
          handle(this.session.decode(frames), channel);
        } catch (error) {
          console.error(`etastar kernel: ignored a request, because ${(error as Error).message}.`);
        }
      }
    };
    const echo = async (): Promise<void> => {
      for await (const frames of this.sockets.hb) await this.sockets.hb.send(frames);
    };
    await Promise.all([receive('shell'), receive('control'), echo()]);
  }

  reply(channel: RequestChannel, request: Message, content: Json): void {
    const type = request.header.msg_type.replace(/_request$/, '_reply');
    this.send(channel, this.session.message(type, content, request));
  }

  publish(request: Message, type: string, content: Json): void {
    this.send('iopub', { ...this.session.message(type, content, request), identities: [Buffer.from(type)] });
  }

  close(): void {
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  private send(channel: RequestChannel | 'iopub', message: Message): void {
    const socket = this.sockets[channel];
    if (socket.closed) return;
    socket.send(this.session.encode(message)).catch((error: Error) => {
      console.error(`etastar kernel: could not send ${message.header.msg_type}: ${error.message}`);
    });
  }
}
