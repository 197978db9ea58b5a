import type { Node } from 'web-tree-sitter';
import type { Range, Splicer } from '../../common/probes/splicer.js';

/** The symbol and the function that a node is in. */
export interface Scope {
  splicer: Splicer;
  symbol: string;
  /** The branch of the function's entry. */
  entry: number;
  /** Before Python 3.12, code in an f-string can hold no quotes. */
  inString: boolean;
}

export function rangeOf(node: Node): Range {
  return { start: node.startIndex, end: node.endIndex };
}

export function partsOf(node: Node | null | undefined): Node[] {
  return (node?.namedChildren ?? []).filter((part) => !['comment', 'line_continuation'].includes(part.type));
}

export function isField(node: Node, parent: Node, field: string): boolean {
  return parent.childForFieldName(field)?.id === node.id;
}

/** The expression in a statement or in parentheses. */
export function bare(node: Node): Node {
  if (node.type !== 'expression_statement' && node.type !== 'parenthesized_expression') return node;
  const [only, more] = partsOf(node);
  return only && !more ? bare(only) : node;
}

export function isString(node: Node): boolean {
  return node.type === 'string' || node.type === 'concatenated_string';
}

export function isLiteral(node: Node): boolean {
  return isString(node) || ['true', 'false', 'none', 'integer', 'float', 'ellipsis'].includes(node.type);
}
