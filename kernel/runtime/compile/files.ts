/** The file system as the type checker sees it. tslab takes no options, but it reads through `ts.sys`. */
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { packageFolder, PROVIDED } from '../packages.js';
import { ambientDeclarations } from './ambient.js';
import { ts } from './tslab.js';

/** Packages that the declarations of the provided ones refer to. */
const TYPES_ONLY = ['@types/ndarray', '@uwdata/flechette'];

const modified = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;

/**
 * Makes the provided packages appear in the working folder's node_modules.
 * Returns a function that tells whether a source file of the user's has changed since it was read.
 */
export function mountPackages(): () => boolean {
  const { sys } = ts;
  const { readFile, fileExists, directoryExists, getDirectories, realpath } = sys;
  const modules = `${sys.getCurrentDirectory().replaceAll('\\', '/').replace(/\/$/, '')}/node_modules`;
  const mounts = [...PROVIDED, ...TYPES_ONLY].map((name) => ({
    at: `${modules}/${name}`,
    folder: packageFolder(name),
  }));
  const userFiles = new Map<string, number | undefined>();

  const real = (path: string): string => {
    const mount = mounts.find(({ at }) => `${path}/`.startsWith(`${at}/`));
    const rest = path.slice(mount?.at.length);
    // Nested copies stay hidden, so that a type has one name, which cells can refer to.
    return mount?.folder && !rest.startsWith('/node_modules') ? mount.folder + rest : path;
  };

  sys.fileExists = (path) => fileExists(real(path));
  sys.directoryExists = (path) => mounts.some(({ at }) => at.startsWith(`${path}/`)) || directoryExists(real(path));
  // Every package of types in the folders above would be loaded unasked, which can take many seconds.
  sys.getDirectories = (path) => getDirectories(path).filter((name) => !path.endsWith('/@types') || name === 'node');
  sys.realpath = (path) => (real(path) === path && realpath ? realpath(path) : path);
  sys.readFile = (path) => {
    const text = readFile(real(path));
    if (!path.includes('/node_modules/')) userFiles.set(path, modified(path));
    if (path.endsWith('/lib.es2022.d.ts')) return text + ambientDeclarations(dirname(path));
    // Typed arrays have a type argument since TypeScript 5.7, and tslab's 5.0 would take them for `any`.
    return path.endsWith('.d.ts') ? text?.replace(/(\dArray|DataView)<(Shared)?ArrayBuffer(Like)?>/g, '$1') : text;
  };
  // Watchers would walk the whole working folder, and tslab throws when two of them fire between cells.
  sys.watchFile = sys.watchDirectory = () => ({ close: () => undefined });

  return () => {
    const changed = [...userFiles].some(([path, time]) => modified(path) !== time);
    if (changed) userFiles.clear();
    return changed;
  };
}
