// Translates JavaScript statements, and the checks among them, into steps.

import { ts } from 'ts-morph';
import {
  type Assignee,
  assign,
  type CheckStep,
  literal,
  maybe,
  operation,
  pureCall,
  returnStep,
  type Term,
  type TestStep,
  trySteps,
} from '../../../common/tests/assertions/steps.js';
import { comparesValues, expectsError, impliedValue, type JavaScriptCheck, readCheck } from '../checks.js';
import { globalName } from '../paths.js';
import { findDeclaration } from '../scope.js';
import { bare, isAssignment, listChildren, readNumber } from '../tree.js';
import {
  type JavaScriptTranslator,
  readApproximation,
  readKeyword,
  readShape,
  readTargets,
  readTerm,
} from './terms.js';

export function readBlock(statements: readonly ts.Statement[], reader: JavaScriptTranslator): TestStep[] {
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
export function readExpression(
  written: ts.Expression,
  returned: boolean,
  reader: JavaScriptTranslator,
): TestStep[] {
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
