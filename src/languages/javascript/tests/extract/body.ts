// Reads and changes the statements inside a test.

import { ts } from 'ts-morph';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { applySplices, insertion } from '../../../common/tests/splice.js';
import { findDeclaration, findVariables } from '../scope.js';
import { findTestCall } from '../test-call.js';
import { awaits, isAsync, parse } from '../tree.js';
import { block, dedentNode, replacing } from '../write-code.js';

/** The statements of a block, or the expression of an arrow function, with no indent. */
export function innerCode(body: ts.Node): string {
  if (!ts.isBlock(body)) return ts.isExpression(body) ? `${dedentNode(body)};` : dedentNode(body);
  const text = body.getSourceFile().text.slice(body.getStart() + 1, body.end - 1);
  const start = body.getStart() + 1 + text.length - text.trimStart().length;
  return text.trim() === '' ? '' : dedentNode(body, { start, end: start + text.trim().length });
}

/** Changes the statements of a test, and makes it async if they now await. */
export function withBody(test: TestCode, change: (body: string) => string): TestCode {
  const callback = findTestCall(parse(test.code), test.imports)?.callback;
  if (!callback) return test;
  const before = innerCode(callback.body);
  const after = change(before);
  const splices = after === before ? [] : [replacing(callback.body, block([after]))];
  if (!isAsync(callback) && awaits(parse(after))) splices.push(insertion(callback.getStart(), 'async '));
  return { ...test, code: applySplices(test.code, splices) };
}

/** Jest takes any parameter for `done`, and waits for it. */
export function withoutIdleContext(test: TestCode): TestCode {
  const callback = findTestCall(parse(test.code), test.imports)?.callback;
  const [context] = callback?.parameters ?? [];
  if (!callback || !context) return test;
  const isContext = (name: ts.Identifier) =>
    ts.findAncestor(findDeclaration(name), ts.isParameter) === context;
  if (findVariables(callback.body).some(isContext)) return test;
  return { ...test, code: applySplices(test.code, [replacing(context, '')]) };
}

export function tryFinally(body: string, last: string): string {
  return last === '' ? body : `try ${block([body])} finally ${block([last])}`;
}
