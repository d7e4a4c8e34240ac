// Where the package keeps its own files, and where it keeps the user's.
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const packageRoot = dirname(createRequire(import.meta.url).resolve('etastar/package.json'));
export const bundleFolder = join(packageRoot, 'dist', 'lab');

/** The folder for JupyterLab's settings, window layouts and the record of trusted outputs. */
export function stateFolder(): string {
  const { ETASTAR_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (ETASTAR_HOME) return resolve(ETASTAR_HOME);
  if (process.platform === 'win32' && APPDATA) return join(APPDATA, 'etastar');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'etastar');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'etastar');
}
