// The served folder: turns the paths of the API into paths on disk, and lets none lead outside.
import { lstat, realpath } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { HttpError, ignoreMissing } from './http.js';

/** An API path has forward slashes, and none at either end. */
export function joinPath(...paths: string[]): string {
  return paths.join('/').split('/').filter(Boolean).join('/');
}

/** Covers `..` as well as folders such as `.git` and `.ssh`. */
function isHidden(name: string): boolean {
  return name.startsWith('.');
}

function namesIn(path: string): string[] {
  const names = path.split('/').filter(Boolean);
  const forbidden = process.platform === 'win32' ? /[\0\\:]/ : /\0/;
  if (names.some((name) => isHidden(name) || forbidden.test(name))) {
    throw new HttpError(403, `${JSON.stringify(path)} is hidden, or outside the served folder.`);
  }
  return names;
}

export class ServedFolder {
  /** `root` must be a real path, with no links in it. */
  constructor(readonly root: string) {}

  /** The directory entry itself, which may be a link: what renaming and deleting act on. It need not exist. */
  async entry(path: string): Promise<string> {
    const names = namesIn(path);
    const name = names.pop();
    if (name === undefined) throw new HttpError(400, 'That cannot be done to the served folder itself.');
    return join(this.confine(await realpath(join(this.root, ...names)), path), name);
  }

  /** The file behind any links: what reading and writing act on. It need not exist. */
  async target(path: string): Promise<string> {
    if (joinPath(path) === '') return this.root;
    const entry = await this.entry(path);
    const stats = await lstat(entry).catch(ignoreMissing);
    return stats?.isSymbolicLink() ? this.confine(await realpath(entry), path) : entry;
  }

  private confine(real: string, path: string): string {
    const inside = relative(this.root, real);
    if (isAbsolute(inside) || inside.split(sep).some(isHidden)) {
      throw new HttpError(403, `${JSON.stringify(path)} is a link to something hidden, or outside the served folder.`);
    }
    return real;
  }
}
