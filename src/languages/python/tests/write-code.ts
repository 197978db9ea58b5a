// Writes small pieces of Python: blocks, operands and wrapped lines.

import type { TextRange } from '../../../contracts/code-model.js';
import { dedent, indent, readIndent } from '../../common/tests/lines.js';
import { type BracketedList, type Token, unwrap, wrap } from '../../common/tests/module/wrap.js';
import type { Splice } from '../../common/tests/splice.js';
import type { Node } from './tree.js';
import { isDocstring, parse, parseExpression, syntaxError } from './tree.js';

export function replacing({ start, end }: TextRange, text: string): Splice {
  return { start, end, text };
}

/** Its text with no indent. */
export function dedentNode(node: Node, range: TextRange = node): string {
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

function dataStrings(root: Node): TextRange[] {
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

/** For a statement that stands `depth` levels deep. */
export function wrapped(statement: string, depth: number): string {
  return wrap(statement, findLists, { width: 88 - 4 * depth, step: '    ' });
}

/** An expression or a simple statement on one line. */
export function oneLine(node: Node): string {
  if (!node.text.includes('\n') || node.descendants('block').length > 0) return dedentNode(node);
  return unwrap(node.source, listTokens(node), '');
}

function listTokens(node: Node): Token[] {
  if (node.is('comment', 'line_continuation')) return [];
  if (node.all.length > 0 && !node.is('string')) return node.all.flatMap(listTokens);
  const { start, end, text, parent } = node;
  const alone = parent?.is('tuple') ? parent.children.length === 1 : parent?.is('subscript');
  return [{ start, end, text, needed: alone }];
}

function findLists(code: string): BracketedList[] {
  return parse(code)
    .descendants('argument_list', 'list', 'tuple', 'set', 'dictionary')
    .filter((node) => !node.ancestor('string'))
    .map((node) => ({
      start: node.start,
      end: node.end,
      items: node.children,
      call: node.is('argument_list'),
    }));
}
