// Wraps and unwraps lines of JavaScript.
import { ts } from 'ts-morph';
import { type BracketedList, unwrap, wrap } from '../../common/tests/module/wrap.js';
import { parse } from './parse.js';
import { descendants, listTokens, rangeOf } from './tree.js';
import { codeOf } from './write-code.js';

/** For a statement that stands one level deep. */
export function wrapped(statement: string): string {
  return wrap(statement, findLists, { width: 98, step: '  ' });
}

/** The code on one line, unless line breaks mean something in it. */
export function oneLine(node: ts.Node): string {
  const needsLines = descendants(node).some(
    (one) => ts.isBlock(one) || ts.isClassLike(one) || ts.isJsxText(one) || ts.isTypeLiteralNode(one),
  );
  if (needsLines || !node.getText().includes('\n')) return codeOf(node);
  const tokens = listTokens(node).map((token) => ({ ...rangeOf(token), text: token.getText() }));
  return unwrap(node.getSourceFile().text, tokens, ' ');
}

function findLists(code: string): BracketedList[] {
  const lists: BracketedList[] = [];
  for (const node of descendants(parse(code))) {
    const items = readItems(node);
    if (!items || items.some(ts.isOmittedExpression) || ts.findAncestor(node, ts.isTemplateSpan)) continue;
    const call = ts.isCallOrNewExpression(node);
    lists.push({ start: items.pos - 1, end: node.end, items: items.map(rangeOf), call });
  }
  return lists;
}

function readItems(node: ts.Node): ts.NodeArray<ts.Node> | undefined {
  if (ts.isCallOrNewExpression(node)) return node.arguments;
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  return ts.isObjectLiteralExpression(node) ? node.properties : undefined;
}
