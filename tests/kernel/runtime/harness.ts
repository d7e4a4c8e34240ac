// A built kernel in an empty folder outside the repository, spoken to over ZeroMQ.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';

/** `client` is the built client of the installation whose kernel is wanted. */
export function useKernel(env = {}, client = '../../../dist/kernel/execute/client.js') {
  const messages = [];
  const watchers = new Set<(message) => void>();
  const kernel = {
    folder: realpathSync(mkdtempSync(join(tmpdir(), 'etastar-test-'))),
    client: undefined,

    /** The reply, and a live view of what was published for the request. */
    async ask(type, content = {}) {
      const { content: reply, parent } = await kernel.client.request(type, content);
      const published = () => messages.filter((message) => message.parent.msg_id === parent.msg_id);
      const all = (kind) => published().flatMap(({ header, content }) => (header.msg_type === kind ? [content] : []));
      const text = (name) => all('stream').reduce((sum, part) => sum + (part.name === name ? part.text : ''), '');
      return { reply, all, text, types: () => published().map(({ header }) => header.msg_type) };
    },

    run: (code, options = {}) => kernel.ask('execute_request', { code, allow_stdin: true, ...options }),

    /** The last value of a cell that must succeed, as text. */
    async value(code) {
      const { reply, all } = await kernel.run(code);
      expect(reply.status, reply.traceback?.join('\n')).toBe('ok');
      return all('execute_result')[0]?.data['text/plain'];
    },

    next: (matches) => new Promise((resolve) => watchers.add((message) => matches(message) && resolve(message))),
    printed: (text) => kernel.next(({ content }) => content.text?.includes(text)),

    /** Interrupts the cell once it has printed "started". */
    async interrupted(code) {
      void kernel.printed('started').then(() => kernel.client.interrupt());
      return kernel.run(code);
    },
  };
  beforeAll(async () => {
    const { KernelClient } = await import(client);
    kernel.client = await KernelClient.start(kernel.folder, env);
    kernel.client.onMessage = (message) => {
      messages.push(message);
      for (const watcher of watchers) watcher(message);
    };
  });
  afterAll(async () => {
    await kernel.client?.stop();
    rmSync(kernel.folder, { recursive: true });
  });
  return kernel;
}
