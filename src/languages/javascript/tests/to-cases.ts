// Reads the cases of a plain JavaScript test, so that a worker can run them.
import { ts } from 'ts-morph';
import type { Case, Expectation, Import } from '../../../contracts/cases.js';
import { pinNote } from '../../../contracts/reads.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import {
  buildCases,
  type CaseLine,
  type CaseSyntax,
  type CheckLine,
} from '../../common/tests/module/cases.js';
import { readPlainPattern } from '../../common/tests/patterns.js';
import { applySplices } from '../../common/tests/splice.js';
import { parse, parseExpression, parses } from '../syntax.js';
import {
  awaits,
  descendants,
  findOnlyVariable,
  isFunctionValue,
  listStatements,
  namesClass,
  toRange,
  unbracketed,
} from '../tree.js';
import { comparesValues, expectsError, impliedValue, type JavaScriptCheck, readCheck } from './checks.js';
import { closeToCalls, isCloseSupport } from './close.js';
import { fingerprint } from './fingerprint.js';
import { frameworkNames, isShouldSetUp } from './framework.js';
import { findCleanUp, isWorkersMock, readMockCheck } from './mock-checks.js';
import { globalName, importPath } from './paths.js';
import { findVariables, readNames, substitute } from './scope.js';
import { findTestCall } from './test-call.js';
import { leading, oneLine, operand, replacing, temporaryFolder } from './write-code.js';

const caseSyntax: CaseSyntax = {
  names: readNames,
  substitute,
  hasCall: (code) => descendants(parseExpression(code) ?? parse(code)).some(ts.isCallLikeExpression),
  statement: (expression) => `${leading(expression)};`,
};

export function toCases(test: TestCode, dialect: Dialect): Case[] | undefined {
  if (!test.support.every((code) => isCloseSupport(code, dialect) || isShouldSetUp(code))) return undefined;
  // These need the runner's own JSX, document or network.
  if (test.imports.some(({ module }) => /^(react-dom|@testing-library|supertest)\b/.test(module)))
    return undefined;
  if (test.code.includes(pinNote)) return undefined;
  const source = parse(test.code);
  const { callback, modifiers = [] } = findTestCall(source, test.imports) ?? {};
  if (!parses(source) || !callback || modifiers.length > 0) return undefined;
  const context = callback.parameters.flatMap((parameter) =>
    findVariables(parameter.name).map((name) => name.text),
  );
  if (findVariables(callback.body).some((name) => context.includes(name.text))) return undefined;
  const statements = listStatements(callback.body);
  const lines = readGuardedLines(statements, test) ?? readLines(statements, test);
  const imports = test.imports.filter((imported) => !isFramework(imported));
  return buildCases(lines, imports, caseSyntax);
}

function readLines(statements: readonly ts.Node[], test: TestCode): CaseLine[] {
  const lines: CaseLine[] = [];
  for (const statement of statements.filter((one) => !ts.isEmptyStatement(one))) {
    const last = lines.at(-1);
    const previous = last && 'expected' in last ? last : undefined;
    const line = readLine(statement, test, previous);
    const joined = previous && line && 'expected' in line ? joinChecks(previous, line) : undefined;
    if (joined) lines.pop();
    lines.push(joined ?? line);
  }
  return lines;
}

/** Two assertions that are one expectation: an error's class and its message, or a mock's count and its arguments. */
function joinChecks(first: CheckLine, second: CheckLine): CheckLine | undefined {
  const { expression, expected } = second;
  if (first.expression === `${expression}.length` && expression.endsWith('.mock.calls')) {
    const isOnce = first.expected.kind === 'equals' && first.expected.value === '1';
    return isOnce ? second : undefined;
  }
  if (first.expression !== expression || first.expected.kind !== 'raises' || expected.kind !== 'raises')
    return undefined;
  if (first.expected.message !== undefined || expected.error) return undefined;
  return { expression, expected: { ...first.expected, ...expected } };
}

/** Looks through the `try` that clears a temporary folder away, or puts back what the test replaced. */
function readGuardedLines(statements: readonly ts.Node[], test: TestCode): CaseLine[] | undefined {
  const guarded = statements.at(-1);
  if (!guarded || !ts.isTryStatement(guarded) || guarded.catchClause) return undefined;
  const isFolder = (statement: ts.Node) =>
    fingerprint(statement.getText()) === fingerprint(temporaryFolder.create);
  const head = statements
    .slice(0, -1)
    .map((statement) => (isFolder(statement) ? { code: temporaryFolder.create } : readLine(statement, test)));
  const due = head.flatMap((line) => (line && 'code' in line && findCleanUp(line.code)) || []).reverse();
  const done = guarded.finallyBlock?.statements.map((one) => one.getText()) ?? [];
  const isSame =
    due.length === done.length && due.every((code, at) => fingerprint(code) === fingerprint(done[at] ?? ''));
  return isSame && due.length > 0 ? [...head, ...readLines(guarded.tryBlock.statements, test)] : undefined;
}

