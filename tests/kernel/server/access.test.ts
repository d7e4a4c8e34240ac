import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { MAX_REQUEST_BYTES } from '../../../kernel/server/http.js';
import { testServer } from './test-server.js';

let server;
beforeAll(async () => {
  server = await testServer();
  writeFileSync(join(server.root, 'inside.txt'), 'inside');
});
afterAll(() => server.close());

const textFile = { type: 'file', format: 'text', content: 'written' };
const statusOf = async (...args) => (await server.call(...args)).status;
const withToken = (headers) => ({ authorization: `token ${server.token}`, ...headers });
const cookie = async () =>
  (await server.call('GET', `/lab?token=${server.token}`, undefined, {})).headers['set-cookie'][0].split(';')[0];

async function openSocket(query, headers = {}) {
  const socket = new WebSocket(`${server.origin.replace('http', 'ws')}/api/events/subscribe${query}`, { headers });
  return once(socket, 'open').then(
    () => (socket.close(), 'open'),
    (error) => error.message,
  );
}

describe('the token', () => {
  test.each(['/', '/lab', '/static/lab.js', '/files/inside.txt', '/api/contents', '/api/kernels', '/no/such/page'])(
    'is needed for %s',
    async (path) => {
      expect(await statusOf('GET', path, undefined, {})).toBe(403);
      expect(await statusOf('GET', `${path}?token=`, undefined, { authorization: 'token wrong' })).toBe(403);
    },
  );

  test('is needed for a socket', async () => {
    expect(await openSocket('')).toMatch('403');
    expect(await openSocket(`?token=${server.token}`)).toBe('open');
  });

  test('differs from server to server', async () => {
    const other = await testServer();
    expect(await statusOf('GET', `/lab?token=${other.token}`, undefined, {})).toBe(403);
    await other.close();
  });

  test('gives a cookie that reads, but neither writes nor opens a socket', async () => {
    const headers = { cookie: await cookie() };
    expect(await statusOf('GET', '/files/inside.txt', undefined, headers)).toBe(200);
    expect(await statusOf('PUT', '/api/contents/new.txt', textFile, headers)).toBe(403);
    expect(await statusOf('POST', '/api/kernels', {}, headers)).toBe(403);
    expect(await openSocket('', headers)).toMatch('403');
  });

  test('for the browser command line works once', async () => {
    const path = `/lab?token=${server.access.issueTicket()}`;
    expect([await statusOf('GET', path, undefined, {}), await statusOf('GET', path, undefined, {})]).toEqual([
      200, 403,
    ]);
  });
});

describe('Host and Origin', () => {
  test('only loopback names are answered, on any port of a tunnel', async () => {
    const answer = (host) => statusOf('GET', '/api', undefined, withToken({ host }));
    expect(await answer('localhost:9999')).toBe(200);
    expect(await answer('example.test')).toBe(403);
    expect(await answer('127.0.0.1.example.test')).toBe(403);
  });

  test.each(['http://example.test', 'http://127.0.0.1:1', 'null'])(
    '%s is refused even with the token',
    async (origin) => {
      expect(await statusOf('GET', '/api', undefined, withToken({ origin }))).toBe(403);
      expect(await openSocket(`?token=${server.token}`, { origin })).toMatch('403');
    },
  );
});

describe('the served folder', () => {
  beforeAll(() => {
    mkdirSync(join(server.base, 'served-not'));
    writeFileSync(join(server.base, 'served-not/secret.txt'), 'secret');
    writeFileSync(join(server.root, '.hidden'), 'secret');
    symlinkSync('../served-not/secret.txt', join(server.root, 'file-link'));
    symlinkSync('../served-not', join(server.root, 'folder-link'));
    symlinkSync('../served-not/absent.txt', join(server.root, 'broken-link'));
    symlinkSync('.hidden', join(server.root, 'hidden-link'));
    symlinkSync('inside.txt', join(server.root, 'good-link'));
  });
  const outside = ['../served-not/secret.txt', 'file-link', 'folder-link/secret.txt', 'broken-link', 'hidden-link'];

  test.each([...outside, '.hidden', 'inside.txt\0'])('%j can be neither read nor written', async (path) => {
    const encoded = encodeURIComponent(path);
    const statuses = [
      await statusOf('GET', `/files/${encoded}`),
      await statusOf('GET', `/api/contents/${encoded}`),
      await statusOf('PUT', `/api/contents/${encoded}`, textFile),
      await statusOf('POST', '/api/contents', { copy_from: path }),
    ];
    for (const status of statuses) expect([403, 404]).toContain(status);
    expect(readdirSync(join(server.base, 'served-not'))).toEqual(['secret.txt']);
    expect(readFileSync(join(server.base, 'served-not/secret.txt'), 'utf8')).toBe('secret');
  });

  test('nothing is moved out of it, made outside it or deleted outside it', async () => {
    expect(await statusOf('PATCH', '/api/contents/inside.txt', { path: '../moved.txt' })).toBe(403);
    expect(await statusOf('PATCH', '/api/contents/inside.txt', { path: 'folder-link/moved.txt' })).toBe(403);
    expect(await statusOf('POST', '/api/contents', { ext: '/../../made.txt' })).toBe(400);
    expect(await statusOf('DELETE', '/api/contents/folder-link/secret.txt')).toBe(403);
    expect(await statusOf('DELETE', '/api/contents')).toBe(400);
    expect(await statusOf('GET', '/static/..%2F..%2Fpackage.json')).toBe(403);
  });

  test('lists a link that stays inside, and no other', async () => {
    const { body } = await server.call('GET', '/api/contents');
    expect(body.content.map(({ name }) => name).sort()).toEqual(['good-link', 'inside.txt']);
  });

  test('a checkpoint folder that is a link is not followed', async () => {
    symlinkSync('../served-not', join(server.root, '.ipynb_checkpoints'));
    expect(await statusOf('POST', '/api/contents/inside.txt/checkpoints')).toBe(403);
    expect(readdirSync(join(server.base, 'served-not'))).toEqual(['secret.txt']);
  });

  test('deleting a link leaves what it points at', async () => {
    expect(await statusOf('DELETE', '/api/contents/folder-link')).toBe(204);
    expect(existsSync(join(server.base, 'served-not/secret.txt'))).toBe(true);
  });
});

describe('bad requests', () => {
  test('one that is too large is refused with the limit', async () => {
    const headers = withToken({ 'content-length': MAX_REQUEST_BYTES + 1 });
    const { status, body } = await server.call('PUT', '/api/contents/large.txt', '{', headers);
    expect([status, body.message]).toEqual([413, 'A request may hold at most 256 MB.']);
  });

  test.each(['{', '[]', 'null', '{"type":"file"}', '{"type":"notebook","content":{"cells":[1]}}'])(
    'the body %s is refused',
    async (body) => expect(await statusOf('PUT', '/api/contents/bad.txt', body)).toBe(400),
  );

  test('a broken escape in the address is refused', async () => {
    expect(await statusOf('GET', '/files/%E0%A4')).toBe(400);
  });

  test('a file name cannot add markup to the page', async () => {
    const { body } = await server.call('GET', `/lab/tree/${encodeURIComponent('</script><b>')}`);
    expect(body).toContain('\\u003c/script>\\u003cb>');
  });
});
