import { ts } from 'ts-morph';
import type { Assertion, TestCode } from '../../../../contracts/test-syntax.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { createReader } from '../../../common/tests/assertions/reader.js';
import { type Action, maybe } from '../../../common/tests/assertions/steps.js';
import { traceAssertions } from '../../../common/tests/assertions/trace.js';
import { isCloseSupport } from '../close.js';
import { parses } from '../parse.js';
import { declarationOf, isDeclaration, variablesIn } from '../scope.js';
import { findTestCall, parseWhole } from '../test-call.js';
import { isAsync } from '../tree.js';
import { blockSteps, expressionSteps } from './steps.js';
import { type Reader, shapeOf, targetsOf, termOf } from './terms.js';

export function assertions(test: TestCode, dialect: Dialect): Assertion[] {
  const support = test.support.filter((code) => !isCloseSupport(code, dialect));
  const source = parseWhole({ ...test, support });
  const found = findTestCall(source, test.imports);
  if (!parses(source) || !found?.callback) return [];
  const shadowed = variablesIn(source).some((name) => name.text === 'assertClose' && isDeclaration(name));
  const reader = createReader(test.imports, support.length < test.support.length && !shadowed, actionOf);
  const { body } = reader.action(found.callback);
  const runs =
    !found.callback.asteriskToken &&
    found.modifiers.every((word) => /^(only|concurrent|sequential)$/.test(word));
  const before = source.statements.filter((statement) => statement.end <= found.call.getStart());
  return traceAssertions([...blockSteps(before, reader), ...(runs ? body : maybe(body))]);
}

function actionOf(node: ts.FunctionLikeDeclaration, reader: Reader): Action {
  const { body, parameters } = node;
  const steps = !body
    ? []
    : ts.isBlock(body)
      ? blockSteps(body.statements, reader)
      : expressionSteps(body, true, reader);
  const result = body && (ts.isBlock(body) ? shapeOf(body, reader) : termOf(body, reader));
  return {
    kind: 'function',
    parameters: parameters.map(({ name, initializer }) => ({
      name: '',
      targets: targetsOf(name),
      default: initializer && termOf(initializer, reader),
    })),
    body: node.asteriskToken ? maybe(steps) : steps,
    shape: {
      kind: 'compound',
      parts: [...parameters.map((one) => shapeOf(one, reader)), '=>', result ?? ''],
    },
    waits: isAsync(node),
    completes: holdsTheOnlyDone(node),
  };
}

/** `done`, or a promise's `resolve`, is called last in this callback and nowhere else. */
function holdsTheOnlyDone({ body }: ts.FunctionLikeDeclaration): boolean {
  const last = body && ts.isBlock(body) ? body.statements.at(-1) : undefined;
  const call =
    last && ts.isExpressionStatement(last) && ts.isCallExpression(last.expression)
      ? last.expression
      : undefined;
  const declared = call && ts.isIdentifier(call.expression) ? declarationOf(call.expression) : undefined;
  if (!declared || !ts.isParameter(declared.parent) || !/^(done|resolve)$/.test(declared.text)) return false;
  const owner = declared.parent.parent;
  const mentions = variablesIn(owner).filter((name) => name !== declared && declarationOf(name) === declared);
  return owner !== body?.parent && mentions.length === 1;
}
