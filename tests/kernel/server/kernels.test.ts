import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { builtKernel, eventually, isAlive, testServer } from './test-server.js';

describe('a kernel', () => {
  let server, session, client;
  const kernelCall = (action) => server.call('POST', `/api/kernels/${session.kernel.id}/${action}`);
  const pid = async () => Number((await client.run('console.log(String(process.pid))')).printed);

  beforeAll(async () => {
    server = await testServer();
    mkdirSync(join(server.root, 'study'));
    session = (await server.call('POST', '/api/sessions', { path: 'study/a.ipynb', kernel: { name: 'etastar' } })).body;
    client = await server.connect(session.kernel.id);
  });
  afterAll(() => server.close());

  test('interrupted while it starts drops the waiting cell, and goes on starting', async () => {
    const cell = client.send('while (true);');
    // A pong comes after the server has read everything sent before it.
    client.socket.ping();
    await once(client.socket, 'pong');
    await kernelCall('interrupt');
    expect((await client.finished(cell)).status).toBe('aborted');
  });

  test("runs in its notebook's folder, and loses no output of a cell sent before it was ready", async () => {
    expect((await client.run('console.log(process.cwd())')).printed).toBe(join(server.root, 'study'));
  });

  test('is found again when its notebook is reopened', async () => {
    expect((await server.call('POST', '/api/sessions', { path: 'study/a.ipynb' })).body.kernel.id).toBe(
      session.kernel.id,
    );
  });

  test('keeps its variables through an interrupt', async () => {
    await client.run('const kept = "still here";');
    const cell = client.send('console.log("looping"); while (true);');
    await eventually(() => client.printed(cell));
    await kernelCall('interrupt');
    expect((await client.finished(cell)).status).toBe('error');
    // Cells that arrive right behind a failed one are dropped, as after "Run All".
    expect((await client.run('console.log(kept)')).printed).toBe('still here');
  });

  test('sends output to every client, and a reply only to the one that asked', async () => {
    const other = await server.connect(session.kernel.id);
    const cell = client.send('console.log("to all")');
    await client.finished(cell);
    await other.run('');
    expect(other.printed(cell)).toBe('to all\n');
    expect(other.received.filter(({ channel }) => channel === 'shell')).toHaveLength(1);
    other.socket.send('not a message');
    expect((await once(other.socket, 'close'))[0]).toBe(1007);
  });

  test('keeps output for a client whose connection dropped', async () => {
    const cell = client.send('await new Promise((go) => setTimeout(go, 500)); console.log("meanwhile");');
    await eventually(() => client.received.some(({ parent_header }) => parent_header.msg_id === cell));
    client.socket.terminate();
    const model = async () => (await server.call('GET', `/api/kernels/${session.kernel.id}`)).body;
    await eventually(async () => (await model()).execution_state === 'idle');
    client = await server.connect(session.kernel.id, client.session);
    expect((await client.finished(cell)).printed).toBe('meanwhile');
  });

  test('is a new process after a restart, even from an endless loop', async () => {
    const before = await pid();
    client.send('while (true);');
    await kernelCall('restart');
    expect(isAlive(before)).toBe(false);
    expect((await client.run('kept')).status).toBe('error');
  });

  test('that dies is reported and replaced', async () => {
    const before = await pid();
    process.kill(before, 'SIGKILL');
    await eventually(() => client.received.some(({ content }) => content.execution_state === 'restarting'));
    const after = await pid();
    expect([after === before, isAlive(after)]).toEqual([false, true]);
  });

  test('ends with its session', async () => {
    const running = await pid();
    await server.call('DELETE', `/api/sessions/${session.id}`);
    expect(isAlive(running)).toBe(false);
    expect((await server.call('GET', '/api/kernels')).body).toEqual([]);
  });
});

test.each([
  [[process.execPath, '-e', 'console.error("no zeromq"); process.exit(3)'], 'exited with status 3', 'no zeromq\n'],
  [['no-such-program'], 'could not be run', ''],
])('a kernel that cannot start (%j) is dead, with the reason', async (argv, reason, traceback) => {
  const server = await testServer({ kernelSpec: { ...builtKernel, argv } });
  const { id } = (await server.call('POST', '/api/kernels', {})).body;
  const model = async () => (await server.call('GET', `/api/kernels/${id}`)).body;
  await eventually(async () => (await model()).execution_state === 'dead');
  expect(await model()).toMatchObject({ reason: expect.stringContaining(reason), traceback });
  await expect(server.connect(id)).rejects.toThrow('410');
  await server.close();
});

test('an unknown kernel is refused by name', async () => {
  const server = await testServer();
  const { body } = await server.call('POST', '/api/kernels', { name: 'python3' });
  expect(body.message).toBe('There is no kernel "python3" here, only "etastar".');
  await server.close();
});
