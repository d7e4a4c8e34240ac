import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replaceAtomically, writeAtomically } from '../src/atomic.js';
import { folderWith } from './io/mitgcm/folders.js';

test('the old file stays whole until the new one is, and a failure leaves nothing behind', async () => {
  const folder = folderWith({ result: 'old' });
  const path = join(folder, 'result');
  const failing = (temporary) => {
    writeFileSync(temporary, 'half');
    throw new Error('stopped');
  };
  expect(() => replaceAtomically(path, failing)).toThrow('stopped');
  await expect(replaceAtomically(path, async (temporary) => failing(temporary))).rejects.toThrow('stopped');
  await replaceAtomically(path, async (temporary) => {
    await Promise.resolve();
    writeFileSync(temporary, 'new');
    expect(readFileSync(path, 'utf8')).toBe('old');
  });
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['result'], 'new']);
});

test('a failed write names the file that was asked for', () => {
  expect(() => writeAtomically(join(folderWith(), 'absent', 'result'), 'x')).toThrow(
    /Cannot write .*result: no such file/,
  );
});
