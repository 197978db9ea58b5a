// The assertions of a JavaScript test: it is translated into steps, and those are traced.

import { ts } from 'ts-morph';
import type { Assertion, Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import {
  type Assignee,
  assign,
  type CheckStep,
  type FunctionTerm,
  literal,
  maybe,
  operation,
  pureCall,
  returnStep,
  type Term,
  type TestStep,
  Translator,
  trySteps,
} from '../../../common/tests/assertions/steps.js';
import { traceAssertions } from '../../../common/tests/assertions/trace.js';
import { parses } from '../../syntax.js';
import { bare, isAssignment, isAsync, listChildren, readNumber } from '../../tree.js';
import { comparesValues, expectsError, impliedValue, type JavaScriptCheck, readCheck } from '../checks.js';
import { isCloseSupport } from '../close.js';
import { globalName } from '../paths.js';
import { findDeclaration, findVariables, isDeclaration } from '../scope.js';
import { findTestCall, parseWhole } from '../test-call.js';
import {
  type JavaScriptTranslator,
  readApproximation,
  readKeyword,
  readShape,
  readTargets,
  readTerm,
} from './terms.js';

export function assertions(test: TestCode, dialect: Dialect): Assertion[] {
  const support = test.support.filter((code) => !isCloseSupport(code, dialect));
  const source = parseWhole({ ...test, support });
  const found = findTestCall(source, test.imports);
  if (!parses(source) || !found?.callback) return [];
  const shadowed = findVariables(source).some((name) => name.text === 'assertClose' && isDeclaration(name));
  const trustsClose = support.length < test.support.length && !shadowed;
  const reader = new Translator(test.imports, trustsClose, readFunction);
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

function readBlock(statements: readonly ts.Statement[], reader: JavaScriptTranslator): TestStep[] {
  const hoisted = statements.filter(ts.isFunctionDeclaration);
  const others = statements.filter((one) => !ts.isFunctionDeclaration(one));
  return [...hoisted, ...others].flatMap((one) => readStatement(one, reader));
}

function readStatement(node: ts.Node | undefined, reader: JavaScriptTranslator): TestStep[] {
  const steps = (inner: ts.Node | undefined) => readStatement(inner, reader);
  if (!node) return [];
  if (ts.isBlock(node) || ts.isCaseOrDefaultClause(node)) return readBlock(node.statements, reader);
  if (ts.isExpressionStatement(node)) return readExpression(node.expression, false, reader);
  if (ts.isVariableStatement(node)) return steps(node.declarationList);
  if (ts.isVariableDeclarationList(node)) {
    return node.declarations.map(({ name, initializer }) =>
      assign(readTargets(name), initializer ? readTerm(initializer, reader) : literal(null, 'undefined')),
    );
  }
  if (ts.isFunctionDeclaration(node) && node.name)
    return [assign(readTargets(node.name), reader.readFunction(node))];
  if (ts.isClassDeclaration(node) && node.name)
    return [assign(readTargets(node.name), readShape(node, reader))];
  if (ts.isReturnStatement(node))
    return node.expression ? readExpression(node.expression, true, reader) : [returnStep()];
  if (ts.isBreakOrContinueStatement(node))
    return [{ kind: 'exit', leaves: node.label ? 'function' : 'loop' }];
  if (ts.isThrowStatement(node)) return [{ kind: 'throw' }];
  if (ts.isIfStatement(node)) {
    const condition = assign([], readTerm(node.expression, reader));
    return [condition, ...maybe(steps(node.thenStatement), steps(node.elseStatement))];
  }
  if (ts.isTryStatement(node)) {
    const { block, variableDeclaration } = node.catchClause ?? {};
    const caught = variableDeclaration ? readTargets(variableDeclaration.name) : [];
    return trySteps(
      steps(node.tryBlock),
      block ? [{ body: steps(block), caught }] : [],
      steps(node.finallyBlock),
    );
  }
  if (ts.isIterationStatement(node, false))
    return [{ kind: 'loop', ...readLoopHead(node, reader), body: steps(node.statement) }];
  if (ts.isSwitchStatement(node)) {
    const body = node.caseBlock.clauses.flatMap(steps);
    return [{ kind: 'loop', targets: [], over: readShape(node, reader), body }];
  }
  return ts.isLabeledStatement(node) ? steps(node.statement) : maybe(listChildren(node).flatMap(steps));
}

function readLoopHead(node: ts.Node, reader: JavaScriptTranslator): { targets: Assignee[]; over: Term } {
  if (!ts.isForStatement(node) && !ts.isForOfStatement(node) && !ts.isForInStatement(node))
    return { targets: [], over: readShape(node, reader) };
  const { initializer } = node;
  const [variable] = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  const targets = variable ? readTargets(variable.name) : [];
  if (ts.isForStatement(node))
    return { targets, over: readRange(readNumber(variable?.initializer), node.condition, reader) };
  const source = readTerm(node.expression, reader);
  return { targets, over: ts.isForOfStatement(node) ? source : pureCall('Object.keys', source) };
}

/** `for (let i = 0; i < 3; i++)` runs for certain; with any other head it may not. */
function readRange(
  from: number | undefined,
  condition: ts.Expression | undefined,
  reader: JavaScriptTranslator,
): Term {
  if (!condition) return operation('while');
  const hasLimit = ts.isBinaryExpression(condition) && /^<=?$/.test(condition.operatorToken.getText());
  if (from === undefined || !hasLimit) return operation('while', readTerm(condition, reader));
  const limit = condition.right;
  if (from === 0 && ts.isPropertyAccessExpression(limit) && limit.name.text === 'length')
    return pureCall('Object.keys', readTerm(limit.expression, reader));
  return pureCall('range', literal(from), readTerm(limit, reader));
}

/** An expression that is a statement of its own, or is `returned`. */
function readExpression(written: ts.Expression, returned: boolean, reader: JavaScriptTranslator): TestStep[] {
  const whole = bare(written);
  const node = ts.isAwaitExpression(whole) || ts.isVoidExpression(whole) ? bare(whole.expression) : whole;
  const exit = returned ? [returnStep()] : [];
  const check = readCheck(node, reader.imports, reader.trustsClose);
  if (check) {
    const step = readCheckStep(check, reader);
    // A check on a promise is lost unless someone waits for it.
    if (check.settles && !ts.isAwaitExpression(whole))
      step.counts ??= returned && node === whole ? 'returned' : 'never';
    return [step, ...exit];
  }
  const assignment = readAssignment(node, reader);
  if (assignment) return [assignment, ...exit];
  const statement = (part: ts.Expression) => readExpression(part, false, reader);
  if (!returned && ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)$/.test(node.operatorToken.getText()))
    return [...statement(node.left), ...maybe(statement(node.right))];
  if (!returned && ts.isConditionalExpression(node))
    return maybe(statement(node.whenTrue), statement(node.whenFalse));
  const value = readTerm(whole, reader);
  if (ts.isCallExpression(node)) {
    const name = globalName(node.expression, reader.imports) ?? '';
    if (/^(fail|(assert|expect)\.fail|expect\.unreachable)$/.test(name)) return [{ kind: 'throw' }];
    if (name === 'process.exit' || isContextSkip(node.expression)) return [returnStep(value)];
  }
  return [returned ? returnStep(value) : { kind: 'do', term: value }];
}

/** The `t.skip` of a test that takes `t`. */
function isContextSkip(callee: ts.Expression): boolean {
  if (!ts.isPropertyAccessExpression(callee) || callee.name.text !== 'skip') return false;
  const declared = ts.isIdentifier(callee.expression) && findDeclaration(callee.expression);
  return !!declared && ts.isParameter(declared.parent);
}

function readAssignment(node: ts.Expression, reader: JavaScriptTranslator): TestStep | undefined {
  const store = (target: ts.Expression, value: ts.Expression) =>
    ts.isIdentifier(target) ? assign(readTargets(target), readTerm(value, reader)) : undefined;
  if (ts.isPostfixUnaryExpression(node)) return store(node.operand, node);
  if (ts.isPrefixUnaryExpression(node) && /^(\+\+|--)/.test(node.getText())) return store(node.operand, node);
  if (!isAssignment(node)) return undefined;
  return store(bare(node.left), node.operatorToken.kind === ts.SyntaxKind.EqualsToken ? node.right : node);
}

function readCheckStep(check: JavaScriptCheck, reader: JavaScriptTranslator): CheckStep {
  const written = readTerm(check.actual, reader);
  const actual = check.settles ? operation('await', written) : written;
  const counts = check.matcher === '' || comparesFreshObject(check) ? 'never' : undefined;
  return { kind: 'check', actual, negated: check.negated, counts, ...readMatcher(check, reader) };
}

function readMatcher(
  check: JavaScriptCheck,
  reader: JavaScriptTranslator,
): Pick<CheckStep, 'matcher' | 'expected' | 'negated'> {
  const { matcher, args, negated, settles } = check;
  const expected = args.map((arg) => readTerm(arg, reader));
  const [value] = expected;
  const implied = readKeyword(impliedValue(check) ?? '');
  const close = (term: Term) => ({ matcher: 'equals', expected: [term] });
  if (expectsError(check) || matcher === 'toThrow') return { matcher: 'raises', expected };
  if (settles === 'rejects') return { matcher: `rejects ${matcher}`, expected };
  if (implied) return { matcher: 'equals', expected: [implied] };
  if (comparesValues(check)) return { matcher: 'equals', expected: expected.slice(0, 1) };
  if (matcher === 'toBeTruthy') return { matcher: 'truthy', expected: [] };
  if (matcher === 'toBeFalsy') return { matcher: 'truthy', expected: [], negated: !negated };
  if (value && matcher === 'toBeCloseTo') return close(readApproximation(value, args[1]));
  if (value && matcher === 'assertClose') return close({ kind: 'near', value });
  if (value && matcher === 'toBeWithin')
    return close({ kind: 'near', value, absolute: readNumber(args[1]) ?? Infinity });
  return { matcher, expected };
}

/** Nothing is identical with an object that is made on the spot. */
function comparesFreshObject({ matcher, negated, args: [expected] }: JavaScriptCheck): boolean {
  if (!negated || matcher !== 'toBe' || !expected) return false;
  const value = bare(expected);
  return (
    ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value) || ts.isNewExpression(value)
  );
}
