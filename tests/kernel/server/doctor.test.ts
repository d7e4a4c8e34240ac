import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { packageRoot } from '../../../kernel/server/locations.js';
import { scratchFolder } from './test-server.js';

const home = scratchFolder();
afterAll(() => rmSync(home, { recursive: true }));

function etastar(args, nodeFlags = []) {
  const cli = join(packageRoot, 'dist/src/cli/main.js');
  const env = { PATH: '', HOME: home, JUPYTER_DATA_DIR: home };
  return spawnSync(process.execPath, [...nodeFlags, cli, ...args], { env, encoding: 'utf8' });
}

test('doctor passes a machine that lacks only optional parts, and says how to get them', () => {
  etastar(['kernel', 'install']);
  const { status, stdout } = etastar(['doctor']);
  expect(stdout).toMatch(/^ok +Jupyter registration/m);
  expect(stdout).toMatch(/^optional +MPI launcher .*\n.*install Open MPI or MPICH/m);
  expect(status).toBe(0);
});

test('doctor fails a machine on which zeromq does not load, and still checks the rest', () => {
  const preload = join(home, 'no-addons.cjs');
  writeFileSync(preload, 'process.dlopen = () => { throw new Error("wrong architecture"); };');
  const { status, stdout } = etastar(['doctor'], ['--require', preload]);
  expect(stdout).toMatch(/^MISSING +zeromq/m);
  expect(stdout).toMatch(/^ok +JupyterLab bundle +4\.6/m);
  expect(status).toBe(1);
});
