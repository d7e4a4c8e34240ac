// A real server on a scratch folder, and clients for it.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { vi } from 'vitest';
import { WebSocket } from 'ws';
import { kernelSpec } from '../../../kernel/runtime/spec.js';
import { packageRoot } from '../../../kernel/server/locations.js';
import { startServer } from '../../../kernel/server/server.js';

export const builtKernel = {
  ...kernelSpec(),
  argv: [process.execPath, join(packageRoot, 'dist/kernel/runtime/main.js'), '{connection_file}'],
};

export function scratchFolder() {
  return realpathSync(mkdtempSync(join(tmpdir(), 'etastar-test-')));
}

/** Waits for a condition. The limit only ends a test that would hang. */
export function eventually(condition) {
  return vi.waitUntil(condition, { timeout: 90_000, interval: 25 });
}

export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Speaks to a running server. Sends the path as it is given, where fetch would tidy it up. */
export function clientOf(origin, token) {
  async function call(method, path, body?, headers: object = { authorization: `token ${token}` }) {
    const request = httpRequest(origin, { method, path, headers: { ...headers }, agent: false });
    request.end(typeof body === 'object' ? JSON.stringify(body) : body);
    const [response] = await once(request, 'response');
    const content = await text(response);
    const isJson = response.headers['content-type'] === 'application/json';
    return { status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(content) : content };
  }

  async function connect(kernelId, session = randomUUID()) {
    const address = `${origin}/api/kernels/${kernelId}/channels?session_id=${session}&token=${token}`;
    const socket = new WebSocket(address.replace('http', 'ws'));
    const received = [];
    socket.on('message', (data) => received.push(JSON.parse(String(data))));
    await once(socket, 'open');
    const answersTo = (id) => received.filter(({ parent_header }) => parent_header.msg_id === id);

    function send(code) {
      const header = { msg_id: randomUUID(), msg_type: 'execute_request', session, version: '5.3' };
      socket.send(JSON.stringify({ channel: 'shell', header, parent_header: {}, metadata: {}, content: { code } }));
      return header.msg_id;
    }
    const printed = (id) => answersTo(id).reduce((all, { content }) => all + (content.text ?? ''), '');
    async function finished(id) {
      await eventually(() => answersTo(id).some(({ content }) => content.execution_state === 'idle'));
      const { content } = await eventually(() => answersTo(id).find(({ channel }) => channel === 'shell'));
      return { ...content, printed: printed(id).trim() };
    }
    return { socket, session, received, send, printed, finished, run: (code) => finished(send(code)) };
  }

  return { call, connect };
}

/** `root` is served; `base`, which holds it, stands for the rest of the disk. */
export async function testServer(options = {}) {
  const base = scratchFolder();
  const root = join(base, 'served');
  mkdirSync(root);
  const server = await startServer({
    folder: root,
    ports: [0],
    kernelSpec: builtKernel,
    stateFolder: join(base, 'state'),
    trustedNotebooks: [],
    onShutdownRequest: () => {},
    ...options,
  });
  const { origin, access } = server;
  async function close() {
    await server.close();
    rmSync(base, { recursive: true, force: true });
  }
  return { base, root, origin, access, token: access.token, close, ...clientOf(origin, access.token) };
}

export function notebookOf(...cells) {
  const kernelspec = { name: 'etastar', display_name: 'etastar (TypeScript)', language: 'typescript' };
  return {
    cells: cells.map((cell, n) => ({ id: `cell-${n}`, metadata: {}, ...cell })),
    metadata: { kernelspec },
    nbformat: 4,
    nbformat_minor: 5,
  };
}

export function codeCell(source, ...bundles) {
  const outputs = bundles.map((data) => ({ output_type: 'display_data', data, metadata: {} }));
  return { cell_type: 'code', source, execution_count: null, outputs };
}
