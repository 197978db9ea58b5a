// Wraps and unwraps lines of Python.
import { type BracketedList, type Token, unwrap, wrap } from '../../common/tests/module/wrap.js';
import type { Node } from './node.js';
import { parse } from './parse.js';
import { codeOf } from './write-code.js';

/** For a statement that stands `depth` levels deep. */
export function wrapped(statement: string, depth: number): string {
  return wrap(statement, findLists, { width: 88 - 4 * depth, step: '    ' });
}

/** An expression or a simple statement on one line. */
export function oneLine(node: Node): string {
  if (!node.text.includes('\n') || node.descendants('block').length > 0) return codeOf(node);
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
