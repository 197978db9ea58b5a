// Finds the checks in a Go test: an `if` or a `switch` that fails it, and testify's calls.

import { listArguments, makeCheck } from '../../common/tests/assertions/make-check.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import type { Syntax } from '../../syntax.js';

const failingCall = /^\w+\.(Errorf?|Fatalf?|Fail(Now)?)$/;
const equality = /^(reflect\.DeepEqual|\w+\.Equal)$/;
const expectedFirst = /Equal(Values)?$|^(Exactly|In(Delta|Epsilon))/;

export function readCheck(node: Syntax): FormCheck | undefined {
  if (node.type === 'call_expression') return readTestify(node);
  if (node.type === 'expression_switch_statement') return readSwitch(node);
  return node.type === 'if_statement' ? readIf(node) : undefined;
}

function readIf(node: Syntax): FormCheck | undefined {
  const condition = node.get('condition');
  if (!condition) return undefined;
  const statements = listStatements(node.get('consequence'));
  if (statements.some(fails)) return negate(condition);
  const alternative = node.get('alternative');
  const returns = !alternative && statements.at(-1)?.type === 'return_statement';
  const next = returns && node.parent?.named.find(({ start }) => start >= node.end);
  const otherwise = next ? [next] : listStatements(alternative);
  return otherwise.some(fails) ? makeCheck(condition, 'is true') : undefined;
}

/** The test fails if `condition` holds. */
function negate(condition: Syntax): FormCheck {
  const operator = condition.get('operator')?.text;
  const operand = condition.get('operand');
  const isEquality = operator === '!' && operand && equality.test(readCallee(operand));
  const [left, right] = isEquality ? listArguments(operand) : condition.named;
  if (left && right && (isEquality || operator === '!=')) return makeCheck(left, 'equals', right);
  if (left && right && operator === '==') return makeCheck(left, 'not equals', right);
  return makeCheck(condition, 'is false');
}

function readSwitch(node: Syntax): FormCheck | undefined {
  const cases = node.named.filter(({ type }) => type.endsWith('_case'));
  const failing = cases.filter((one) => listStatements(one).some(fails));
  if (failing.length === 0) return undefined;
  const heads = [node, ...cases].flatMap((one) => one.get('value') ?? []);
  return makeCheck(heads, `avoids case ${failing.map((one) => cases.indexOf(one) + 1)}`);
}

function readTestify(call: Syntax): FormCheck | undefined {
  const word = /^(?:assert|require)\.(\w+?)f?$/.exec(readCallee(call))?.[1];
  const [, first, second] = listArguments(call);
  if (!word || !first) return undefined;
  const matcher = word === 'Equal' ? 'equals' : word;
  if (second && expectedFirst.test(word)) return makeCheck(second, matcher, first);
  return makeCheck(first, matcher, second);
}

function fails({ type, named: [call] }: Syntax): boolean {
  return type === 'expression_statement' && failingCall.test(readCallee(call));
}

const listStatements = (block: Syntax | undefined): Syntax[] =>
  block?.named.flatMap((child) => (child.type === 'statement_list' ? child.named : child)) ?? [];

const readCallee = (call: Syntax | undefined): string => call?.get('function')?.text ?? '';
