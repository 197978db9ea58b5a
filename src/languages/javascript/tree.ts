// Small questions about TypeScript's syntax tree.

import { ts } from 'ts-morph';
import type { TextRange } from '../../contracts/code-model.js';

/** `root` and all below it, in the order of the text. */
export function descendants(root: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node) => {
    found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

export function listChildren(node: ts.Node): ts.Node[] {
  const children: ts.Node[] = [];
  ts.forEachChild(node, (child) => void children.push(child));
  return children;
}

/** Without brackets and type assertions, which do nothing at run time. */
export function bare(node: ts.Expression): ts.Expression {
  const wraps =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node);
  return wraps ? bare(node.expression) : node;
}

export function unbracketed(node: ts.Expression): ts.Expression {
  return ts.isParenthesizedExpression(node) ? unbracketed(node.expression) : node;
}

export type FunctionValue = ts.FunctionExpression | ts.ArrowFunction;

export function isFunctionValue(node: ts.Node): node is FunctionValue {
  return ts.isFunctionExpression(node) || ts.isArrowFunction(node);
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return (node as ts.HasModifiers).modifiers?.some((modifier) => modifier.kind === kind) ?? false;
}

export function isAsync(node: ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.AsyncKeyword);
}

export function isBinary(
  node: ts.Node,
  ...operators: ts.SyntaxKind[]
): node is ts.BinaryExpression & { _: never } {
  return ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

/** Whether the code awaits outside the functions in it. */
export function awaits(node: ts.Node): boolean {
  if (ts.isFunctionLike(node)) return false;
  if (ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword) return true;
  // Outside a module, the parser takes `await (x)` for a call.
  if (ts.isIdentifier(node)) return node.text === 'await' && !ts.isPropertyAccessExpression(node.parent);
  return ts.forEachChild(node, awaits) ?? false;
}

export function toRange(node: ts.Node): TextRange {
  return { start: node.getStart(), end: node.end };
}

export function readNumber(node: ts.Expression | undefined): number | undefined {
  const value = node && bare(node);
  if (!value) return undefined;
  if (ts.isNumericLiteral(value)) return Number(value.text);
  if (!ts.isPrefixUnaryExpression(value) || value.operator !== ts.SyntaxKind.MinusToken) return undefined;
  const size = readNumber(value.operand);
  return size === undefined ? undefined : -size;
}

/** `TypeError` or `errors.NotFound`, as opposed to a message or a pattern. */
export function namesClass(node: ts.Node): boolean {
  return /^([\w$]+\.)*[A-Z][\w$]*$/.test(node.getText());
}

export function isPrimitive(node: ts.Expression): boolean {
  const value = bare(node);
  if (ts.isPrefixUnaryExpression(value)) return true;
  if (ts.isStringLiteralLike(value) || ts.isNumericLiteral(value) || ts.isBigIntLiteral(value)) return true;
  return /^(true|false|null|undefined|NaN|Infinity|Number\.[A-Z_a]+)$/.test(value.getText());
}

/** The tokens, with JSX and each literal as one. */
export function listTokens(node: ts.Node): ts.Node[] {
  if (ts.isJSDoc(node)) return [];
  if (ts.isToken(node) || ts.isIdentifier(node)) return [node];
  return node.getChildren().flatMap(listTokens);
}

export function listComments(source: ts.SourceFile): ts.CommentRange[] {
  const found = new Map<number, ts.CommentRange>();
  for (const token of listTokens(source)) {
    const start = token.getStart();
    if (ts.isJsxText(token) || !source.text.slice(token.pos, start).includes('/')) continue;
    for (const read of [ts.getTrailingCommentRanges, ts.getLeadingCommentRanges]) {
      for (const comment of read(source.text, token.pos) ?? []) found.set(comment.pos, comment);
    }
  }
  return [...found.values()];
}

/** A string, or a chain of `+` with one in it. */
export function isText(node: ts.Node): boolean {
  let first = node;
  while (ts.isBinaryExpression(first) && first.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    if (ts.isStringLiteralLike(first.right)) return true;
    first = first.left;
  }
  return ts.isStringLiteralLike(first) || ts.isTemplateExpression(first);
}

export function isLiteral(node: ts.Node): boolean {
  const { TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  if (ts.isPrefixUnaryExpression(node)) return ts.isNumericLiteral(node.operand);
  if (ts.isIdentifier(node)) return node.text === 'undefined';
  return ts.isLiteralExpression(node) || [TrueKeyword, FalseKeyword, NullKeyword].includes(node.kind);
}

export function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isSimpleStatement(node: ts.Node): boolean {
  return (
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node)
  );
}

/** It is the name of a property, a binding or a declaration, and so stands for no value. */
export function isKey(node: ts.Node): boolean {
  const parent = node.parent as Partial<ts.BindingElement>;
  return parent.name === node || parent.propertyName === node;
}

export function readString(node: ts.Node | undefined): string | undefined {
  return node && ts.isStringLiteralLike(node) ? node.text : undefined;
}

export function findLine(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

export function listStatements(body: ts.Node): readonly ts.Node[] {
  return ts.isBlock(body) ? body.statements : [body];
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

/** The declaration in `const total = 0`, but none of several. */
export function findOnlyVariable(statement: ts.Node): ts.VariableDeclaration | undefined {
  if (!ts.isVariableStatement(statement)) return undefined;
  const { declarations } = statement.declarationList;
  return declarations.length === 1 ? declarations[0] : undefined;
}

/** `/a/gi` for `/a/ig`, as a formatter writes it. */
export function sortFlags({ text }: ts.RegularExpressionLiteral): string {
  const end = text.lastIndexOf('/') + 1;
  return text.slice(0, end) + [...text.slice(end)].sort().join('');
}
