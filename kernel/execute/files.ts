import { accessSync, constants, statSync } from 'node:fs';
import { open, realpath, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';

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

/** A kill or a full disk leaves the old file whole. A symbolic link stays one, and the mode is kept. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    const file = await open(draft, 'w', statSync(target, { throwIfNoEntry: false })?.mode);
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw new Error(`Cannot write ${path}: ${(error as Error).message}`, { cause: error });
  }
}
