/** Jupyter's wire protocol: https://jupyter-client.readthedocs.io/en/stable/messaging.html#the-wire-protocol */
import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';

export const PROTOCOL_VERSION = '5.3';
const DELIMITER = Buffer.from('<IDS|MSG>');

export type Json = Record<string, unknown>;
export type Channel = 'shell' | 'control' | 'iopub' | 'stdin' | 'hb';
export type RequestChannel = Extract<Channel, 'shell' | 'control' | 'stdin'>;

/** The content of a connection file. */
export type Connection = Record<`${Channel}_port`, number> & {
  transport: 'tcp' | 'ipc';
  ip: string;
  key: string;
  signature_scheme?: string;
};

export interface Header {
  msg_id: string;
  msg_type: string;
  session: string;
  username: string;
  date: string;
  version: string;
}

export interface Message {
  identities: Buffer[];
  header: Header;
  parent: Partial<Header>;
  content: Json;
}

export function address(connection: Connection, channel: Channel): string {
  const { transport, ip } = connection;
  return `${transport}://${ip}${transport === 'ipc' ? '-' : ':'}${connection[`${channel}_port`]}`;
}

/** Makes, signs and verifies the messages of one end of a connection. */
export class Session {
  private readonly id = randomUUID();

  constructor(private readonly connection: Connection) {}

  message(type: string, content: Json, parent?: Message): Message {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.id,
      username: 'etastar',
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    return { identities: parent?.identities ?? [], header, parent: parent?.header ?? {}, content };
  }

  encode({ identities, header, parent, content }: Message): Buffer[] {
    const parts = [header, parent, {}, content].map((part) => Buffer.from(JSON.stringify(part)));
    return [...identities, DELIMITER, this.sign(parts), ...parts];
  }

  /** Throws on frames that are malformed or not signed with the connection's key. */
  decode(frames: Buffer[]): Message {
    const start = frames.findIndex((frame) => frame.equals(DELIMITER));
    const parts = frames.slice(start + 2, start + 6);
    if (start < 0 || parts.length < 4) throw new Error('the message is incomplete');
    const [given, expected] = [frames[start + 1], this.sign(parts)];
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      throw new Error('the message has a wrong signature');
    }
    const [header, parent, , content] = parts.map((part) => JSON.parse(part.toString()));
    if (typeof header?.msg_type !== 'string') throw new Error('the message has no type');
    return { identities: frames.slice(0, start), header, parent: parent ?? {}, content: content ?? {} };
  }

  private sign(parts: Buffer[]): Buffer {
    const { key, signature_scheme: scheme } = this.connection;
    if (!key) return Buffer.alloc(0);
    const hmac = createHmac((scheme || 'hmac-sha256').replace('hmac-', ''), key);
    for (const part of parts) hmac.update(part);
    return Buffer.from(hmac.digest('hex'));
  }
}
