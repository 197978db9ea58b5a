// Wraps and unwraps lines of JavaScript.
import { ts } from 'ts-morph';
import { type BracketedList, unwrap, wrap } from '../../common/tests/module/wrap.js';
import { parse } from './parse.js';
import { tokensOf } from './tokens.js';
import { descendants, rangeOf } from './tree.js';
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
  const tokens = tokensOf(node).map((token) => ({ ...rangeOf(token), text: token.getText() }));
  return unwrap(node.getSourceFile().text, tokens, ' ');
}

function findLists(code: string): BracketedList[] {
  return descendants(parse(code)).flatMap((node): BracketedList[] => {
    const call = ts.isCallExpression(node) || ts.isNewExpression(node);
    const items = call
      ? node.arguments
      : ts.isArrayLiteralExpression(node)
        ? node.elements
        : ts.isObjectLiteralExpression(node)
          ? node.properties
          : undefined;
    if (!items || items.some(ts.isOmittedExpression) || ts.findAncestor(node, ts.isTemplateSpan)) return [];
    return [{ start: items.pos - 1, end: node.end, items: items.map(rangeOf), call }];
  });
}
