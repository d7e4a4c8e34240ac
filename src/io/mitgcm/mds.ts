// MDS, MITgcm's own format: a binary .data file and a .meta file, for the whole domain or for each tile.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../errors.js';
import { checkGridSize } from '../../grid/grid.js';
import type { RowReader } from '../../grid/sampling.js';
import { writeAtomically } from '../../atomic.js';
import { checkSize, fileRows, writeBinary, type Content, type Precision, type Shape } from './binary.js';
import { blaming, readText, reading } from './files.js';
import { formatMeta, parseMeta, type Extent, type Meta } from './meta.js';

/** What a file says about itself. `levels` counts the levels of one record. */
export interface MdsHeader extends Shape, Omit<Meta, 'extents'> {}

export interface MdsFile extends MdsHeader {
  /** Of every .data and .meta file. */
  readonly paths: readonly string[];
  /** Reads `count` layers from layer `first`, counting through the levels of one record after another. */
  layers(first: number, count: number): RowReader;
}

export type MdsData = Shape &
  Content & {
    readonly precision: Precision;
    readonly iteration?: number;
    readonly time?: number;
    /** Describes the third axis even if it has one level, as xmitgcm expects of a profile. */
    readonly withLevels?: boolean;
  };

/** 20 as it stands in U.0000000020.data. */
export function iterationSuffix(iteration: number): string {
  return String(iteration).padStart(10, '0');
}

export function wholeExtents(...sizes: number[]): Extent[] {
  return sizes.map((size) => ({ size, first: 0, count: size }));
}

/** Writes name.data and name.meta, with the iteration after the name if there is one. Returns the path of the first. */
export function writeMds(folder: string, name: string, data: MdsData): string {
  const { nx, ny, levels, precision, iteration, time } = data;
  const base = join(folder, iteration === undefined ? name : `${name}.${iterationSuffix(iteration)}`);
  const extents = levels > 1 || data.withLevels ? wholeExtents(nx, ny, levels) : wholeExtents(nx, ny);
  writeBinary(`${base}.data`, precision, [data]);
  writeAtomically(`${base}.meta`, formatMeta({ extents, precision, records: 1, iteration, time }), { durable: false });
  return `${base}.data`;
}

/** The paths, without their endings, of the global file or else of the tiles that hold `base`. */
export function findMds(base: string): string[] {
  if (existsSync(`${base}.data`)) return [base];
  const [folder, name] = [dirname(base), basename(base)];
  const files = existsSync(folder) ? reading(folder, () => readdirSync(folder)) : [];
  return files
    .filter((file) => file.startsWith(name) && /^\.\d{3}\.\d{3}\.data$/.test(file.slice(name.length)))
    .map((file) => join(folder, file.slice(0, -5)));
}

function readHeader(base: string): Meta {
  // With globalFiles, MITgcm may describe one global .data file by a .meta file for each tile.
  if (existsSync(`${base}.meta`) || !existsSync(`${base}.001.001.meta`)) {
    return parseMeta(readText(`${base}.meta`), `${base}.meta`);
  }
  const meta = readHeader(`${base}.001.001`);
  return { ...meta, extents: wholeExtents(...meta.extents.map(({ size }) => size)) };
}

/** Opens a global or tiled file by its path, with or without .data or .meta. Only the .meta files are read now. */
export function openMds(path: string): MdsFile {
  const base = path.replace(/\.(data|meta)$/, '');
  const tiles = findMds(base).map((tile) => {
    const { extents, ...meta } = readHeader(tile);
    const [x, y, z] = [...extents, ...wholeExtents(1, 1)];
    const layers = z.count * meta.records;
    checkSize(`${tile}.data`, meta.precision, { nx: x.count, ny: y.count, levels: layers });
    return { tile, x, y, header: { ...meta, nx: x.size, ny: y.size, levels: z.count } };
  });
  if (tiles.length === 0) throw new InputError(`Cannot read ${base}.data: there is no such file, whole or in tiles.`);
  const { header } = tiles[0];
  const { nx, ny, precision } = header;
  blaming(base, () => checkGridSize(nx, ny, header.levels));
  const odd = tiles.find((tile) => JSON.stringify(tile.header) !== JSON.stringify(header));
  if (odd) throw new InputError(`${odd.tile}.meta does not agree with ${tiles[0].tile}.meta.`);
  const covered = tiles.reduce((sum, { x, y }) => sum + x.count * y.count, 0);
  const corners = new Set(tiles.map(({ x, y }) => x.first + nx * y.first));
  if (covered !== nx * ny || corners.size < tiles.length) {
    throw new InputError(
      `The tiles of ${base} do not cover its ${nx} x ${ny} columns once. Is a tile missing or stale?`,
    );
  }

  const layers = (firstLayer: number, levels: number): RowReader => {
    if (tiles.length === 1) return fileRows(`${tiles[0].tile}.data`, precision, { nx, ny, levels }, firstLayer);
    const readRows: RowReader['readRows'] = (rows) => {
      const values = new Float64Array(nx * rows.count * levels);
      for (const { tile, x, y } of tiles) {
        const first = Math.max(rows.first, y.first);
        const count = Math.min(rows.first + rows.count, y.first + y.count) - first;
        if (count <= 0) continue;
        const reader = fileRows(`${tile}.data`, precision, { nx: x.count, ny: y.count, levels }, firstLayer);
        const part = reader.readRows({ first: first - y.first, count });
        for (let line = 0; line < count * levels; line++) {
          const row = first - rows.first + (line % count) + rows.count * Math.floor(line / count);
          values.set(part.subarray(x.count * line, x.count * (line + 1)), x.first + nx * row);
        }
      }
      return values;
    };
    return { origin: base, readRows };
  };
  return { ...header, paths: tiles.flatMap(({ tile }) => [`${tile}.data`, `${tile}.meta`]).filter(existsSync), layers };
}

/** All of a global or tiled file: x fastest, then y, then level, then record. */
export function readMds(path: string): MdsHeader & { readonly values: Float64Array } {
  const { nx, ny, levels, records, precision, iteration, time, fields, layers } = openMds(path);
  const values = layers(0, levels * records).readRows({ first: 0, count: ny });
  return { nx, ny, levels, records, precision, iteration, time, fields, values };
}
