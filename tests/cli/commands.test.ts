import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { etastar, MAIN, started, STUDY, succeeds, useScratch } from './program.js';

const { path, file } = useScratch();

test('every command that the usage lists has --help', async () => {
  const { stdout } = await succeeds(etastar('--help'));
  const commands = [...stdout.matchAll(/^ {2}(\w+(?: \w+)?) {2}/gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(['lab', 'run', 'sweep', 'execute', 'kernel install', 'doctor']));
  for (const name of commands) {
    expect((await succeeds(etastar(...name.split(' '), '--help'))).stdout).toContain(`etastar ${name}`);
  }
});

test('a misspelt command gets the nearest one', async () => {
  expect(await etastar('swep')).toMatchObject({ status: 1, stderr: expect.stringContaining("mean 'sweep'") });
});

test('an interrupted sweep goes on without repeating a member, and its table is never overwritten unasked', async () => {
  const [study, out] = [file(STUDY, '.mjs'), path('.csv')];
  const args = ['sweep', study, '--out', out, '--workers', '1'];
  const first = started([process.execPath, MAIN, ...args], { GATE: path() });
  await first.printed('member 2');
  first.child.kill('SIGTERM');
  expect(await first.ended).toMatchObject({ status: 143, stderr: expect.stringContaining('after 2 of 4') });
  const { stdout } = await succeeds(etastar(...args));
  expect(stdout).toContain('member 2');
  expect(stdout).not.toMatch(/member [01]/);
  expect(readFileSync(out, 'utf8')).toMatch(/^n,eta,error\n(\d,[\d.e-]+,\n){3}3,,.*cells must be.*\n$/);
  expect(existsSync(`${out}.journal`)).toBe(false);
  expect(await etastar(...args)).toMatchObject({ status: 1, stderr: expect.stringContaining('--overwrite') });
});

test.each([
  ['export const parameters = { n: [1] };', "a function 'member'"],
  ['export const = 3', 'SyntaxError'],
])('a study that cannot be used gets one line (%#)', async (text, cause) => {
  const { status, stderr } = await etastar('sweep', file(text, '.mjs'), '--out', path());
  expect(status).toBe(1);
  expect(stderr).toMatch(new RegExp(`^etastar: .*${cause}.*\n$`));
});
