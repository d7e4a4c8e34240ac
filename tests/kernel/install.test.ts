import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { jupyterDataFolder, main } from '../../dist/kernel/install.js';
import { findPython, lacks } from '../support/needs.js';
import { code, figureCell, notebook, PLOTLY, scratch } from './execute/notebooks.js';

const { folder, write } = scratch();
const data = join(folder, 'share', 'jupyter');
beforeAll(() => main(['--prefix', folder]));

test.each([
  ['linux', {}, '/home/u', '/home/u/.local/share/jupyter'],
  ['linux', { XDG_DATA_HOME: '/xdg' }, '/home/u', '/xdg/jupyter'],
  ['darwin', { XDG_DATA_HOME: '/xdg' }, '/Users/u', '/Users/u/Library/Jupyter'],
  ['win32', { APPDATA: 'C:\\Roaming' }, 'C:\\u', 'C:\\Roaming\\jupyter'],
  ['win32', {}, 'C:\\u', 'C:\\u\\.jupyter\\data'],
  ['darwin', { JUPYTER_DATA_DIR: '/mine' }, '/Users/u', '/mine'],
])("Jupyter's folder on %s with %j", (platform, env, home, expected) => {
  expect(jupyterDataFolder(platform, env, home)).toBe(expected);
});

test('the spec starts this Node, whatever the PATH', () => {
  const spec = JSON.parse(readFileSync(join(data, 'kernels', 'etastar', 'kernel.json'), 'utf8'));
  expect(spec).toMatchObject({
    language: 'typescript',
    argv: [process.execPath, expect.any(String), '{connection_file}'],
  });
});

test('a prefix that cannot be used is refused', async () => {
  await expect(main(['--prefix', write('file', '')])).rejects.toThrow(/Cannot install the kernel in/);
  await expect(main(['--prefix', ''])).rejects.toThrow(/needs a folder/);
});

const python = findPython('nbclient');
test.skipIf(lacks(python, "Python's nbclient"))('nbclient runs a notebook with it, and saves pictures', () => {
  const path = write(
    'a.ipynb',
    notebook(code('await Promise.resolve(6 * 7)'), code('throw new Error("x")'), code(`display(${figureCell.source})`)),
  );
  const script = `import json, nbclient, nbformat, sys
nb = nbformat.read(sys.argv[1], 4)
nbclient.NotebookClient(nb, kernel_name='etastar', allow_errors=True).execute()
nbformat.validate(nb)
print(json.dumps([cell.outputs[0] for cell in nb.cells]))`;
  const env = { ...process.env, JUPYTER_PATH: data };
  const [value, error, figure] = JSON.parse(
    execFileSync(python, ['-c', script, path], { cwd: folder, env, encoding: 'utf8' }),
  );
  expect(value.data).toEqual({ 'text/plain': '42' });
  expect(error).toMatchObject({ output_type: 'error', evalue: 'x' });
  expect(Object.keys(figure.data)).toEqual([PLOTLY, 'text/plain', 'image/png']);
});
