// Small questions about syntax nodes.
import type { Node } from 'web-tree-sitter';
import type { TextRange } from '../../../contracts/code-model.js';

export function toRange(node: Node): TextRange {
  return { start: node.startIndex, end: node.endIndex };
}

export function listParts(node: Node | null | undefined): Node[] {
  return (node?.namedChildren ?? []).filter((part) => !['comment', 'line_continuation'].includes(part.type));
}

export function isField(node: Node, parent: Node, field: string): boolean {
  return parent.childForFieldName(field)?.id === node.id;
}

/** The expression in a statement or in parentheses. */
export function unwrap(node: Node): Node {
  if (node.type !== 'expression_statement' && node.type !== 'parenthesized_expression') return node;
  const [only, more] = listParts(node);
  return only && !more ? unwrap(only) : node;
}

export function isString(node: Node): boolean {
  return node.type === 'string' || node.type === 'concatenated_string';
}

export function isLiteral(node: Node): boolean {
  return isString(node) || ['true', 'false', 'none', 'integer', 'float', 'ellipsis'].includes(node.type);
}
