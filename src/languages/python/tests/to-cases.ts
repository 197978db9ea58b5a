// Reads the cases of a plain Python test, so that a worker can run them.
import type { Case, Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import { buildCases, type CaseLine, type CheckLine } from '../../common/tests/module/cases.js';
import { applySplices } from '../../common/tests/splice.js';
import { temporaryFolder } from '../temporary-folder.js';
import { actionCode, approxCalls, type Check, type Raises, readCheck, readRaises } from './checks.js';
import { isCloseSupport } from './close.js';
import { oneLine } from './layout.js';
import { isPrimitive, isSingleton } from './literals.js';
import type { Node } from './node.js';
import { parse, syntaxError } from './parse.js';
import { calledPath, importPath, pathOf } from './paths.js';
import { namesOf, substitute, variablesIn } from './scope.js';
import { isFunction } from './test-function.js';
import {
  argumentsOf,
  bare,
  bodyOf,
  decoratorsOf,
  expressionOf,
  isAsync,
  isDocstring,
  itemsOf,
  nameOf,
  parametersOf,
  parseExpression,
} from './tree.js';
import { operand, replacing } from './write-code.js';

const framework = /^(self|pytest|unittest)(\.|$)/;

export function toCases(test: TestCode): Case[] | undefined {
  const definition = parse(test.code).children.findLast(isFunction);
  if (!definition || syntaxError(test.code) || !test.support.every(isCloseSupport)) return undefined;
  const fixtures = parametersOf(definition).filter(({ text }) => text !== 'self');
  if (decoratorsOf(definition).length > 0 || fixtures.some(({ text }) => text !== temporaryFolder.name))
    return undefined;
  const { forUnittest, create } = temporaryFolder;
  const body = bodyOf(definition);
  const opening = forUnittest.every((code, at) => body[at]?.text === code) ? forUnittest.length : 0;
  const inFolder = fixtures.length + opening > 0;
  const lines = [
    ...(inFolder ? [{ code: create }] : []),
    ...statementsOf(body.slice(opening), test.imports).map((statement) => readLine(statement, test)),
  ];
  const imports = [...test.imports, ...(inFolder ? temporaryFolder.imports : [])];
  return buildCases(
    lines,
    imports.filter((imported) => !framework.test(importPath(imported))),
    {
      names: namesOf,
      substitute,
      hasCall: (code) => parse(code).descendants('call').length > 0,
      statement: (expression) => expression,
    },
  );
}

/** Looks through the coroutine in which a test that awaits runs. */
function statementsOf(body: Node[], imports: Import[]): Node[] {
  const statements = body.filter((statement) => !isDocstring(statement));
  const [inner, run, ...others] = statements;
  const started = inner && isAsync(inner) && others.length === 0 && coroutineOf(expressionOf(run), imports);
  return started && started.text === `${nameOf(inner)}()` ? statementsOf(bodyOf(inner), imports) : statements;
}

function coroutineOf(node: Node | undefined, imports: Import[]): Node | undefined {
  return node?.is('call') && calledPath(node, imports) === 'asyncio.run'
    ? argumentsOf(node).positional[0]
    : undefined;
}

function expressionCode(node: Node, imports: Import[]): string {
  const coroutine = coroutineOf(bare(node), imports);
  return coroutine ? `await ${operand(oneLine(coroutine), true)}` : oneLine(bare(node));
}

function readLine(statement: Node, { imports, support }: TestCode): CaseLine {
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
  const assignment = expressionOf(statement);
  const [name, value] = assignment?.is('assignment')
    ? [assignment.field('left'), assignment.field('right')]
    : [];
  const simple = name?.is('identifier') && value && !value.is('assignment', 'expression_list');
  return {
    code: oneLine(statement),
    variable: name && simple ? { name: name.text, value: expressionCode(value, imports) } : undefined,
  };
}

function usesFramework(node: Node, imports: Import[]): boolean {
  return variablesIn(node).some((name) => framework.test(pathOf(name, imports) ?? ''));
}

function readValue({ actual, operator, expected: [other] }: Check, imports: Import[]): CheckLine | undefined {
  const equals = (node: Node, value: string): CheckLine => ({
    expression: expressionCode(node, imports),
    expected: { kind: 'equals', value },
  });
  if (operator === 'assertIsNone') return equals(actual, 'None');
  if (operator === 'true' || operator === 'false') {
    const [first, second] = argumentsOf(actual).positional;
    const called = operator === 'true' && actual.is('call') ? calledPath(actual, imports) : '';
    if (called === 'math.isnan' && first) return equals(first, 'float("nan")');
    if (called === 'math.isclose' && first && second) return compare(first, second, true, imports);
    const [left, right, ...more] = actual.is('comparison_operator') ? actual.children : [];
    const plain = left && right && more.length === 0 && operator === 'true' && actual.all[1]?.text === '==';
    if (plain) return compare(bare(left), bare(right), false, imports);
    return actual.is('tuple') ? undefined : equals(actual, operator === 'true' ? 'True' : 'False');
  }
  const comparable =
    operator === '==' || operator === 'close' || (operator === 'is' && other && isSingleton(other));
  return other && comparable ? compare(actual, other, operator === 'close', imports) : undefined;
}

function compare(left: Node, right: Node, close: boolean, imports: Import[]): CheckLine | undefined {
  const isValue = (node: Node) => isPrimitive(node) || approxCalls(node, imports).length > 0;
  const [actual, expected] = isValue(left) && !isValue(right) ? [right, left] : [left, right];
  const rounded = approxCalls(expected, imports);
  const splices = rounded.map((call) => replacing(call, argumentsOf(call).positional[0]?.text ?? ''));
  const value = parseExpression(applySplices(expected.source, splices, expected));
  const kind = close || rounded.length > 0 ? 'close' : 'equals';
  return value && { expression: expressionCode(actual, imports), expected: { kind, value: oneLine(value) } };
}

/** A pattern for the message says more than a case can hold, so it makes the test no case. */
function readError(statement: Node, raises: Raises, imports: Import[]): CheckLine | undefined {
  const [only, ...others] = bodyOf(statement);
  if (!raises.error || raises.pattern || raises.alias || others.length > 0 || itemsOf(statement).length > 1)
    return undefined;
  const written = only ? expressionOf(only) : parseExpression(actionCode(raises.action) ?? '');
  const action = written?.is('assignment') ? written.field('right') : written;
  const error = oneLine(raises.error);
  return (
    action && {
      expression: expressionCode(action, imports),
      expected: { kind: 'raises', ...(error !== 'Exception' && { error }) },
    }
  );
}
