import { accessSync, constants, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { replaceAtomically } from '../../src/atomic.js';

/** Finds out before a long run, not after it, that its result has nowhere to go. */
export function assertWritable(path: string): void {
  const folder = dirname(resolve(path));
  const refuse = (why: string): never => {
    throw new Error(`Cannot write ${path}: ${why}.`);
  };
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) refuse(`there is no folder ${dirname(path)}`);
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) refuse(existing.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  try {
    for (const target of existing ? [folder, path] : [folder]) accessSync(target, constants.W_OK);
  } catch {
    refuse('permission denied');
  }
}

/** Replaces the file in one step. A symbolic link stays one, and a private file stays private. */
export function save(path: string, text: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const target = existing ? realpathSync(path) : path;
  replaceAtomically(target, (temporary) => writeFileSync(temporary, text, { mode: existing?.mode }));
}
