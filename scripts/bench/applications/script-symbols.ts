// Finds the public symbols of a JavaScript or TypeScript file, from its syntax alone.
import { Node, Scope, type SourceFile, type Statement, SyntaxKind } from 'ts-morph';

export interface ScriptSymbol {
  name: string;
  node: Node;
}

// `module.exports`, `module.exports.login` or `exports.login`
const commonJsTarget = /^(module\.)?exports(\.|$)/;

/** In a component, everything that the template can reach counts as public. */
export function listPublicSymbols(source: SourceFile, isComponent: boolean): ScriptSymbol[] {
  const statements = source.getStatements();
  const exportedNames = new Set(statements.flatMap(listExportedNames));
  const symbols: ScriptSymbol[] = [];
  for (const statement of statements) {
    const assigned = readCommonJsExport(statement);
    if (assigned) symbols.push(assigned);
    const exportsItself = Node.isExportable(statement) && statement.hasExportKeyword();
    for (const symbol of listDeclarations(statement)) {
      if (isComponent || exportsItself || exportedNames.has(symbol.name)) symbols.push(symbol);
    }
  }
  return symbols.flatMap(splitIntoMethods);
}

function listDeclarations(statement: Statement): ScriptSymbol[] {
  if (Node.isFunctionDeclaration(statement) || Node.isClassDeclaration(statement)) {
    return [{ name: statement.getName() ?? 'default', node: statement }];
  }
  if (!Node.isVariableStatement(statement)) return [];
  return statement.getDeclarations().map((node) => ({ name: node.getName(), node }));
}

function readCommonJsExport(statement: Statement): ScriptSymbol | undefined {
  const assignment = statement.asKind(SyntaxKind.ExpressionStatement)?.getExpression();
  if (!Node.isBinaryExpression(assignment)) return undefined;
  const target = assignment.getLeft().getText();
  if (!commonJsTarget.test(target)) return undefined;
  return { name: target.replace(commonJsTarget, '') || 'default', node: assignment.getRight() };
}

/** The names in `export { a }`, `export default a`, `exports.b = a` and `module.exports = { a }`. */
function listExportedNames(statement: Statement): string[] {
  if (Node.isExportDeclaration(statement)) return statement.getNamedExports().map((one) => one.getName());
  if (Node.isExportAssignment(statement)) return [statement.getExpression().getText()];
  const value = readCommonJsExport(statement)?.node;
  if (Node.isIdentifier(value)) return [value.getText()];
  if (!Node.isObjectLiteralExpression(value)) return [];
  return value.getProperties().map((property) => property.getLastChild()?.getText() ?? '');
}

function splitIntoMethods(symbol: ScriptSymbol): ScriptSymbol[] {
  const { name, node } = symbol;
  if (!Node.isClassDeclaration(node)) return [symbol];
  return node
    .getMethods()
    .filter((method) => method.getScope() === Scope.Public && !method.getName().startsWith('#'))
    .map((method) => ({ name: `${name}.${method.getName()}`, node: method }));
}
