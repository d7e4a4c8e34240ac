// Outside programs that some tests need. A missing one skips those tests, except in CI, where it fails them.
//
//   const python = findPython('nbclient');
//   describe.skipIf(lacks(python, "Python's nbclient"))('under Jupyter', () => { ... });
import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function everyOnPath(names: string[]): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).filter(isExecutable);
}

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  return everyOnPath(names)[0];
}

/** Chromium or Chrome; the environment variable CHROMIUM names one that is not on PATH. */
export function findChromium(): string | undefined {
  return process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable');
}

/** A Python that can import all these modules. Debian's packages belong to a python3 that may not be first on PATH. */
export function findPython(...modules: string[]): string | undefined {
  const candidates = new Set([...everyOnPath(['python3', 'python']), '/usr/bin/python3']);
  const probe = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  return [...candidates].find((python) => spawnSync(python, ['-c', probe]).status === 0);
}

/** True, with a message, when `found` is missing. Throws instead in CI, so that nothing goes untested there. */
export function lacks(found: unknown, what: string): boolean {
  if (found) return false;
  if (process.env.CI) throw new Error(`${what} is missing, and tests may not be skipped in CI.`);
  process.stderr.write(`Skipping the tests that need ${what}: it is not installed.\n`);
  return true;
}
