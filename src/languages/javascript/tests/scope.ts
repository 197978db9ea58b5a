// Finds where the variables of JavaScript code are declared and used, and renames them.
import { ts } from 'ts-morph';
import type { Names } from '../../common/tests/names.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { parse, parseExpression, parses } from '../syntax.js';
import { descendants, isKey, listChildren } from '../tree.js';
import { operand, replacing } from './write-code.js';

export function readNames(code: string): Names {
  return readNodeNames(parseLoosely(code).source);
}

/** For a whole piece of code, or for one statement at the top of a file. */
export function readNodeNames(root: ts.Node): Names {
  const outer = findVariables(root).filter(isOuter);
  return {
    binds: [...new Set(outer.filter(isDeclaration).map((name) => name.text))],
    uses: outer.filter((name) => !isDeclaration(name)).map((name) => name.text),
  };
}

export function rename(code: string, from: string, to: string): string {
  return replaceOuter(code, from, () => to);
}

export function substitute(code: string, name: string, value: string): string {
  return replaceOuter(code, name, (mention) => (standsAlone(mention) ? value : operand(value)));
}

function replaceOuter(code: string, name: string, replacement: (mention: ts.Identifier) => string): string {
  if (!code.includes(name)) return code;
  const { source, offset } = parseLoosely(code);
  const mentions = findVariables(source).filter((one) => one.text === name && isOuter(one));
  const splices = mentions.map((one) => renaming(one, replacement(one)));
  return applySplices(source.text, splices, { start: offset, end: offset + code.length });
}

function parseLoosely(code: string): { source: ts.SourceFile; offset: number } {
  const source = parse(code);
  const expression = (code.startsWith('{') || !parses(source)) && parseExpression(code);
  return expression ? { source: expression.getSourceFile(), offset: 1 } : { source, offset: 0 };
}

function standsAlone(mention: ts.Identifier): boolean {
  const { parent } = mention;
  if (ts.isCallOrNewExpression(parent)) return parent.expression !== mention;
  return (
    ts.isExpressionStatement(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isVariableDeclaration(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isParenthesizedExpression(parent)
  );
}

/** Keeps the key of a shorthand such as `{ total }`. */
export function renaming(name: ts.Identifier, to: string): Splice {
  const { parent } = name;
  const shorthand =
    (ts.isShorthandPropertyAssignment(parent) && parent.name === name) ||
    (ts.isBindingElement(parent) &&
      parent.name === name &&
      ts.isObjectBindingPattern(parent.parent) &&
      !parent.propertyName &&
      !parent.dotDotDotToken);
  if (ts.isImportSpecifier(parent) && !parent.propertyName) return replacing(name, `${name.text} as ${to}`);
  return replacing(name, shorthand ? `${name.text}: ${to}` : to);
}

/** The identifiers that name a variable or a type, as opposed to a property or a label. */
export function findVariables(root: ts.Node): ts.Identifier[] {
  return descendants(root).filter((node): node is ts.Identifier => ts.isIdentifier(node) && isVariable(node));
}

function isVariable(name: ts.Identifier): boolean {
  const { parent } = name;
  if (name.text === '' || name.text === 'await' || ts.isConstTypeReference(parent)) return false;
  if (isDeclaration(name) || ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) return (parent.propertyName ?? parent.name) === name;
  if (ts.isJsxOpeningLikeElement(parent) || ts.isJsxClosingElement(parent)) return !/^[a-z]/.test(name.text);
  if (ts.isQualifiedName(parent)) return parent.left === name;
  return !isKey(name) && (parent as { label?: ts.Node }).label !== name;
}

const declaring = new Set([
  ts.SyntaxKind.VariableDeclaration,
  ts.SyntaxKind.BindingElement,
  ts.SyntaxKind.Parameter,
  ts.SyntaxKind.TypeParameter,
  ts.SyntaxKind.FunctionDeclaration,
  ts.SyntaxKind.FunctionExpression,
  ts.SyntaxKind.ClassDeclaration,
  ts.SyntaxKind.ClassExpression,
  ts.SyntaxKind.InterfaceDeclaration,
  ts.SyntaxKind.TypeAliasDeclaration,
  ts.SyntaxKind.EnumDeclaration,
  ts.SyntaxKind.ImportClause,
  ts.SyntaxKind.ImportSpecifier,
  ts.SyntaxKind.NamespaceImport,
  ts.SyntaxKind.ImportEqualsDeclaration,
]);

export function isDeclaration(name: ts.Identifier): boolean {
  return declaring.has(name.parent.kind) && (name.parent as ts.NamedDeclaration).name === name;
}

/** Declared at the top level, or nowhere in the code. */
export function isOuter(name: ts.Identifier): boolean {
  const declared = findDeclaration(name);
  return !declared || ts.isSourceFile(findScope(declared));
}

export function findDeclaration(name: ts.Identifier): ts.Identifier | undefined {
  if (isDeclaration(name)) return listDeclarations(findScope(name)).get(name.text);
  for (let node: ts.Node | undefined = name.parent; node; node = node.parent) {
    const declared = isScope(node) && listDeclarations(node).get(name.text);
    if (declared) return declared;
  }
  return undefined;
}

const declarations = new WeakMap<ts.Node, Map<string, ts.Identifier>>();

function listDeclarations(scope: ts.Node): Map<string, ts.Identifier> {
  const known = declarations.get(scope);
  if (known) return known;
  const found = new Map<string, ts.Identifier>();
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && isDeclaration(node) && !found.has(node.text) && findScope(node) === scope) {
      found.set(node.text, node);
    }
    if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
    else if (node.name) visit(node.name);
  };
  listChildren(scope).forEach(visit);
  declarations.set(scope, found);
  return found;
}

function findScope(declared: ts.Identifier): ts.Node {
  const { parent } = declared;
  if (ts.isFunctionExpression(parent) || ts.isClassExpression(parent)) return parent;
  const variable = ts.isBindingElement(parent) ? ts.walkUpBindingElementsAndPatterns(parent) : parent;
  const hoisted =
    ts.isVariableDeclarationList(variable.parent) && !(variable.parent.flags & ts.NodeFlags.BlockScoped);
  const found = ts.findAncestor(parent.parent, hoisted ? ts.isFunctionLike : isScope);
  return found ?? declared.getSourceFile();
}

function isScope(node: ts.Node): boolean {
  return (
    ts.isSourceFile(node) ||
    ts.isBlock(node) ||
    ts.isCaseBlock(node) ||
    ts.isFunctionLike(node) ||
    ts.isClassLike(node) ||
    ts.isCatchClause(node) ||
    ts.isIterationStatement(node, false) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isInterfaceDeclaration(node)
  );
}
