import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { compileFunction } from 'node:vm';
import { isProvided, requireOurs } from '../packages.js';
import type { CompiledCell } from './messages.js';

type Exports = Record<string, unknown>;

/** Loads what cells import: the provided packages, the user's own source files, and anything Node can find. */
export class Modules {
  private readonly notebook = join(process.cwd(), 'notebook.js');
  private readonly sources = new Map<string, string>();
  private readonly loaded = new Map<string, { exports: Exports }>();

  /** `helpers` are the names that compiled code expects to find. */
  constructor(private readonly helpers: Record<string, unknown>) {}

  update(modules: CompiledCell['modules']): void {
    for (const { path, body } of modules) {
      // Any other file may hold on to the old version of an edited one.
      if ((this.sources.get(resolve(path)) ?? body) !== body) this.loaded.clear();
      this.sources.set(resolve(path), body);
    }
  }

  require(specifier: string, from = this.notebook): Exports {
    if (isProvided(specifier)) return requireOurs(specifier);
    const path = resolve(dirname(from), specifier);
    const candidates = specifier.startsWith('.') ? [path, `${path}.js`, join(path, 'index.js')] : [];
    const source = candidates.find((candidate) => this.sources.has(candidate));
    return source ? this.load(source) : createRequire(from)(specifier);
  }

  /** The module as an `import` sees it: a CommonJS module is its own default export. */
  async import(specifier: string): Promise<Exports> {
    try {
      const exports = this.require(specifier);
      return types.isModuleNamespaceObject(exports) || exports?.__esModule ? exports : { ...exports, default: exports };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
      return import(pathToFileURL(createRequire(this.notebook).resolve(specifier)).href);
    }
  }

  private load(path: string): Exports {
    const known = this.loaded.get(path);
    if (known) return known.exports;
    const module = { exports: {} };
    const require = (specifier: string): Exports => this.require(specifier, path);
    const names = {
      ...this.helpers,
      module,
      exports: module.exports,
      require,
      __filename: path,
      __dirname: dirname(path),
    };
    this.loaded.set(path, module);
    try {
      compileFunction(this.sources.get(path) ?? '', Object.keys(names), { filename: path })(...Object.values(names));
    } catch (error) {
      this.loaded.delete(path);
      throw error;
    }
    return module.exports;
  }
}
