// Writes small pieces of Python: blocks, operands and wrapped lines.
import { dedent, indent, readIndent } from '../../common/tests/lines.js';
import type { Range, Splice } from '../../common/tests/splice.js';
import type { Node } from './node.js';
import { parse, syntaxError } from './parse.js';
import { isDocstring, parseExpression } from './tree.js';

export function replacing({ start, end }: Range, text: string): Splice {
  return { start, end, text };
}

/** Its text with no indent. */
export function codeOf(node: Node, range: Range = node): string {
  return dedent(node.source, range, dataStrings(node));
}

export function indented(code: string, margin = '    '): string {
  return indent(code, margin, /"""|'''|\\\n/.test(code) ? dataStrings(parse(code)) : []);
}

/** A statement in place of `node`, with the indent of `node` on its later lines. */
export function replacingStatement(node: Node, code: string): Splice {
  return replacing(node, indented(code, readIndent(node.source, node.start)).trimStart());
}

export function compound(head: string, statements: string[]): string {
  return `${head}:\n${(statements.length > 0 ? statements : ['pass']).map((one) => indented(one)).join('\n')}`;
}

function dataStrings(root: Node): Range[] {
  return root.descendants('string').filter((node) => !isDocstring(node.parent));
}

const loose = [
  'conditional_expression',
  'lambda',
  'boolean_operator',
  'not_operator',
  'comparison_operator',
  'named_expression',
  'yield',
];

/** The code, in brackets unless it can stand beside `==`, or with `tight` before a dot. */
export function operand(code: string, tight = false): string {
  const node = parseExpression(code);
  if (!node) return code;
  if (node.start === 0) return `(${code})`;
  const needs =
    node.is(...loose) || (tight && node.is('await', 'binary_operator', 'unary_operator', 'integer'));
  return node.start === 1 && (needs || (code.includes('\n') && syntaxError(code))) ? `(${code})` : code;
}
