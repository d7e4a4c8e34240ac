/**
 * Gives all cells one scope. Every use of a top-level name goes through the object `__scope`, so a function
 * sees the current value of a variable whichever cell last assigned or declared it.
 */
import type { Script } from './script.js';
import { ts, type TS } from './tslab.js';

const publish = (names: string[]): string => names.map((name) => `__scope.${name} = ${name}`).join(', ');

function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

/** Returns the statement that loads the module, and the names that it binds. */
function rewriteImport({ moduleSpecifier, importClause }: TS.ImportDeclaration): [string, string[]] {
  const bindings = importClause?.namedBindings;
  const pairs: [local: string, exported: string][] = [];
  if (importClause?.name) pairs.push([importClause.name.text, 'default']);
  if (bindings && ts.isNamespaceImport(bindings)) pairs.push([bindings.name.text, '*']);
  else
    for (const { name, propertyName } of bindings?.elements ?? []) pairs.push([name.text, (propertyName ?? name).text]);
  return [`await __cell.bind(${moduleSpecifier.getText()}, ${JSON.stringify(pairs)});`, pairs.map(([local]) => local)];
}

/** Adds the script's top-level names to `names`. Returns what must run before its first line. */
function publishDeclarations(script: Script, names: Set<string>): string {
  let hoisted = '';
  for (const statement of script.file.statements) {
    const declared: string[] = [];
    if (ts.isImportDeclaration(statement)) {
      const [load, locals] = rewriteImport(statement);
      hoisted += load;
      declared.push(...locals);
      script.replace(statement, ';');
    } else if (ts.isExportDeclaration(statement) || ts.isExportAssignment(statement)) {
      script.replace(statement, ';');
    } else if (ts.isFunctionDeclaration(statement) && statement.name) {
      declared.push(statement.name.text);
      hoisted += `${publish(declared)};`;
    } else if (ts.isClassDeclaration(statement) && statement.name) {
      declared.push(statement.name.text);
      script.wrap(statement, '', `${publish(declared)};`);
    } else if (ts.isVariableStatement(statement)) {
      for (const declaration of statement.declarationList.declarations) {
        const bound = boundNames(declaration.name);
        declared.push(...bound);
        // An empty pattern declares nothing, and lets `const a = 1, b = a` publish a before b needs it.
        script.wrap(declaration, '', `, {} = [${publish(bound)}]`);
      }
    }
    for (const name of declared) names.add(name);
  }
  return hoisted;
}

/** False for a property name, a label, or the name in a declaration. */
function isUse(node: TS.Identifier): boolean {
  const parent = node.parent as TS.Node & Partial<Record<'name' | 'propertyName' | 'label', TS.Node>>;
  if (ts.findAncestor(node, (above) => ts.isExportDeclaration(above) || ts.isExportAssignment(above))) return false;
  return ts.isShorthandPropertyAssignment(parent) || ![parent.name, parent.propertyName, parent.label].includes(node);
}

function isShared(use: TS.Identifier, declaration: TS.Declaration): boolean {
  const owner = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const contains = (node: TS.Node): boolean => node.pos <= use.pos && use.end <= node.end;
  // Inside its own pattern or class body, a name may be needed before it is published.
  if (ts.isVariableDeclaration(owner)) {
    const statement = owner.parent.parent;
    return ts.isVariableStatement(statement) && ts.isSourceFile(statement.parent) && !contains(owner.name);
  }
  if (ts.isClassDeclaration(owner) && contains(owner)) return false;
  if (ts.isFunctionDeclaration(owner) || ts.isClassDeclaration(owner)) return ts.isSourceFile(owner.parent);
  return ts.findAncestor(owner, ts.isImportDeclaration) !== undefined;
}

function nameResolver(file: TS.SourceFile): TS.TypeChecker {
  const options = { noLib: true, noResolve: true, types: [], target: ts.ScriptTarget.Latest };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => file };
  return ts.createProgram([file.fileName], options, host).getTypeChecker();
}

/** `names` holds those of earlier cells, and gains this cell's. Returns what must run before the first line. */
export function shareScope(script: Script, names: Set<string>): string {
  const hoisted = publishDeclarations(script, names);
  const resolver = nameResolver(script.file);
  script.walk((node) => {
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      script.replace(node.expression, '__cell.import');
    }
    if (!ts.isIdentifier(node) || !names.has(node.text) || !isUse(node)) return;
    const isShorthand = ts.isShorthandPropertyAssignment(node.parent) && node.parent.name === node;
    const symbol = isShorthand
      ? resolver.getShorthandAssignmentValueSymbol(node.parent)
      : resolver.getSymbolAtLocation(node);
    const declaration = symbol?.declarations?.[0];
    if (declaration && !isShared(node, declaration)) return;
    script.replace(node, `${isShorthand ? `${node.text}: ` : ''}__scope.${node.text}`);
  });
  return hoisted;
}
