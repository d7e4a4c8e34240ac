// The blocks marked ts on a page are one script. It must pass the type checker, and run in an empty folder.
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const pages = ['README.md', 'environment.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith('.md'),
);
const read = (page) => readFileSync(join(root, page), 'utf8');

const project = mkdtempSync(join(tmpdir(), 'etastar-docs-'));
afterAll(() => rmSync(project, { recursive: true }));
mkdirSync(join(project, 'node_modules'));
symlinkSync(root, join(project, 'node_modules/etastar'));
for (const name of ['arquero', 'ndarray-ops', '@types'])
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name));

const scripts = pages.flatMap((page) => {
  const blocks = Array.from(read(page).matchAll(/^```ts\n(.*?)^```/gms), (match) => match[1]);
  if (blocks.length === 0) return [];
  const path = join(project, page, 'example.mts');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, blocks.join('\n'));
  return [{ page, path }];
});

test.each(scripts)('the examples of $page run', async ({ path }) => {
  const compilerOptions = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext };
  const script = path.replace(/mts$/, 'mjs');
  writeFileSync(script, ts.transpileModule(readFileSync(path, 'utf8'), { compilerOptions }).outputText);
  await expect(promisify(execFile)(process.execPath, [script], { cwd: dirname(path) })).resolves.toBeDefined();
});

test('the examples pass the type checker, and formulas that mix C-grid positions do not', () => {
  const mixed = join(project, 'mixed.mts');
  const lines = [
    `import { stencil, type Package, type Stencils } from 'etastar';`,
    `declare const { u, v, theta, eta, grid }: Stencils;`,
    `const { add, avgX, avgY, avgZ, diffX, mul } = stencil;`,
    `add(mul(grid.drF, grid.dyG, u), avgX(theta), avgX(avgY(v)), diffX(eta), 2);`,
    `add(u, theta);`,
    `mul(grid.dxG, u);`,
    `add(avgZ(theta), theta);`,
    `export const wrong: Package = { name: 'wrong', stencil: () => ({ u: v }) };`,
  ];
  writeFileSync(mixed, lines.join('\n'));
  const options = {
    strict: true,
    noImplicitAny: false,
    skipLibCheck: true,
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  };
  const program = ts.createProgram([mixed, ...scripts.map(({ path }) => path)], {
    ...options,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
  });
  const errors = (path) => ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
  const described = ({ file, start, messageText }) =>
    `${file?.fileName}:${start}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  expect(scripts.flatMap(({ path }) => errors(path).map(described))).toEqual([]);
  expect(errors(mixed).map(({ file, start }) => file.getLineAndCharacterOfPosition(start).line)).toEqual([4, 5, 6, 7]);
});

test.each(pages)('the links of %s lead to files', (page) => {
  const targets = Array.from(read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), (match) => match[1]);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
