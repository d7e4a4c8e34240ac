import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { main } from '../../../kernel/server/command.js';
import { copyCourse } from '../../../kernel/server/course.js';
import { packageRoot } from '../../../kernel/server/locations.js';
import { startLab } from './lab-process.js';
import { eventually, isAlive, scratchFolder, testServer } from './test-server.js';

const cwd = scratchFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

async function lab(args, env = {}) {
  const started = await startLab(join(packageRoot, 'dist/src/cli/main.js'), args, { cwd, env });
  onTestFinished(() => started.stop());
  return started;
}

test.each([
  ['SIGINT', 0],
  ['SIGKILL', null],
])('a busy kernel does not outlive a server ended by %s', async (signal, status) => {
  const server = await lab(['.', '--no-browser']);
  const kernel = await server.kernel();
  const cell = kernel.send('console.log(String(process.pid)); while (true);');
  const pid = Number(await eventually(() => kernel.printed(cell)));
  expect(isAlive(pid)).toBe(true);
  expect(await server.stop(signal)).toBe(status);
  await eventually(() => !isAlive(pid));
});

test('the browser gets a link that works and does not hold the token; File > Shut Down ends the server', async () => {
  const [browser, opened] = [join(cwd, 'browser.sh'), join(cwd, 'opened')];
  writeFileSync(browser, `#!/bin/sh\necho "$1" > "${opened}"\n`, { mode: 0o755 });
  writeFileSync(join(cwd, 'my study.ipynb'), '');
  const server = await lab(['my study.ipynb'], { BROWSER: browser });
  const link = await eventually(() => existsSync(opened) && readFileSync(opened, 'utf8').trim());
  expect(link).not.toContain(server.link.searchParams.get('token'));
  expect(await (await fetch(link)).text()).toContain('"treePath":"my study.ipynb"');
  await server.call('POST', '/api/shutdown');
  expect(await server.exited).toBe(0);
});

test.each([
  [['no-such-folder'], 'There is no folder'],
  [['package.json'], 'neither a folder nor a notebook'],
  [['.', '.'], 'serves one folder'],
  [['--port', '80x'], 'whole number from 0 to 65535'],
  [['--port', '70000'], 'whole number from 0 to 65535'],
])('%j is refused with the reason', (args, reason) => expect(main(args)).rejects.toThrow(reason));

test('a port in use is refused if it was asked for, and passed over if not', async () => {
  const first = await testServer();
  const { port } = new URL(first.origin);
  await expect(main([cwd, '--port', port, '--no-browser'])).rejects.toThrow(`Port ${port} is in use`);
  const second = await testServer({ ports: [Number(port), 0] });
  expect(second.origin).not.toBe(first.origin);
  await Promise.all([first.close(), second.close()]);
});

test("copying the course again adds new lessons and keeps the user's edits", () => {
  const [course, copy] = [join(cwd, 'course'), join(cwd, 'copy')];
  mkdirSync(join(course, 'input'), { recursive: true });
  writeFileSync(join(course, '01.ipynb'), 'lesson', { mode: 0o444 });
  copyCourse(course, copy);
  writeFileSync(join(copy, '01.ipynb'), 'my notes');
  writeFileSync(join(course, 'input/data'), 'namelist');
  expect(copyCourse(course, copy)).toEqual([join('input', 'data')]);
  expect(readFileSync(join(copy, '01.ipynb'), 'utf8')).toBe('my notes');
});
