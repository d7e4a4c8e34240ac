// Files as the Jupyter Server API describes them: models with a type, a format and a content.
import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { access, constants, readdir, readFile, stat } from 'node:fs/promises';
import { posix } from 'node:path';
import { readNotebook } from '../execute/notebook.js';
import { mimeTypeOf } from './file-reply.js';
import { joinPath, type ServedFolder } from './folder.js';
import { HttpError, MAX_REQUEST_BYTES } from './http.js';
import type { Trust } from './trust.js';

export interface ContentsModel {
  name: string;
  path: string;
  type: 'directory' | 'notebook' | 'file';
  created: string;
  last_modified: string;
  size: number | null;
  writable: boolean;
  mimetype: string | null;
  format: 'json' | 'text' | 'base64' | null;
  content: unknown;
  hash?: string;
  hash_algorithm?: string;
}

export interface ReadOptions {
  content: boolean;
  hash: boolean;
  type: string | null;
  format: string | null;
}

/** The model of the file `onDisk`, without its content, under the name `path`. */
export async function describe(path: string, onDisk: string): Promise<ContentsModel> {
  const stats = await stat(onDisk);
  if (!stats.isFile() && !stats.isDirectory()) throw new HttpError(404, `${path} is neither a file nor a folder.`);
  const type = stats.isDirectory() ? 'directory' : path.endsWith('.ipynb') ? 'notebook' : 'file';
  return {
    name: posix.basename(path),
    path: joinPath(path),
    type,
    created: (stats.birthtimeMs > 0 ? stats.birthtime : stats.ctime).toISOString(),
    last_modified: stats.mtime.toISOString(),
    size: stats.isFile() ? stats.size : null,
    writable: await access(onDisk, constants.W_OK).then(
      () => true,
      () => false,
    ),
    mimetype: (type === 'file' && mimeTypeOf(path)) || null,
    format: null,
    content: null,
  };
}

/** Leaves out whatever could not be opened: hidden files, broken links, links that lead outside. */
async function list(folder: ServedFolder, path: string, onDisk: string): Promise<ContentsModel[]> {
  const children = (await readdir(onDisk)).map((name) => joinPath(path, name));
  const models = await Promise.allSettled(children.map(async (child) => describe(child, await folder.target(child))));
  return models.flatMap((model) => (model.status === 'fulfilled' ? model.value : []));
}

function asFile(model: ContentsModel, bytes: Buffer, format: string | null): ContentsModel {
  if (format !== 'base64' && isUtf8(bytes)) {
    return { ...model, format: 'text', content: bytes.toString(), mimetype: model.mimetype ?? 'text/plain' };
  }
  if (format === 'text') throw new HttpError(400, `${model.path} is not UTF-8 text.`);
  const mimetype = model.mimetype ?? 'application/octet-stream';
  return { ...model, format: 'base64', content: bytes.toString('base64'), mimetype };
}

export async function read(
  folder: ServedFolder,
  trust: Trust,
  path: string,
  options: ReadOptions,
): Promise<ContentsModel> {
  const onDisk = await folder.target(path);
  const model = await describe(path, onDisk);
  if (options.type && (options.type === 'directory') !== (model.type === 'directory')) {
    throw new HttpError(400, `${path} is not a ${options.type}.`);
  }
  if (model.type === 'directory') {
    return options.content ? { ...model, format: 'json', content: await list(folder, path, onDisk) } : model;
  }
  if (options.type === 'file' || options.type === 'notebook') model.type = options.type;
  if (!options.content && !options.hash) return model;

  if (model.size! > MAX_REQUEST_BYTES) {
    throw new HttpError(
      413,
      `${path} is too large to open (over ${MAX_REQUEST_BYTES / 2 ** 20} MB). Download it instead.`,
    );
  }
  const bytes = await readFile(onDisk);
  // JupyterLab compares hashes before a save, to notice that someone else has changed the file.
  if (options.hash)
    Object.assign(model, { hash: createHash('sha256').update(bytes).digest('hex'), hash_algorithm: 'sha256' });
  if (!options.content) return model;
  if (model.type === 'file') return asFile(model, bytes, options.format);
  const notebook = await readNotebook(onDisk).catch(({ message }: Error) => {
    throw new HttpError(
      400,
      message.replace(onDisk, () => path),
    );
  });
  await trust.mark(notebook);
  return { ...model, format: 'json', content: notebook };
}
