// Bundles JupyterLab into dist/lab. Run by `npm run build`.
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleFolder, packageRoot } from '../server/locations.js';
import { extensionPackages } from './extensions.js';
import { thirdPartyNotices } from './notices.js';
import { collectSchemas } from './schemas.js';

const nodeModules = join(packageRoot, 'node_modules');
const PLOTLY = 'node_modules/plotly.js-dist-min/plotly.min.js';

/** The module `etastar:extensions`, which imports every extension and its styles. */
const extensionList: Plugin = {
  name: 'extension list',
  setup(bundler) {
    bundler.onResolve({ filter: /^etastar:extensions$/ }, ({ path }) => ({ path, namespace: 'generated' }));
    bundler.onLoad({ filter: /./, namespace: 'generated' }, () => {
      const styled = extensionPackages.filter((name) => existsSync(join(nodeModules, name, 'style/index.js')));
      const lines = [
        ...styled.map((name) => `import '${name}/style/index.js';`),
        ...extensionPackages.map((name, n) => `import plugins${n} from '${name}';`),
        `export default [${extensionPackages.map((_, n) => `plugins${n}`).join()}].flat();`,
      ];
      return { contents: lines.join('\n'), resolveDir: packageRoot };
    });
  },
};

/** JupyterLab's sources assume the loaders of its own webpack configuration. */
const webpackConventions: Plugin = {
  name: 'webpack conventions',
  setup(bundler) {
    bundler.onResolve({ filter: /^~/ }, ({ path, kind, resolveDir }) =>
      bundler.resolve(path.slice(1), { kind, resolveDir }),
    );
    // An SVG is text when a script imports it, and a data URL when a style sheet does.
    bundler.onResolve({ filter: /\.svg$/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (kind !== 'url-token' || pluginData) return undefined;
      const found = await bundler.resolve(path, { kind, resolveDir, pluginData: 'resolving' });
      return { ...found, suffix: '?url' };
    });
    bundler.onLoad({ filter: /\.svg$/ }, ({ path, suffix }) => ({
      contents: readFileSync(path),
      loader: suffix === '?url' ? 'dataurl' : 'text',
    }));
    // Font Awesome also lists formats that no current browser fetches.
    bundler.onResolve({ filter: /\.(eot|ttf)([?#].*)?$|\.svg#fontawesome$/ }, () => ({
      path: 'data:,',
      external: true,
    }));
  },
};

const options = {
  absWorkingDir: packageRoot,
  outdir: bundleFolder,
  bundle: true,
  minify: true,
  metafile: true,
  target: 'es2022',
  logLevel: 'error',
  assetNames: 'assets/[name]-[hash]',
  loader: { '.raw.css': 'text', '.woff': 'file', '.woff2': 'file', '.png': 'dataurl', '.gif': 'dataurl' },
  // Diagrams in Markdown would add several megabytes, and no bundled plugin asks for them.
  external: ['mermaid', '@mermaid-js/*'],
  define: {
    'process.env.NODE_ENV': '"production"',
    global: 'globalThis',
    // MathJax reads these two, and otherwise looks for its package.json on disk.
    __dirname: '"/"',
    PACKAGE_VERSION: JSON.stringify(versionOf('mathjax-full')),
  },
  plugins: [extensionList, webpackConventions],
} satisfies BuildOptions;

function versionOf(name: string): string {
  return (JSON.parse(readFileSync(join(nodeModules, name, 'package.json'), 'utf8')) as { version: string }).version;
}

const themes = extensionPackages
  .filter((name) => name.includes('/theme-'))
  .map((name) => ({ in: join(nodeModules, name, 'style/theme.css'), out: `themes/${name}/index` }));

rmSync(bundleFolder, { recursive: true, force: true });
// One script, because MathJax does not survive code splitting.
const { metafile } = await build({
  ...options,
  entryPoints: [{ in: 'kernel/lab/app/main.ts', out: 'lab' }, ...themes],
});
copyFileSync(join(packageRoot, PLOTLY), join(bundleFolder, 'plotly.min.js'));
writeFileSync(
  join(bundleFolder, 'THIRD-PARTY-NOTICES.txt'),
  thirdPartyNotices(packageRoot, [...Object.keys(metafile.inputs), PLOTLY]),
);
// Written last: the server takes this file as the sign of a whole bundle.
writeFileSync(
  join(bundleFolder, 'manifest.json'),
  JSON.stringify({ version: versionOf('@jupyterlab/application'), schemas: collectSchemas(nodeModules) }),
);
