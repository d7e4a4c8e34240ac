import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { formatBytes } from '../../text.js';
import { systemCause } from '../../atomic.js';

const MAX_TEXT_BYTES = 16e6;

/** Runs `read`, and turns a failed system call into a message that names the file. */
export function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const cause = systemCause(error);
    throw cause ? new InputError(`Cannot read ${path}: ${cause}.`, { cause: error }) : error;
  }
}

/** Bytes in a regular file. Pipes and devices are refused, since reading them may never end. */
export function fileSize(path: string): number {
  const stats = reading(path, () => statSync(path));
  if (stats.isFile()) return stats.size;
  throw new InputError(`Cannot read ${path}: it is ${stats.isDirectory() ? 'a folder' : 'not a regular file'}.`);
}

/** UTF-8, or UTF-16 with or without a byte-order mark; anything else is taken as Latin-1. Lines end in \n. */
export function decodeText(bytes: Buffer): string {
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0);
  const pairs = (): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~1));
  let text = little || big ? (big ? pairs().swap16() : pairs()).toString('utf16le') : bytes.toString('utf8');
  if (!little && !big && text.includes('\ufffd')) text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  return text.replace(/^\ufeff+/, '').replace(/\r{0,2}\n|\r/g, '\n');
}

export function readText(path: string): string {
  const size = fileSize(path);
  if (size > MAX_TEXT_BYTES) {
    throw new InputError(`${path} has ${formatBytes(size)}; the limit for text is ${formatBytes(MAX_TEXT_BYTES)}.`);
  }
  const text = decodeText(reading(path, () => readFileSync(path)));
  if (text.includes('\0')) throw new InputError(`${path} is not text in UTF-8, UTF-16 or Latin-1.`);
  return text;
}

/** Puts `origin` before the message of any InputError that `action` raises. */
export function blaming<T>(origin: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${origin}: ${error.message}`, { cause: error }) : error;
  }
}
