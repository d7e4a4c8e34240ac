/** Parameters as papermill has them: a cell that overrides the defaults in the cell tagged `parameters`. */
import { ts, type TS } from '../runtime/compile/tslab.js';
import { assignIds, hasTag, type Cell, type Notebook } from './notebook.js';

const INJECTED = 'injected-parameters';

type Kind = 'string' | 'number' | 'boolean' | 'other';
/** `head` is the declaration up to its `=`, such as `const solver: 'cg' | 'sor'`. */
type Declared = { head: string; kind: Kind };

function kindOf(node: TS.Node | undefined): Kind {
  const { SyntaxKind } = ts;
  if (!node) return 'other';
  if (ts.isLiteralTypeNode(node)) return kindOf(node.literal);
  if (ts.isPrefixUnaryExpression(node)) return kindOf(node.operand);
  if (ts.isUnionTypeNode(node)) return node.types.map(kindOf).reduce((a, b) => (a === b ? a : 'other'));
  if (ts.isBinaryExpression(node) && /^(\*\*?|[-/])$/.test(node.operatorToken.getText())) return 'number';
  if (ts.isStringLiteral(node) || ts.isTemplateLiteral(node) || node.kind === SyntaxKind.StringKeyword) return 'string';
  if (ts.isNumericLiteral(node) || node.kind === SyntaxKind.NumberKeyword) return 'number';
  const booleans = [SyntaxKind.TrueKeyword, SyntaxKind.FalseKeyword, SyntaxKind.BooleanKeyword];
  return booleans.includes(node.kind) ? 'boolean' : 'other';
}

function declarations(source: string): Map<string, Declared> {
  const found = new Map<string, Declared>();
  const { statements } = ts.createSourceFile('parameters.ts', source, ts.ScriptTarget.Latest, true);
  for (const { declarationList: list } of statements.filter(ts.isVariableStatement)) {
    for (const { name, type, initializer } of list.declarations) {
      if (!ts.isIdentifier(name)) continue;
      const head = `${list.flags & ts.NodeFlags.Const ? 'const' : 'let'} ${name.text}${type ? `: ${type.getText()}` : ''}`;
      found.set(name.text, { head, kind: kindOf(type ?? initializer) });
    }
  }
  return found;
}

/** Reads text from the command line as a value of the default's kind; failing that as JSON, or else as text. */
function parse(name: string, text: string, kind: Kind): unknown {
  if (kind === 'string') return text;
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  if (kind === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  try {
    return JSON.parse(text);
  } catch {
    if (kind === 'other' && /^\s*[[{]/.test(text))
      throw new Error(`The parameter ${name} is not valid JSON: ${JSON.stringify(text)}.`);
    return text;
  }
}

/** A value can only ever become a JSON literal, so it cannot be code. */
function literal(name: string, given: unknown, kind: Kind): string {
  const value = typeof given === 'string' ? parse(name, given, kind) : given;
  if (kind !== 'other' && typeof value !== kind) {
    throw new Error(
      `The parameter ${name} must be ${kind === 'boolean' ? 'true or false' : `a ${kind}`}, not ${JSON.stringify(given)}.`,
    );
  }
  return JSON.stringify(value, (key, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) throw new Error(`The parameter ${name} must be finite.`);
    // In a literal, unlike in JSON, this key would set the prototype.
    if (key === '__proto__') throw new Error(`The parameter ${name} cannot have the key __proto__.`);
    return item;
  });
}

/** Adds the cell after the defaults, in place of the one from an earlier run. */
export function injectParameters(notebook: Notebook, parameters: Record<string, unknown>): void {
  const cells = notebook.cells.filter((cell) => !hasTag(cell, INJECTED));
  const defaults = cells.filter((cell) => cell.cell_type === 'code' && hasTag(cell, 'parameters'));
  if (defaults.length === 0)
    throw new Error("The notebook takes no parameters: no code cell has the tag 'parameters'.");
  const declared = declarations(defaults.map(({ source }) => source).join('\n'));

  const lines = Object.entries(parameters).map(([name, value]) => {
    const declaration = declared.get(name);
    if (!declaration)
      throw new Error(
        `Unknown parameter ${JSON.stringify(name)}. The notebook has: ${[...declared.keys()].join(', ') || 'none'}.`,
      );
    return `${declaration.head} = ${literal(name, value, declaration.kind)};`;
  });
  const source = ['// Parameters', ...lines].join('\n');
  const injected: Cell = { cell_type: 'code', id: INJECTED, metadata: { tags: [INJECTED] }, source, outputs: [] };
  notebook.cells = cells.toSpliced(cells.indexOf(defaults[defaults.length - 1]) + 1, 0, injected);
  assignIds(notebook.cells);
}
