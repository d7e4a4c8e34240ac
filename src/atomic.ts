import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describeValue } from './checks.js';
import { EtastarError, InputError } from './errors.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
};

/** The cause of a failed system call in plain words, or undefined for any other error. */
export function systemCause(error: unknown): string | undefined {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return code && syscall ? (CAUSES[code] ?? code) : undefined;
}

function flush(path: string, flags: string): void {
  const file = openSync(path, flags);
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

export interface AtomicOptions {
  /** False does not wait for the disk, which costs milliseconds for each file. Only a power cut can then do harm. */
  readonly durable?: boolean;
}

/**
 * Lets `write` fill a temporary file beside `path`, which then takes the place of `path` in one step. A kill or a
 * full disk leaves the old file whole. If `write` returns a promise, so does this function.
 */
export function replaceAtomically(
  path: string,
  write: (temporaryPath: string) => Promise<void>,
  options?: AtomicOptions,
): Promise<void>;
export function replaceAtomically(path: string, write: (temporaryPath: string) => void, options?: AtomicOptions): void;
export function replaceAtomically(
  path: string,
  write: (temporaryPath: string) => void | Promise<void>,
  { durable = true }: AtomicOptions = {},
): void | Promise<void> {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 100)}.${randomBytes(6).toString('hex')}.tmp`);
  const commit = (): void => {
    if (durable) flush(temporary, 'r+');
    renameSync(temporary, path);
    try {
      if (durable) flush(dirname(path), 'r');
    } catch {
      // Some systems cannot flush a folder. The file itself is already whole.
    }
  };
  const abandon = (error: unknown): never => {
    try {
      rmSync(temporary, { force: true });
    } catch {
      // The first failure is the one to report.
    }
    const cause = systemCause(error);
    throw cause ? new EtastarError(`Cannot write ${path}: ${cause}.`, { cause: error }) : error;
  };
  try {
    const pending = write(temporary);
    return pending instanceof Promise ? pending.then(commit).catch(abandon) : commit();
  } catch (error) {
    abandon(error);
  }
}

/** Writes a whole file, or leaves the old one as it was. */
export function writeAtomically(path: string, content: Uint8Array | string, options?: AtomicOptions): void {
  replaceAtomically(path, (temporary) => writeFileSync(temporary, content), options);
}

/** The same for a path that a user gave, whose folder is made if it is missing. */
export function saveFile(path: string, content: Uint8Array | string): void {
  if (typeof path !== 'string' || path === '') throw new InputError(`Give a file name; found ${describeValue(path)}.`);
  replaceAtomically(path, (temporary) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, content);
  });
}
