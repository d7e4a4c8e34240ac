// Kernel messages on a WebSocket: https://jupyter-server.readthedocs.io/en/latest/developers/websocket-protocols.html
// The kernel has no comms, so the buffers that may follow a message are not carried.
import { isObject } from '../execute/notebook.js';
import type { Channel, Message, RequestChannel } from '../runtime/wire.js';

/** JupyterLab offers this. A client that offers nothing gets each message as one JSON text. */
export const BINARY_PROTOCOL = 'v1.kernel.websocket.jupyter.org';

const REQUEST_CHANNELS: unknown[] = ['shell', 'control', 'stdin'];
const WORD = 8;

/** The count of offsets, the offsets of each part and of the end, then the parts. Numbers are 64-bit little-endian. */
function pack(parts: Buffer[]): Buffer {
  const offsets = [WORD * (parts.length + 2)];
  for (const part of parts) offsets.push(offsets.at(-1)! + part.length);
  const table = Buffer.alloc(offsets[0]);
  [offsets.length, ...offsets].forEach((word, n) => table.writeBigUInt64LE(BigInt(word), WORD * n));
  return Buffer.concat([table, ...parts]);
}

function partOf(data: Buffer, n: number): string {
  const [start, end] = [n + 1, n + 2].map((word) => Number(data.readBigUInt64LE(WORD * word)));
  return data.toString('utf8', start, end);
}

export function encodeForSocket(
  protocol: string,
  channel: Channel,
  { header, parent, content }: Message,
): Buffer | string {
  if (protocol === BINARY_PROTOCOL) {
    return pack(
      [channel, ...[header, parent, {}, content].map((part) => JSON.stringify(part))].map((text) => Buffer.from(text)),
    );
  }
  const { msg_id, msg_type } = header;
  return JSON.stringify({
    channel,
    header,
    msg_id,
    msg_type,
    parent_header: parent,
    metadata: {},
    content,
    buffers: [],
  });
}

/** Throws on anything that is not a request. */
export function decodeFromSocket(protocol: string, data: Buffer): { channel: RequestChannel; message: Message } {
  const jsonPart = (n: number): unknown => JSON.parse(partOf(data, n));
  const {
    channel = 'shell',
    header,
    parent_header,
    content,
  } = protocol === BINARY_PROTOCOL
    ? { channel: partOf(data, 0), header: jsonPart(1), parent_header: jsonPart(2), content: jsonPart(4) }
    : JSON.parse(data.toString());
  if (!REQUEST_CHANNELS.includes(channel) || typeof header?.msg_type !== 'string' || !isObject(content)) {
    throw new Error('not a kernel request');
  }
  return { channel, message: { identities: [], header, parent: parent_header ?? {}, content } };
}
