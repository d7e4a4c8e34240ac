// Requests, replies and routes, with nothing of Jupyter in them.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { isObject } from '../execute/notebook.js';

/** The largest request body or socket message. Uploads come in pieces, so they may be larger. */
export const MAX_REQUEST_BYTES = 256 * 2 ** 20;

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export type JsonObject = Record<string, unknown>;

export interface Request {
  /** The decoded groups of the route's pattern. */
  params: string[];
  query: URLSearchParams;
  headers: IncomingMessage['headers'];
  json(): Promise<JsonObject>;
}

export interface Reply {
  status: number;
  headers?: OutgoingHttpHeaders;
  body?: string | Readable;
}

export type Route = [method: string, path: RegExp, handler: (request: Request) => Reply | Promise<Reply>];

export const noContent: Reply = { status: 204 };

export function json(value: unknown, status = 200): Reply {
  return { status, headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) };
}

/** A text field of a request body. Without a fallback it is required. */
export function textField(body: JsonObject, name: string, fallback?: string): string {
  const value = body[name] ?? fallback;
  if (typeof value !== 'string') throw new HttpError(400, `The request needs "${name}" as text.`);
  return value;
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For `.catch`: turns a missing file into `undefined`, and passes every other failure on. */
export function ignoreMissing(error: unknown): undefined {
  if (errorCode(error) !== 'ENOENT') throw error;
  return undefined;
}

const fileErrors: Record<string, [status: number, message: string]> = {
  ENOENT: [404, 'No such file or folder.'],
  ENOTDIR: [404, 'No such folder.'],
  EACCES: [403, 'Permission denied.'],
  EPERM: [403, 'Permission denied.'],
  EROFS: [403, 'The file system is read-only.'],
  EEXIST: [409, 'That name is already taken.'],
  EISDIR: [400, 'That is a folder.'],
  EINVAL: [400, 'The file system refuses that name or move.'],
  ELOOP: [400, 'That link leads back to itself.'],
  ENAMETOOLONG: [400, 'That name is too long.'],
  ENOSPC: [507, 'The disk is full. The earlier version of the file is untouched.'],
  EDQUOT: [507, 'The disk quota is used up. The earlier version of the file is untouched.'],
};

export function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof URIError) return new HttpError(400, 'The address is not properly encoded.');
  const known = fileErrors[errorCode(error) ?? ''];
  return known ? new HttpError(...known) : new HttpError(500, error instanceof Error ? error.message : String(error));
}

async function readJson(message: IncomingMessage): Promise<JsonObject> {
  const tooLarge = new HttpError(413, `A request may hold at most ${MAX_REQUEST_BYTES / 2 ** 20} MB.`);
  if (Number(message.headers['content-length']) > MAX_REQUEST_BYTES) throw tooLarge;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of message.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_REQUEST_BYTES) throw tooLarge;
    chunks.push(chunk);
  }
  let body: unknown;
  try {
    body = size === 0 ? {} : JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new HttpError(400, 'The request is not valid JSON.');
  }
  if (!isObject(body)) throw new HttpError(400, 'The request must be a JSON object.');
  return body;
}

/** Runs the first route that matches. */
export async function dispatch(routes: Route[], message: IncomingMessage, url: URL): Promise<Reply> {
  const method = message.method === 'HEAD' ? 'GET' : message.method;
  const matching = routes.filter(([, path]) => path.test(url.pathname));
  const route = matching.find(([accepted]) => accepted === method);
  if (!route) {
    throw matching.length > 0
      ? new HttpError(405, `${url.pathname} does not take ${method}.`)
      : new HttpError(404, `There is nothing at ${url.pathname}.`);
  }
  const [, path, handler] = route;
  const [, ...groups] = path.exec(url.pathname)!;
  const params = groups.map((group = '') => decodeURIComponent(group));
  return handler({ params, query: url.searchParams, headers: message.headers, json: () => readJson(message) });
}

export async function send(response: ServerResponse, { status, headers, body }: Reply): Promise<void> {
  response.writeHead(status, headers);
  // A download that breaks off has its status sent already, so closing the connection is all there is to do.
  if (body instanceof Readable) await pipeline(body, response).catch(() => response.destroy());
  else response.end(body);
}
