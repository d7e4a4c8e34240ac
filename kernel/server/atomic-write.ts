// Writes that leave either the old file or the whole new one, whatever happens on the way.
import { randomBytes } from 'node:crypto';
import { access, constants, open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ignoreMissing } from './http.js';

/** A hidden name beside `path`. A rename is atomic only within one file system. */
export function draftFor(path: string): string {
  return join(dirname(path), `.etastar-${randomBytes(8).toString('hex')}.part`);
}

/** Puts a finished draft in the place of `path`, keeping that file's permissions. */
export async function commitDraft(draft: string, path: string): Promise<void> {
  const existing = await stat(path).catch(ignoreMissing);
  // A rename would replace a read-only file without complaint.
  if (existing) await access(path, constants.W_OK);
  const file = await open(draft, 'r+');
  try {
    if (existing) await file.chmod(existing.mode);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, path);
}

export async function writeAtomically(path: string, data: string | Buffer | AsyncIterable<Buffer>): Promise<void> {
  const draft = draftFor(path);
  try {
    await writeFile(draft, data, { flag: 'wx' });
    await commitDraft(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
