// Reads one assertion of a Python test, for pytest or unittest.

import type { Import } from '../../../contracts/cases.js';
import { applySplices } from '../../common/tests/splice.js';
import { calledPath } from './scope.js';
import type { Node } from './tree.js';
import { asExpression, bare, findCallee, listWithItems, splitArguments } from './tree.js';
import { replacing } from './write-code.js';

/** One assertion, whether an `assert` statement or a method of `TestCase`. */
export interface PythonCheck {
  style: 'assert' | 'method';
  actual: Node;
  /** A comparison such as `==` or `not in`, `true`, `false`, `close`, or the name of the method. */
  operator: string;
  expected: Node[];
  named: Map<string, Node>;
  message?: Node;
}

/** An expected exception: a `with` block, or a call that takes the function and its arguments. */
export interface Raises {
  /** The call of `pytest.raises` or `assertRaises`. */
  call: Node;
  style: 'pytest' | 'method';
  error?: Node;
  pattern?: Node;
  alias?: Node;
  /** In the form without `with`: the function, then its arguments. */
  action: Node[];
}

/** The method of `TestCase` for each operator. */
export const assertMethods: Record<string, string> = {
  '==': 'assertEqual',
  '!=': 'assertNotEqual',
  is: 'assertIs',
  'is not': 'assertIsNot',
  in: 'assertIn',
  'not in': 'assertNotIn',
  '>': 'assertGreater',
  '>=': 'assertGreaterEqual',
  '<': 'assertLess',
  '<=': 'assertLessEqual',
  true: 'assertTrue',
  false: 'assertFalse',
};

const operators = new Map(Object.entries(assertMethods).map(([operator, method]) => [method, operator]));
const equalityMethod = /^assert(Equals|(List|Dict|Tuple|Set|MultiLine)Equal)$/;

/** `trustsClose` says that `assert_close` is Ghost's own. */
export function readCheck(statement: Node, imports: Import[], trustsClose = false): PythonCheck | undefined {
  const [condition, message] = statement.is('assert_statement') ? statement.children : [];
  if (condition) return { style: 'assert', ...readCondition(bare(condition)), named: new Map(), message };
  const call = asExpression(statement);
  if (!call?.is('call')) return undefined;
  const { positional, named } = splitArguments(call);
  const [actual = named.get('first'), ...rest] = positional;
  if (!actual) return undefined;
  if (trustsClose && findCallee(call).text === 'assert_close')
    return { style: 'assert', actual, operator: 'close', expected: rest, named };
  const method = /^self\.(assert\w+)$/.exec(calledPath(call, imports))?.[1];
  if (!method || /^assert(Raises|Warns|Logs|NoLogs)/.test(method)) return undefined;
  const count = countExpected(method);
  const second = named.get('second');
  const expected = second ? [second] : rest.slice(0, count);
  return {
    style: 'method',
    actual,
    operator: readMethodOperator(method),
    expected,
    named,
    message: named.get('msg') ?? rest[count],
  };
}

function readMethodOperator(method: string): string {
  if (method === 'assertAlmostEqual') return 'close';
  return equalityMethod.test(method) ? '==' : (operators.get(method) ?? method);
}

/** The arguments between the actual value and the message. */
function countExpected(method: string): number {
  if (/^assert(True|False|IsNone|IsNotNone)$/.test(method)) return 0;
  return method.includes('AlmostEqual') ? 2 : 1;
}

function readCondition(condition: Node): Pick<PythonCheck, 'actual' | 'operator' | 'expected'> {
  const [left, right, ...more] = condition.children;
  if (condition.is('comparison_operator') && left && right && more.length === 0) {
    return { actual: bare(left), operator: readOperator(condition), expected: [bare(right)] };
  }
  if (condition.is('not_operator') && left) return { actual: bare(left), operator: 'false', expected: [] };
  return { actual: condition, operator: 'true', expected: [] };
}

export function readOperator(node: Node): string {
  const signs = node.all.filter((child) => child.is('token'));
  return signs.map((sign) => sign.text.replace(/\s+/g, ' ')).join(' ');
}

export function readRaises(statement: Node, imports: Import[]): Raises | undefined {
  const called = asExpression(statement);
  const items = called ? [{ value: called, alias: undefined }] : listWithItems(statement);
  for (const { value: call, alias } of items) {
    const path = call.is('call') ? calledPath(call, imports) : '';
    if (!/^(pytest\.raises|self\.assertRaises(Regexp?)?)$/.test(path)) continue;
    const { positional, named } = splitArguments(call);
    const hasPattern = path.includes('Regex');
    const error = positional[0] ?? named.get('expected_exception');
    const pattern = hasPattern ? positional[1] : named.get('match');
    const action = called ? (call.field('arguments')?.children ?? []).slice(hasPattern ? 2 : 1) : [];
    return { call, style: path.startsWith('self') ? 'method' : 'pytest', error, pattern, alias, action };
  }
  return undefined;
}

/** The call that `assertRaises(Error, f, 1)` makes. */
export function actionCode([callee, ...args]: Node[]): string | undefined {
  if (callee?.is('lambda') && !callee.field('parameters')) return callee.field('body')?.text;
  return callee && `${callee.text}(${args.map((one) => one.text).join(', ')})`;
}

export function approxCalls(node: Node, imports: Import[]): Node[] {
  return node.descendants('call').filter((call) => calledPath(call, imports) === 'pytest.approx');
}

/** The code of `node`, with the bare value for each of these calls of `pytest.approx`. */
export function withoutApprox(node: Node, calls: Node[]): string {
  const splices = calls.map((call) => replacing(call, splitArguments(call).positional[0]?.text ?? ''));
  return applySplices(node.source, splices, node);
}
