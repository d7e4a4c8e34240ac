// One earlier version of each file, kept where Jupyter keeps it, for "Revert to Checkpoint".
import { createReadStream } from 'node:fs';
import { chmod, lstat, mkdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { writeAtomically } from './atomic-write.js';
import { HttpError, ignoreMissing } from './http.js';

interface Checkpoint {
  id: string;
  last_modified: string;
}

function checkpointPath(file: string): string {
  const { dir, name, ext } = parse(file);
  return join(dir, '.ipynb_checkpoints', `${name}-checkpoint${ext}`);
}

/** A checkpoint counts only if neither it nor its folder is a link, which could lead anywhere. */
export async function findCheckpoint(file: string): Promise<Checkpoint | undefined> {
  const path = checkpointPath(file);
  if (!(await lstat(dirname(path)).catch(ignoreMissing))?.isDirectory()) return undefined;
  const stats = await lstat(path).catch(ignoreMissing);
  return stats?.isFile() ? { id: 'checkpoint', last_modified: stats.mtime.toISOString() } : undefined;
}

async function makeRoom(file: string): Promise<string> {
  const path = checkpointPath(file);
  await mkdir(dirname(path), { recursive: true });
  if (!(await lstat(dirname(path))).isDirectory()) throw new HttpError(403, '.ipynb_checkpoints is a link.');
  return path;
}

async function* bytesOf(file: string): AsyncIterable<Buffer> {
  yield* createReadStream(file);
}

export async function createCheckpoint(file: string): Promise<Checkpoint | undefined> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new HttpError(400, 'Only files have checkpoints.');
  const path = await makeRoom(file);
  await writeAtomically(path, bytesOf(file));
  // The copy of a private file is private too, but stays replaceable.
  await chmod(path, stats.mode | 0o200);
  return findCheckpoint(file);
}

export async function restoreCheckpoint(file: string): Promise<void> {
  if (!(await findCheckpoint(file))) throw new HttpError(404, 'This file has no checkpoint.');
  await writeAtomically(file, bytesOf(checkpointPath(file)));
}

export async function deleteCheckpoint(file: string): Promise<void> {
  if (await findCheckpoint(file)) await rm(checkpointPath(file));
}

export async function moveCheckpoint(from: string, to: string): Promise<void> {
  if (await findCheckpoint(from)) await rename(checkpointPath(from), await makeRoom(to));
}
