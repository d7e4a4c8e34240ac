// The browser tabs and other clients connected to one kernel.
import type { WebSocket } from 'ws';
import type { Channel, Message, RequestChannel } from '../runtime/wire.js';
import { decodeFromSocket, encodeForSocket } from './socket-messages.js';

/** How much output is kept for a client whose connection has dropped. */
const BACKLOG_BYTES = 32 * 2 ** 20;
const INVALID_DATA = 1007;

interface Client {
  socket: WebSocket;
  session: string;
  /** The sessions named in its requests, by which replies find their way back. */
  senders: Set<string | undefined>;
}

export class KernelClients {
  private readonly connected = new Set<Client>();
  private backlog?: { client: Client; frames: (Buffer | string)[]; bytes: number };

  constructor(private readonly onRequest: (channel: RequestChannel, message: Message) => void) {}

  get count(): number {
    return this.connected.size;
  }

  attach(socket: WebSocket, session: string): void {
    const client: Client = { socket, session, senders: new Set([session]) };
    const { backlog } = this;
    if (backlog?.client.session === session && backlog.client.socket.protocol === socket.protocol) {
      client.senders = backlog.client.senders;
      for (const frame of backlog.frames) socket.send(frame);
    }
    this.backlog = undefined;
    this.connected.add(client);

    socket.on('message', (data: Buffer) => {
      try {
        const { channel, message } = decodeFromSocket(socket.protocol, data);
        client.senders.add(message.header.session);
        this.onRequest(channel, message);
      } catch {
        socket.close(INVALID_DATA, 'That is not a Jupyter request.');
      }
    });
    socket.on('close', () => {
      if (this.connected.delete(client) && this.count === 0) this.backlog = { client, frames: [], bytes: 0 };
    });
  }

  /** Output goes to everyone, a reply only to the client that asked. */
  deliver(channel: Channel, message: Message): void {
    const isFor = ({ senders }: Client): boolean => channel === 'iopub' || senders.has(message.parent.session);
    for (const client of this.connected) {
      if (isFor(client)) client.socket.send(encodeForSocket(client.socket.protocol, channel, message));
    }
    const { backlog } = this;
    if (!backlog || !isFor(backlog.client)) return;
    // Once it is full, only what tells the client that its cell has finished.
    if (backlog.bytes > BACKLOG_BYTES && channel === 'iopub' && message.header.msg_type !== 'status') return;
    const frame = encodeForSocket(backlog.client.socket.protocol, channel, message);
    backlog.frames.push(frame);
    backlog.bytes += frame.length;
  }

  disconnect(code: number, reason: string): void {
    for (const { socket } of this.connected) socket.close(code, reason);
    this.connected.clear();
    this.backlog = undefined;
  }
}
