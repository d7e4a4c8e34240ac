import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeValue } from '../checks.js';
import { InputError } from '../errors.js';

/** Writes beside the target and renames, so that a failure leaves an older file as it was. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  if (typeof path !== 'string' || path === '') throw new InputError(`Give a file name; found ${describeValue(path)}.`);
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, content, { flush: true });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (cause) {
    throw new InputError(`Cannot write ${path}: ${(cause as Error).message.split(',')[0]}.`, { cause });
  }
}
