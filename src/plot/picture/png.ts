/** A PNG encoder: https://www.w3.org/TR/png-3/ */
import { crc32, deflateSync } from 'node:zlib';

type Bytes = Uint8Array | Uint8ClampedArray;

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const ColourType = { palette: 3, rgba: 6 };

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length, 0);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function encode(width: number, height: number, colourType: number, pixels: Bytes, extra: Buffer[]): Buffer {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colourType, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  // Each row starts with its filter, here none: flat colours compress best as they are.
  const stride = height > 0 ? pixels.length / height : 0;
  const rows = Buffer.alloc((stride + 1) * height);
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * stride, (row + 1) * stride), row * (stride + 1) + 1);
  const data = chunk('IDAT', deflateSync(rows));
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), ...extra, data, chunk('IEND', Buffer.alloc(0))]);
}

export function truecolourPng(width: number, height: number, rgba: Bytes): Buffer {
  return encode(width, height, ColourType.rgba, rgba, []);
}

/** `palette` holds red, green and blue for each index. */
export function palettePng(width: number, height: number, indices: Uint8Array, palette: Uint8Array): Buffer {
  return encode(width, height, ColourType.palette, indices, [chunk('PLTE', palette)]);
}
