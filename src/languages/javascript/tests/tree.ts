// Parses pieces of a test, and asks small questions about TypeScript's syntax tree.

import { ts } from 'ts-morph';
import type { Range } from '../../common/tests/splice.js';
import { parseSource, syntaxErrors } from '../syntax.js';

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

export type FunctionLiteral = ts.ArrowFunction | ts.FunctionExpression;

export function isCallback(node: ts.Node): node is FunctionLiteral {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

export function isAsync(node: ts.Node): boolean {
  return (
    ts.canHaveModifiers(node) &&
    !!ts.getModifiers(node)?.some((one) => one.kind === ts.SyntaxKind.AsyncKeyword)
  );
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

export function toRange(node: ts.Node): Range {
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

/** Reads a piece of any dialect: JSX and `<T>value` exclude each other, so both are tried. */
export function parse(code: string): ts.SourceFile {
  const withJsx = parseSource('test.tsx', code);
  if (parses(withJsx)) return withJsx;
  const without = parseSource('test.ts', code);
  return parses(without) ? without : withJsx;
}

export function parses(source: ts.SourceFile): boolean {
  return syntaxErrors(source).length === 0;
}

/** Without the brackets, `{ a: 1 }` would be read as a block. */
export function parseExpression(code: string): ts.Expression | undefined {
  const source = parse(`(${code}\n)`);
  const [statement, ...others] = source.statements;
  if (!parses(source) || others.length > 0 || !statement || !ts.isExpressionStatement(statement))
    return undefined;
  return ts.isParenthesizedExpression(statement.expression) ? statement.expression.expression : undefined;
}
