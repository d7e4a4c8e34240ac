// Everything that changes the served folder: create, save, copy, rename and delete.
import { cp, lstat, mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { posix, sep } from 'node:path';
import { formatNotebook, isObject, type Notebook } from '../execute/notebook.js';
import { writeAtomically } from './atomic-write.js';
import { deleteCheckpoint, moveCheckpoint } from './checkpoints.js';
import { describe, type ContentsModel } from './contents.js';
import { joinPath, type ServedFolder } from './folder.js';
import { errorCode, HttpError, ignoreMissing, textField, type JsonObject } from './http.js';
import type { Trust } from './trust.js';
import { Uploads } from './uploads.js';

const EMPTY_NOTEBOOK: Notebook = { cells: [], metadata: {}, nbformat: 4, nbformat_minor: 5 };

function notebookIn({ content }: JsonObject): Notebook {
  const isListOf = (list: unknown, isItem: (item: unknown) => boolean): boolean =>
    Array.isArray(list) && list.every(isItem);
  const isCell = (cell: unknown): boolean =>
    isObject(cell) && isObject(cell.metadata) && isListOf(cell.outputs ?? [], isObject);
  if (!isObject(content) || content.nbformat !== 4 || !isListOf(content.cells, isCell)) {
    throw new HttpError(400, 'The content is not a notebook in nbformat 4.');
  }
  return content as unknown as Notebook;
}

function fileBytes(model: JsonObject): Buffer {
  const content = textField(model, 'content');
  if (model.format === 'text') return Buffer.from(content);
  if (model.format !== 'base64') throw new HttpError(400, 'The format of a file must be "text" or "base64".');
  // Node would skip the foreign characters and save something else than was sent.
  if (/[^\w+/=\s-]/.test(content)) throw new HttpError(400, 'The content is not valid base64.');
  return Buffer.from(content, 'base64');
}

export class Edits {
  readonly uploads = new Uploads();

  constructor(
    private readonly folder: ServedFolder,
    private readonly trust: Trust,
  ) {}

  async createUntitled(parent: string, type: string, extension: string): Promise<ContentsModel> {
    if (type === 'directory') {
      return this.createUnderFreeName(parent, (n) => `Untitled Folder${n ? ` ${n}` : ''}`, mkdir);
    }
    if (extension.includes('/')) throw new HttpError(400, 'A file extension cannot hold a slash.');
    const [stem, suffix, text] =
      type === 'notebook' || extension === '.ipynb'
        ? ['Untitled', '.ipynb', formatNotebook(EMPTY_NOTEBOOK)]
        : ['untitled', extension, ''];
    const write = (onDisk: string): Promise<void> => writeFile(onDisk, text, { flag: 'wx' });
    return this.createUnderFreeName(parent, (n) => `${stem}${n || ''}${suffix}`, write);
  }

  async copy(from: string, parent: string): Promise<ContentsModel> {
    const source = await this.folder.target(from);
    const { name, type } = await describe(from, source);
    if (`${await this.folder.target(parent)}${sep}`.startsWith(`${source}${sep}`)) {
      throw new HttpError(400, 'A folder cannot be copied into itself.');
    }
    const suffix = type === 'directory' ? '' : posix.extname(name);
    const stem = posix.basename(name, suffix).replace(/-Copy\d+$/, '');
    return this.createUnderFreeName(
      parent,
      (n) => (n ? `${stem}-Copy${n}${suffix}` : name),
      // Links stay links, so a copy cannot bring in what they point at.
      (onDisk) => cp(source, onDisk, { recursive: true, verbatimSymlinks: true, force: false, errorOnExist: true }),
    );
  }

  async save(path: string, model: JsonObject): Promise<{ saved: ContentsModel; isNew: boolean }> {
    let onDisk = await this.folder.target(path);
    const existing = await lstat(onDisk).catch(ignoreMissing);
    if (model.type === 'directory') {
      await mkdir(onDisk, { recursive: true });
    } else if (existing && !existing.isFile()) {
      throw new HttpError(400, `${path} is not a file, and cannot be replaced by one.`);
    } else if (model.type === 'notebook') {
      const notebook = notebookIn(model);
      await this.trust.record(notebook);
      await writeAtomically(onDisk, formatNotebook(notebook));
    } else if (model.type !== 'file') {
      throw new HttpError(400, 'The type must be "notebook", "file" or "directory".');
    } else if (model.chunk === undefined || model.chunk === null) {
      await writeAtomically(onDisk, fileBytes(model));
    } else {
      onDisk = await this.uploads.append(onDisk, model.chunk, fileBytes(model));
    }
    return { saved: await describe(path, onDisk), isNew: !existing };
  }

  async rename(from: string, to: string): Promise<ContentsModel> {
    const [source, destination] = [await this.folder.entry(from), await this.folder.entry(to)];
    const [moved, inTheWay] = [await lstat(source), await lstat(destination).catch(ignoreMissing)];
    // On a file system that ignores case, a file is in its own way when only the case changes.
    const isItself = inTheWay?.ino === moved.ino && source.toLowerCase() === destination.toLowerCase();
    if (inTheWay && !isItself) throw new HttpError(409, `${to} already exists.`);
    await rename(source, destination);
    await moveCheckpoint(source, destination);
    return describe(to, await this.folder.target(to));
  }

  async delete(path: string): Promise<void> {
    const entry = await this.folder.entry(path);
    await rm(entry, { recursive: true });
    await deleteCheckpoint(entry);
  }

  private async createUnderFreeName(
    parent: string,
    nameFor: (attempt: number) => string,
    create: (onDisk: string) => Promise<unknown>,
  ): Promise<ContentsModel> {
    for (let attempt = 0; ; attempt++) {
      const path = joinPath(parent, nameFor(attempt));
      const onDisk = await this.folder.entry(path);
      if (await lstat(onDisk).catch(ignoreMissing)) continue;
      try {
        await create(onDisk);
        return await describe(path, onDisk);
      } catch (error) {
        // Another request took the name in between.
        if (!errorCode(error)?.endsWith('EEXIST')) throw error;
      }
    }
  }
}
