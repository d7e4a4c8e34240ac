// The HTTP server: checks each request, then hands it to a route or a kernel's socket.
import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import { createServer, STATUS_CODES, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import type { KernelSpec } from '../runtime/spec.js';
import { Access } from './access.js';
import { contentsRoutes } from './contents-routes.js';
import { Edits } from './edits.js';
import { ServedFolder } from './folder.js';
import { asHttpError, dispatch, errorCode, HttpError, json, MAX_REQUEST_BYTES, noContent, send } from './http.js';
import type { Reply, Route } from './http.js';
import { kernelRoutes } from './kernel-routes.js';
import { Kernels } from './kernels.js';
import { pageRoutes, readBundleManifest } from './page.js';
import { settingsRoutes, workspaceRoutes } from './settings.js';
import { BINARY_PROTOCOL } from './socket-messages.js';
import { Trust } from './trust.js';

export interface ServerOptions {
  folder: string;
  /** Tried in turn until one is free. 0 lets the system choose. */
  ports: number[];
  kernelSpec: KernelSpec;
  stateFolder: string;
  /** Notebooks whose saved outputs are trusted wherever they turn up. */
  trustedNotebooks: string[];
  /** Called for File > Shut Down. */
  onShutdownRequest(): void;
}

export interface LabServer {
  origin: string;
  access: Access;
  close(): Promise<void>;
}

const SAFE_HEADERS = new Map([
  ['Cache-Control', 'no-store'],
  ['Content-Security-Policy', "frame-ancestors 'self'"],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['Referrer-Policy', 'same-origin'],
  ['X-Content-Type-Options', 'nosniff'],
]);

function failure(error: unknown, message: IncomingMessage): Reply {
  const { status, message: text } = asHttpError(error);
  if (status >= 500) console.error(`${message.method} ${message.url?.split('?')[0]} failed: ${text}`);
  const isPage = message.headers.accept?.includes('text/html');
  return isPage
    ? { status, headers: { 'Content-Type': 'text/plain; charset=utf-8' }, body: text }
    : json({ message: text }, status);
}

function identity(): object {
  const name = process.env.USER || process.env.USERNAME || 'user';
  return {
    identity: { username: name, name, display_name: name, initials: name.slice(0, 1), color: null },
    permissions: {},
  };
}

async function listenOnLoopback(server: Server, ports: number[]): Promise<string> {
  for (const port of ports) {
    try {
      await once(server.listen(port, '127.0.0.1'), 'listening');
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    } catch (error) {
      if (errorCode(error) !== 'EADDRINUSE' && errorCode(error) !== 'EACCES') throw error;
    }
  }
  throw new Error(`Port ${ports.join(', ')} is in use or not allowed. Choose another with --port.`);
}

export async function startServer(options: ServerOptions): Promise<LabServer> {
  const { version, schemas } = readBundleManifest();
  const access = new Access();
  const folder = new ServedFolder(await realpath(options.folder));
  const trust = new Trust(join(options.stateFolder, 'trusted-outputs'), options.trustedNotebooks);
  const edits = new Edits(folder, trust);
  const kernels = new Kernels(options.kernelSpec);
  const routes: Route[] = [
    ...contentsRoutes(folder, edits, trust),
    ...kernelRoutes(kernels, folder),
    ...settingsRoutes(schemas, options.stateFolder),
    ...workspaceRoutes(folder.root, options.stateFolder),
    ...pageRoutes({ token: access.token, serverRoot: folder.root, appVersion: version }),
    ['GET', /^\/api\/?$/, () => json({ version: '2.0.0' })],
    ['GET', /^\/api\/me$/, () => json(identity())],
    // No export formats: those are Python's. `etastar execute` writes HTML.
    ['GET', /^\/api\/nbconvert$/, () => json({})],
    ['POST', /^\/api\/events$/, () => noContent],
    ['POST', /^\/api\/shutdown$/, () => (setImmediate(options.onShutdownRequest), json({}))],
  ];

  const server = createServer(async (message, response) => {
    response.setHeaders(SAFE_HEADERS);
    try {
      const url = access.admit(message);
      if (url.searchParams.has('token')) response.setHeader('Set-Cookie', access.cookie(message));
      await send(response, await dispatch(routes, message, url));
    } catch (error) {
      // Closing saves reading the rest of a body that was refused.
      if (!message.complete) response.setHeader('Connection', 'close');
      await send(response, failure(error, message));
    }
  });

  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_REQUEST_BYTES,
    handleProtocols: (offered) => offered.has(BINARY_PROTOCOL) && BINARY_PROTOCOL,
  });
  server.on('upgrade', (message: IncomingMessage, stream: Duplex, head: Buffer) => {
    stream.on('error', () => stream.destroy());
    try {
      const { pathname, searchParams } = access.admit(message);
      const id = /^\/api\/kernels\/([^/]+)\/channels$/.exec(pathname)?.[1];
      // JupyterLab insists on the events socket, though this server has nothing to announce on it.
      if (!id && pathname !== '/api/events/subscribe') throw new HttpError(404, 'There is no such socket.');
      const kernel = id ? kernels.living(id) : undefined;
      sockets.handleUpgrade(message, stream, head, (socket) => {
        socket.on('error', () => socket.terminate());
        kernel?.clients.attach(socket, searchParams.get('session_id') ?? '');
      });
    } catch (error) {
      const { status } = asHttpError(error);
      stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () => stream.destroy());
    }
  });

  async function close(): Promise<void> {
    server.close();
    await kernels.close();
    for (const socket of sockets.clients) socket.terminate();
    server.closeAllConnections();
    await edits.uploads.discardAll();
  }

  return { origin: await listenOnLoopback(server, options.ports), access, close };
}
