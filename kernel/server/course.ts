// The course notebooks that come with the package.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode } from './http.js';
import { packageRoot } from './locations.js';

export const courseFolder = join(packageRoot, 'notebooks');
export const FIRST_LESSON = '01-pressure-method.ipynb';

/** The package ships compiled code only, so the sources mark a clone. */
export function isClone(): boolean {
  return existsSync(join(packageRoot, 'kernel', 'server'));
}

/** In a clone the course's folder is also where people put notebooks from elsewhere; git tells them apart. */
export function courseNotebooks(): string[] {
  if (!existsSync(courseFolder)) return [];
  const git = isClone() ? spawnSync('git', ['ls-files', '-z'], { cwd: courseFolder, encoding: 'utf8' }) : undefined;
  const names = git?.status === 0 ? git.stdout.split('\0') : filesUnder(courseFolder);
  return names.filter((name) => name.endsWith('.ipynb')).map((name) => join(courseFolder, name));
}

function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((entry) =>
      entry.isDirectory() ? filesUnder(join(folder, entry.name)).map((name) => join(entry.name, name)) : entry.name,
    );
}

/** Copies the files that `destination` lacks, and returns their names. Files that are there stay as they are. */
export function copyCourse(source: string, destination: string): string[] {
  const copied: string[] = [];
  for (const name of filesUnder(source)) {
    const path = join(destination, name);
    mkdirSync(dirname(path), { recursive: true });
    try {
      // Written anew, since a copy would inherit the permissions of a read-only installation.
      writeFileSync(path, readFileSync(join(source, name)), { flag: 'wx' });
      copied.push(name);
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
  return copied;
}
