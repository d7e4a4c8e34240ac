/** The packages that every notebook can import, wherever it is kept. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of etastar's package.json; this file is built to dist/kernel/runtime/. */
export const packageRoot = fileURLToPath(new URL('../../../', import.meta.url)).replace(/[\\/]$/, '');
export const requireOurs = createRequire(join(packageRoot, 'package.json'));

/** They always come from this installation, so that cells and the library share one copy of each. */
export const PROVIDED = ['etastar', 'arquero', 'ndarray', 'ndarray-ops'];

export function isProvided(specifier: string): boolean {
  return PROVIDED.includes(specifier.split('/')[0]);
}

export function packageFolder(name: string): string | undefined {
  if (name === 'etastar') return packageRoot;
  return (requireOurs.resolve.paths(name) ?? []).map((folder) => join(folder, name)).find(existsSync);
}