function isFramework(imported: Import): boolean {
  const { module, members } = importPath(imported);
  return module === '' && members[0] !== 'process';
}

function readLine(statement: ts.Node, { imports, support }: TestCode, previous?: CheckLine): CaseLine {
  const returned = ts.isReturnStatement(statement) || ts.isExpression(statement);
  const whole = readExpression(statement);
  const awaited = whole && ts.isAwaitExpression(whole) ? whole.expression : undefined;
  const hasCloseSupport = support.some((code) => !isShouldSetUp(code));
  const check = whole && readCheck(awaited ?? whole, imports, hasCloseSupport);
  if (check?.matcher.startsWith('toHaveBeenCalled'))
    return check.args.some((one) => usesFramework(one, imports)) ? undefined : readMockCheck(check, previous);
  if (check) {
    const isLeftPending = check.settles && !awaited && !returned;
    if (check.negated || isLeftPending || usesFramework(check.actual, imports)) return undefined;
    return expectsError(check) ? readRaises(check) : readValue(check, imports);
  }
  const steers = returned || ts.isIfStatement(statement) || ts.isTryStatement(statement);
  if (steers || usesFramework(statement, imports)) return undefined;
  const code = oneLine(statement);
  const only = findOnlyVariable(statement);
  if (!only?.initializer || !ts.isIdentifier(only.name)) return { code };
  return { code, variable: { name: only.name.text, value: oneLine(only.initializer) } };
}

/** The expression that a statement is or returns, or that is an arrow function's whole body. */
function readExpression(node: ts.Node): ts.Expression | undefined {
  if (ts.isExpression(node)) return node;
  return ts.isExpressionStatement(node) || ts.isReturnStatement(node) ? node.expression : undefined;
}

function usesFramework(node: ts.Node, imports: Import[]): boolean {
  return findVariables(node).some(
    (name) => frameworkNames.includes(globalName(name, imports)?.split('.')[0] ?? '') && !isWorkersMock(name),
  );
}

function readValue(check: JavaScriptCheck, imports: Import[]): CheckLine | undefined {
  const expected = check.settles === 'rejects' ? undefined : readExpectation(check, imports);
  const actual = oneLine(unbracketed(check.actual));
  if (!expected) return undefined;
  if (check.matcher === 'toHaveLength')
    return check.settles ? undefined : { expression: `${operand(actual)}.length`, expected };
  return { expression: check.settles ? `await ${operand(actual)}` : actual, expected };
}

function readExpectation(check: JavaScriptCheck, imports: Import[]): Expectation | undefined {
  const implied = impliedValue(check);
  if (implied) return { kind: 'equals', value: implied };
  const [argument] = check.args;
  if (!argument) return undefined;
  const rounded = closeToCalls(argument);
  const splices = rounded.map((call) => replacing(call, call.arguments[0]?.getText() ?? ''));
  const value = parseExpression(applySplices(argument.getSourceFile().text, splices, toRange(argument)));
  if (!value || usesFramework(value, imports)) return undefined;
  const close = ['toBeCloseTo', 'toBeWithin', 'assertClose'].includes(check.matcher);
  if (!close && !comparesValues(check) && check.matcher !== 'toHaveLength') return undefined;
  return { kind: close || rounded.length > 0 ? 'close' : 'equals', value: oneLine(unbracketed(value)) };
}

/** A pattern that is more than plain text says more than a case can hold, so it makes the test no case. */
function readRaises({ actual, args: [error], settles }: JavaScriptCheck): CheckLine | undefined {
  const message = error && readMessage(error);
  if (error && !namesClass(error) && message === undefined) return undefined;
  const expected: Expectation = {
    kind: 'raises',
    ...(error && (message ? { message } : { error: error.getText() })),
  };
  const action = isFunctionValue(actual) ? onlyExpression(actual.body) : actual;
  if (!action) return undefined;
  const code = oneLine(unbracketed(action));
  if (!settles) return { expression: isFunctionValue(actual) ? code : `${operand(code)}()`, expected };
  return { expression: awaits(action) ? code : `await ${operand(code)}`, expected };
}

/** `'not found'`, `/not found/` or `{ message: /not found/ }` */
function readMessage(error: ts.Expression): string | undefined {
  if (ts.isStringLiteralLike(error)) return error.text || undefined;
  const pattern = /^(?:\{\s*message: )?\/(.+)\/,?\s*\}?$/.exec(error.getText())?.[1];
  return pattern && readPlainPattern(pattern);
}

function onlyExpression(body: ts.ConciseBody): ts.Expression | undefined {
  if (!ts.isBlock(body)) return body;
  const [only, ...others] = body.statements;
  return only && others.length === 0 ? readExpression(only) : undefined;
}
