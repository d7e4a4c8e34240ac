// SHA-256 of files, grids and fields. Numbers are hashed by their bits.
import { createHash, type Hash } from 'node:crypto';
import type { Grid } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import { readBlock, rowBlocks } from './blocks.js';
import type { Bytes } from './source.js';

const PIECE = 1 << 22;

/** Of the first `length` bytes. */
export function hashBytes(bytes: Bytes, length = bytes.size): string {
  const hash = createHash('sha256');
  for (let at = 0; at < length; at += PIECE) hash.update(bytes.read(at, Math.min(PIECE, length - at)));
  return hash.digest('hex');
}

function addTree(hash: Hash, value: unknown): Hash {
  if (typeof value === 'number') return addTree(hash, Float64Array.of(value));
  if (value instanceof Float64Array) return hash.update(`[${value.length}]`).update(value);
  if (typeof value !== 'object' || value === null) return hash.update(JSON.stringify(value));
  const tree = value as Record<string, unknown>;
  hash.update('{');
  for (const name of Object.keys(tree).sort()) {
    if (tree[name] !== undefined) addTree(hash.update(JSON.stringify(name)), tree[name]);
  }
  return hash.update('}');
}

/** Of plain data, whatever the order of its keys. */
export function hashTree(tree: unknown): string {
  return addTree(createHash('sha256'), tree).digest('hex');
}

/** Row after row, each with all its levels, so that the size of the blocks does not matter. */
export function hashRows(data: RowReader, grid: Grid, surface: boolean): string {
  const hash = createHash('sha256');
  const levels = surface ? 1 : grid.nr;
  for (const rows of rowBlocks(grid, surface)) {
    const values = readBlock(data, grid, surface, rows);
    for (let j = 0; j < rows.count; j++) {
      for (let k = 0; k < levels; k++) {
        const start = grid.nx * (j + rows.count * k);
        hash.update(values.subarray(start, start + grid.nx));
      }
    }
  }
  return hash.digest('hex');
}
