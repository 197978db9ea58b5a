// The assertions of a JavaScript test: it is translated into steps, and those are traced.

import { ts } from 'ts-morph';
import type { Assertion, Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import {
  type FunctionTerm,
  maybe,
  type Term,
  type TestStep,
  Translator,
} from '../../../common/tests/assertions/steps.js';
import { traceAssertions } from '../../../common/tests/assertions/trace.js';
import { isCloseSupport } from '../close.js';
import { findDeclaration, findVariables, isDeclaration } from '../scope.js';
import { findTestCall, parseWhole } from '../test-call.js';
import { isAsync, parses } from '../tree.js';
import { readBlock, readExpression } from './steps.js';
import { type JavaScriptTranslator, readShape, readTargets, readTerm } from './terms.js';

export function assertions(test: TestCode, dialect: Dialect): Assertion[] {
  const support = test.support.filter((code) => !isCloseSupport(code, dialect));
  const source = parseWhole({ ...test, support });
  const found = findTestCall(source, test.imports);
  if (!parses(source) || !found?.callback) return [];
  const shadowed = findVariables(source).some((name) => name.text === 'assertClose' && isDeclaration(name));
  const reader = new Translator(
    test.imports,
    support.length < test.support.length && !shadowed,
    readFunction,
  );
  const { body } = reader.readFunction(found.callback);
  const runs =
    !found.callback.asteriskToken &&
    found.modifiers.every((word) => /^(only|concurrent|sequential)$/.test(word));
  const before = source.statements.filter((statement) => statement.end <= found.call.getStart());
  return traceAssertions([...readBlock(before, reader), ...(runs ? body : maybe(body))]);
}

function readFunction(node: ts.FunctionLikeDeclaration, reader: JavaScriptTranslator): FunctionTerm {
  const { body, parameters } = node;
  let steps: TestStep[] = [];
  let result: Term | string = '';
  if (body && ts.isBlock(body)) {
    steps = readBlock(body.statements, reader);
    result = readShape(body, reader);
  } else if (body) {
    steps = readExpression(body, true, reader);
    result = readTerm(body, reader);
  }
  return {
    kind: 'function',
    parameters: parameters.map(({ name, initializer }) => ({
      name: '',
      targets: readTargets(name),
      default: initializer && readTerm(initializer, reader),
    })),
    body: node.asteriskToken ? maybe(steps) : steps,
    shape: { kind: 'compound', parts: [...parameters.map((one) => readShape(one, reader)), '=>', result] },
    waits: isAsync(node),
    completes: holdsTheOnlyDone(node),
  };
}

/** `done`, or a promise's `resolve`, is called last in this callback and nowhere else. */
function holdsTheOnlyDone({ body }: ts.FunctionLikeDeclaration): boolean {
  const last = body && ts.isBlock(body) && body.statements.at(-1);
  if (!last || !ts.isExpressionStatement(last) || !ts.isCallExpression(last.expression)) return false;
  const callee = last.expression.expression;
  const declared = ts.isIdentifier(callee) && findDeclaration(callee);
  if (!declared || !ts.isParameter(declared.parent) || !/^(done|resolve)$/.test(declared.text)) return false;
  const owner = declared.parent.parent;
  const mentions = findVariables(owner).filter(
    (name) => name !== declared && findDeclaration(name) === declared,
  );
  return owner !== body.parent && mentions.length === 1;
}
