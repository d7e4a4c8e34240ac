// The links from variables to their dimensions lie in HDF5's "global heap", which has no checksum. Where damage
// leaves an object of no size there, HDF5 walks on the spot for ever. So we walk each heap before HDF5 does.
//
//   heap   = 'GCOL' 1 0 0 0  size(8)  object...
//   object = index(2) references(2) reserved(4) size(8)  data, padded to 8 bytes
import { readSync } from 'node:fs';

const SIGNATURE = Buffer.from('GCOL\x01\0\0\0', 'latin1');
const HEAD = 16;

/** `bytes` have just been read from `position` of the file. */
export function beginsBrokenHeap(bytes: Buffer, descriptor: number, position: number): boolean {
  if (bytes.length < HEAD || !SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length))) return false;
  const end = Number(bytes.readBigUInt64LE(8));
  const head = Buffer.alloc(HEAD);
  for (let at = HEAD; at + HEAD <= end;) {
    if (readSync(descriptor, head, 0, HEAD, position + at) < HEAD) return true;
    const size = Number(head.readBigUInt64LE(8));
    // Object 0 is the free space, whose size counts its own head.
    const step = head.readUInt16LE(0) === 0 ? size : HEAD + 8 * Math.ceil(size / 8);
    at += step;
    if (step === 0 || at > end) return true;
  }
  return false;
}
