import { mkdir, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, posix, resolve, win32 } from 'node:path';
import { parseArgs } from 'node:util';
import { KERNEL_NAME, kernelSpec } from './runtime/spec.js';

const HELP = `Usage: etastar kernel install [--prefix folder]

Registers the kernel, named "${KERNEL_NAME}", with Jupyter and VS Code, for the current user.
Run it again after moving etastar or Node.

  --prefix <folder>  register it in <folder>/share/jupyter instead, such as a conda or virtual environment
  -h, --help         show this text`;

/** The user's own Jupyter folder, by the rules of `jupyter_core.paths.jupyter_data_dir`. */
export function jupyterDataFolder(platform: string, env: NodeJS.ProcessEnv, home: string): string {
  if (env.JUPYTER_DATA_DIR) return env.JUPYTER_DATA_DIR;
  if (platform === 'darwin') return posix.join(home, 'Library', 'Jupyter');
  if (platform !== 'win32') return posix.join(env.XDG_DATA_HOME || posix.join(home, '.local', 'share'), 'jupyter');
  if (env.APPDATA) return win32.join(env.APPDATA, 'jupyter');
  return win32.join(env.JUPYTER_CONFIG_DIR || win32.join(home, '.jupyter'), 'data');
}

export async function main(args: string[]): Promise<number> {
  const { values } = parseArgs({
    args,
    options: { prefix: { type: 'string' }, help: { type: 'boolean', short: 'h' } },
  });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  // An unset shell variable, as in --prefix "$VIRTUAL_ENV".
  if (values.prefix === '') throw new Error('--prefix needs a folder, and got an empty name.');
  const data = values.prefix
    ? join(values.prefix, 'share', 'jupyter')
    : jupyterDataFolder(process.platform, process.env, homedir());
  const folder = resolve(data, 'kernels', KERNEL_NAME);
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, 'kernel.json'), `${JSON.stringify(kernelSpec(), null, 2)}\n`);
  } catch (error) {
    throw new Error(`Cannot install the kernel in ${folder}: ${(error as Error).message}`, { cause: error });
  }
  console.log(`Installed the kernel "${KERNEL_NAME}" in ${folder}`);
  return 0;
}
