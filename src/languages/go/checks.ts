import type { Check } from '../common/tests/form.js';
import { tokensOf } from '../common/tree.js';
import type { Syntax } from '../syntax.js';

const failing = /^\w+\.(Errorf?|Fatalf?|Fail(Now)?)$/;
const equality = /^(reflect\.DeepEqual|\w+\.Equal)$/;

export function checkIn(node: Syntax): Check | undefined {
  if (node.type === 'call_expression') return testifyCheck(node);
  if (node.type === 'expression_switch_statement') return switchCheck(node);
  const [condition, block] = [node.get('condition'), node.get('consequence')];
  if (node.type !== 'if_statement' || !condition || !block) return undefined;
  if (fails(statementsOf(block))) return oppositeOf(condition);
  const siblings = node.parent?.named ?? [];
  const returns = statementsOf(block).at(-1)?.type === 'return_statement';
  const otherwise = node.get('alternative')
    ? statementsOf(node.get('alternative'))
    : returns
      ? siblings.slice(siblings.indexOf(node) + 1).slice(0, 1)
      : [];
  return fails(otherwise) ? { actual: tokensOf(condition), matcher: 'is true', expected: [] } : undefined;
}

function switchCheck(node: Syntax): Check | undefined {
  const cases = node.named.filter(({ type }) => type.endsWith('_case'));
  if (!cases.some((one) => fails(statementsOf(one)))) return undefined;
  const heads = [node, ...cases].flatMap((one) => one.get('value') ?? []);
  const failing = cases.flatMap((one, at) => (fails(statementsOf(one)) ? at + 1 : []));
  return { actual: heads.flatMap((head) => tokensOf(head)), matcher: `avoids case ${failing}`, expected: [] };
}

const statementsOf = (block: Syntax | undefined): Syntax[] =>
  block?.named.flatMap((child) => (child.type === 'statement_list' ? child.named : child)) ?? [];

const fails = (statements: Syntax[]): boolean =>
  statements.some(
    ({ type, named: [call] }) => type === 'expression_statement' && failing.test(calleeOf(call)),
  );

/** The test fails if `condition` holds. */
function oppositeOf(condition: Syntax): Check {
  const operator = condition.get('operator')?.text;
  const operand = condition.get('operand');
  const isEquality = operator === '!' && operand && equality.test(calleeOf(operand));
  const [left, right] = isEquality ? argumentsOf(operand) : condition.named;
  if (left && right && (isEquality || operator === '!=' || operator === '=='))
    return {
      actual: tokensOf(left),
      matcher: operator === '==' ? 'not equals' : 'equals',
      expected: tokensOf(right),
    };
  return { actual: tokensOf(condition), matcher: 'is false', expected: [] };
}

function testifyCheck(call: Syntax): Check | undefined {
  const matcher = /^(?:assert|require)\.(\w+?)f?$/.exec(calleeOf(call))?.[1];
  const [, first, second] = argumentsOf(call);
  if (!matcher || !first) return undefined;
  const isPair = second && /Equal(Values)?$|^(Exactly|In(Delta|Epsilon))/.test(matcher);
  const [actual, expected] = isPair ? [second, first] : [first, second];
  return {
    actual: tokensOf(actual),
    matcher: matcher === 'Equal' ? 'equals' : matcher,
    expected: expected ? tokensOf(expected) : [],
  };
}

const calleeOf = (call: Syntax | undefined): string => call?.get('function')?.text ?? '';
const argumentsOf = (call: Syntax): Syntax[] => call.get('arguments')?.named ?? [];
