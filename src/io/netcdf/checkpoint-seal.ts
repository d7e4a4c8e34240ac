// HDF5 keeps no checksum of its values or their index. So a checkpoint ends in a line with the SHA-256 of every byte
// before it. HDF5 knows where its own data ends, and ignores what follows.
import { appendFileSync } from 'node:fs';
import { hashBytes } from './digest.js';
import { Bytes } from './source.js';

const PREFIX = '\netastar sha256 ';
const LENGTH = PREFIX.length + 64 + 1;

export function seal(path: string): void {
  appendFileSync(path, `${PREFIX}${Bytes.use(path, (bytes) => hashBytes(bytes))}\n`);
}

export function isSealed(bytes: Bytes): boolean {
  const end = bytes.size - LENGTH;
  return end > 0 && bytes.read(end, LENGTH).toString('latin1') === `${PREFIX}${hashBytes(bytes, end)}\n`;
}
