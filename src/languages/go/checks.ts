import type { Check } from '../common/tests/form.js';
import { tokensOf } from '../common/tree.js';
import type { Syntax } from '../syntax.js';

const failing = /^\w+\.(Errorf?|Fatalf?|Fail(Now)?)$/;
const equality = /^(reflect\.DeepEqual|\w+\.Equal)$/;

export function checkIn(node: Syntax): Check | undefined {
  if (node.type === 'call_expression') return testifyCheck(node);
  const [condition, block] = [node.get('condition'), node.get('consequence')];
  if (node.type !== 'if_statement' || !condition || !block) return undefined;
  const statements = block.named.flatMap((child) => (child.type === 'statement_list' ? child.named : child));
  const fails = statements.some(
    ({ type, named: [call] }) => type === 'expression_statement' && failing.test(calleeOf(call)),
  );
  return fails ? oppositeOf(condition) : undefined;
}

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
