// Reads the cases of a plain Python test, so that a worker can run them.
import type { Case, Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import {
  buildCases,
  type CaseLine,
  type CaseSyntax,
  type CheckLine,
} from '../../common/tests/module/cases.js';
import { readPlainPattern } from '../../common/tests/patterns.js';
import { temporaryFolder } from '../temporary-folder.js';
import {
  actionCode,
  approxCalls,
  type PythonCheck,
  type Raises,
  readCheck,
  readRaises,
  withoutApprox,
} from './checks.js';
import { isCloseSupport } from './close.js';
import { isPrimitive, isSingleton, readString } from './literals.js';
import { isMockCheck, readMockCheck, readPatch } from './mock-checks.js';
import { calledPath, findVariables, importPath, readNames, resolvePath, substitute } from './scope.js';
import { isFunction } from './test-function.js';
import type { Node } from './tree.js';
import {
  asExpression,
  bare,
  isAsync,
  isDocstring,
  listBodyStatements,
  listDecorators,
  listParameters,
  listWithItems,
  parse,
  parseExpression,
  readDefinedName,
  splitArguments,
  syntaxError,
} from './tree.js';
import { oneLine, operand } from './write-code.js';

/** Django's, which only its runner makes. */
const usesDatabase = /\b[A-Z]\w*\.objects\.|\.refresh_from_db\(|\b(APIClient|RequestFactory)\(/;
const holdsFactories = /(^|\.)factor(y|ies)\b/;
/** A worker has the real mocks, but knows a patch only as a `with` block that ends the test. */
const framework = /^(self|pytest|unittest(?!\.mock(\.(\w*Mock|call|ANY)\b|$)))(\.|$)/;

const caseSyntax: CaseSyntax = {
  names: readNames,
  substitute,
  hasCall: (code) => parse(code).descendants('call').length > 0,
  statement: (expression) => expression,
};

export function toCases(test: TestCode): Case[] | undefined {
  const definition = parse(test.code).children.findLast(isFunction);
  if (!definition || syntaxError(test.code) || !test.support.every(isCloseSupport)) return undefined;
  if (usesDatabase.test(test.code) || test.imports.some(({ module }) => holdsFactories.test(module)))
    return undefined;
  const fixtures = listParameters(definition).filter(({ text }) => text !== 'self');
  if (listDecorators(definition).length > 0 || fixtures.some(({ text }) => text !== temporaryFolder.name))
    return undefined;
  const { forUnittest, create } = temporaryFolder;
  const body = listBodyStatements(definition);
  const opening = forUnittest.every((code, at) => body[at]?.text === code) ? forUnittest.length : 0;
  const inFolder = fixtures.length + opening > 0;
  const lines = readLines(listStatements(body.slice(opening), test.imports), test);
  const imports = [...test.imports];
  if (inFolder) {
    lines.unshift({ code: create });
    imports.push(...temporaryFolder.imports);
  }
  const ownImports = imports.filter((imported) => !framework.test(importPath(imported)));
  return buildCases(lines, ownImports, caseSyntax);
}

/** Looks through the coroutine in which a test that awaits runs. */
function listStatements(body: Node[], imports: Import[]): Node[] {
  const statements = body.filter((statement) => !isDocstring(statement));
  const [inner, run, ...others] = statements;
  const started = inner && isAsync(inner) && others.length === 0 && readCoroutine(asExpression(run), imports);
  if (!started || started.text !== `${readDefinedName(inner)}()`) return statements;
  return listStatements(listBodyStatements(inner), imports);
}

function readCoroutine(node: Node | undefined, imports: Import[]): Node | undefined {
  if (!node?.is('call') || calledPath(node, imports) !== 'asyncio.run') return undefined;
  return splitArguments(node).positional[0];
}

function expressionCode(node: Node, imports: Import[]): string {
  const coroutine = readCoroutine(bare(node), imports);
  return coroutine ? `await ${operand(oneLine(coroutine), true)}` : oneLine(bare(node));
}

function readLines(statements: Node[], test: TestCode): CaseLine[] {
  const last = statements.at(-1);
  const patch = last && readPatch(last, test.imports);
  if (!patch) return statements.map((statement) => readLine(statement, test));
  const before = statements.slice(0, -1).map((statement) => readLine(statement, test));
  return [...before, { code: patch }, ...readLines(listBodyStatements(last), test)];
}

function readLine(statement: Node, { imports, support }: TestCode): CaseLine {
  if (isMockCheck(statement)) return usesFramework(statement, imports) ? undefined : readMockCheck(statement);
  const raises = readRaises(statement, imports);
  const check = readCheck(statement, imports, support.length > 0);
  if (raises || check) {
    const line = raises ? readError(statement, raises, imports) : check && readValue(check, imports);
    const values = line && [line.expression, line.expected.kind === 'raises' ? '' : line.expected.value];
    return values?.some((code) => usesFramework(parse(code), imports)) ? undefined : line;
  }
  const steers = statement.is('if_statement', 'try_statement', 'return_statement', 'raise_statement');
  if (steers || statement.descendants('assert_statement').length > 0 || usesFramework(statement, imports))
    return undefined;
  const code = oneLine(statement);
  const assignment = asExpression(statement);
  if (!assignment?.is('assignment')) return { code };
  const name = assignment.field('left');
  const value = assignment.field('right');
  if (!name?.is('identifier') || !value || value.is('assignment', 'expression_list')) return { code };
  return { code, variable: { name: name.text, value: expressionCode(value, imports) } };
}

function usesFramework(node: Node, imports: Import[]): boolean {
  return findVariables(node).some((name) => {
    const path = resolvePath(name, imports) ?? '';
    const isMockModule = path === 'unittest.mock' && name.parent?.is('attribute');
    return framework.test(isMockModule ? `${path}.${name.parent?.field('attribute')?.text}` : path);
  });
}

function readValue({ actual, operator, expected }: PythonCheck, imports: Import[]): CheckLine | undefined {
  const [other] = expected;
  if (operator === 'assertIsNone') return expectValue(actual, 'None', imports);
  if (operator === 'true') return readCondition(actual, imports);
  if (operator === 'false') return actual.is('tuple') ? undefined : expectValue(actual, 'False', imports);
  const comparable =
    operator === '==' || operator === 'close' || (operator === 'is' && other && isSingleton(other));
  return other && comparable ? compare(actual, other, operator === 'close', imports) : undefined;
}

function readCondition(condition: Node, imports: Import[]): CheckLine | undefined {
  const [first, second] = splitArguments(condition).positional;
  const called = condition.is('call') ? calledPath(condition, imports) : '';
  if (called === 'math.isnan' && first) return expectValue(first, 'float("nan")', imports);
  if (called === 'math.isclose' && first && second) return compare(first, second, true, imports);
  const [left, right, ...more] = condition.children;
  const isEquality =
    condition.is('comparison_operator') && more.length === 0 && condition.all[1]?.text === '==';
  if (isEquality && left && right) return compare(bare(left), bare(right), false, imports);
  return condition.is('tuple') ? undefined : expectValue(condition, 'True', imports);
}

function expectValue(node: Node, value: string, imports: Import[]): CheckLine {
  return { expression: expressionCode(node, imports), expected: { kind: 'equals', value } };
}

function compare(left: Node, right: Node, close: boolean, imports: Import[]): CheckLine | undefined {
  const isValue = (node: Node) => isPrimitive(node) || approxCalls(node, imports).length > 0;
  const [actual, expected] = isValue(left) && !isValue(right) ? [right, left] : [left, right];
  const rounded = approxCalls(expected, imports);
  const value = parseExpression(withoutApprox(expected, rounded));
  const kind = close || rounded.length > 0 ? 'close' : 'equals';
  return value && { expression: expressionCode(actual, imports), expected: { kind, value: oneLine(value) } };
}

/** A pattern that is more than plain text says more than a case can hold, so it makes the test no case. */
function readError(statement: Node, raises: Raises, imports: Import[]): CheckLine | undefined {
  const [only, ...others] = listBodyStatements(statement);
  const message = readPlainPattern(readString(raises.pattern) ?? '');
  if (!raises.error || (raises.pattern && !message) || raises.alias) return undefined;
  if (others.length > 0 || listWithItems(statement).length > 1) return undefined;
  const written = only ? asExpression(only) : parseExpression(actionCode(raises.action) ?? '');
  const action = written?.is('assignment') ? written.field('right') : written;
  if (!action) return undefined;
  const error = oneLine(raises.error);
  return {
    expression: expressionCode(action, imports),
    expected: { kind: 'raises', ...(error !== 'Exception' && { error }), ...(message && { message }) },
  };
}
