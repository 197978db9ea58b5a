import { ts } from 'ts-morph';
import type { Range, Splicer } from '../../common/probes/splicer.js';

/** The symbol and the function that a node is in. */
export interface Scope {
  splicer: Splicer;
  symbol: string;
  /** The branch of the function's entry. */
  entry: number;
  /** A copy that never runs gives the function's inferred types, so its own values must add none. */
  typedByCopy: boolean;
}

export function rangeOf(node: ts.Node): Range {
  return { start: node.getStart(), end: node.end };
}

export function withoutParentheses(node: ts.Node): ts.Node {
  return ts.isParenthesizedExpression(node) ? withoutParentheses(node.expression) : node;
}

export function isLiteral(node: ts.Node): boolean {
  const { TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  if (ts.isPrefixUnaryExpression(node)) return ts.isNumericLiteral(node.operand);
  if (ts.isIdentifier(node)) return node.text === 'undefined';
  return ts.isLiteralExpression(node) || [TrueKeyword, FalseKeyword, NullKeyword].includes(node.kind);
}
