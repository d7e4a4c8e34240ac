import { SourceMap } from 'node:module';
import type { Diagnostic } from 'tslab/dist/converter.js';
import type { CompiledCell } from '../cells/messages.js';
import { Checker } from './checker.js';
import { addInterruptGuards } from './guards.js';
import { shareScope } from './scope.js';
import { Script } from './script.js';
import { ts } from './tslab.js';

export class CompileError extends Error {
  override name = 'CompileError';

  constructor(
    readonly code: string,
    readonly diagnostics: Diagnostic[],
  ) {
    super(diagnostics[0].messageText);
  }
}

const EMIT_OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  newLine: ts.NewLineKind.LineFeed,
  // An import that this cell does not use is there for later cells.
  verbatimModuleSyntax: true,
  experimentalDecorators: true,
  removeComments: true,
  sourceMap: true,
};

/**
 * Turns cells into JavaScript. tslab checks them, but its own output is not run: there a function keeps the
 * old value of a reassigned variable, and `{ dt }` cannot see the `dt` of an earlier cell.
 */
export class Compiler {
  readonly checker = new Checker();
  private readonly names = new Set<string>();
  private readonly sources = new Map<string, { count: number; code: string; javascript: string; map: string }>();

  compile(code: string, count: number): CompiledCell {
    const plain = withoutExports(code);
    const { diagnostics, sideOutputs = [] } = this.checker.check(plain);
    if (diagnostics.length > 0) throw new CompileError(code, diagnostics);
    const { outputText, sourceMapText } = ts.transpileModule(`${plain}\nexport {};`, { compilerOptions: EMIT_OPTIONS });
    const file = `cell-${this.sources.size + 1}`;
    this.sources.set(file, { count, code, javascript: outputText, map: sourceMapText ?? '' });

    const script = new Script(outputText.replace(/\/\/# sourceMappingURL=.*$/, ''));
    const last = script.file.statements.findLast((statement) => !ts.isExportDeclaration(statement));
    // Awaited, so that a forgotten `await` on the last line does not leave a run going in the background.
    if (last && ts.isExpressionStatement(last)) script.wrap(last.expression, 'return await __cell.wait((', '))');
    addInterruptGuards(script);
    const hoisted = shareScope(script, this.names);
    const modules = sideOutputs.map(({ path, data }) => ({ path, body: guarded(data) }));
    return { file, body: hoisted + script.toString(), modules };
  }

  /** The line of a cell that a line in a stack trace came from. */
  locate(file: string, generatedLine: number): { count: number; line: number; text: string } | undefined {
    const source = this.sources.get(file);
    if (!source) return undefined;
    const indent = source.javascript.split('\n')[generatedLine - 1]?.search(/\S/) ?? 0;
    const entry = new SourceMap(JSON.parse(source.map)).findEntry(generatedLine - 1, indent);
    const line = 'originalLine' in entry ? entry.originalLine : 0;
    return { count: source.count, line: line + 1, text: source.code.split('\n')[line]?.trim() ?? '' };
  }
}

/** Code pasted from a module may say `export`. In a cell that means nothing, and tslab would refuse it. */
function withoutExports(code: string): string {
  const script = new Script(code);
  for (const statement of script.file.statements) {
    for (const modifier of (ts.canHaveModifiers(statement) && ts.getModifiers(statement)) || []) {
      if (/^(export|default)$/.test(modifier.getText())) script.replace(modifier, ' '.repeat(modifier.getWidth()));
    }
  }
  return script.toString();
}

function guarded(javascript: string): string {
  const script = new Script(javascript);
  addInterruptGuards(script);
  return script.toString();
}
