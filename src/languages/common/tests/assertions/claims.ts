import type { Assertion } from '../../../../contracts/test-syntax.js';
import { joined, near, type Value } from './values.js';

export interface Claim {
  actual: Value;
  matcher: string;
  expected: Value[];
  negated: boolean;
}

/** The claim in its plainest words. `effective` here says only that it could fail if it ran. */
export function assertionsOf(claim: Claim): Assertion[] {
  return simplify(claim).map((one) => {
    const close = one.matcher === 'equals' && one.expected.some((value) => value.tolerance);
    return {
      actual: one.actual.text,
      matcher: (one.negated ? 'not ' : '') + (close ? 'close' : one.matcher),
      expected: joined(one.expected),
      effective: !vacuous.some((rule) => rule(one)),
    };
  });
}

const comparisons = new Map(
  Object.entries({
    '==': 'equals',
    is: 'equals',
    '!=': 'not equals',
    'is not': 'not equals',
    in: 'in',
    'not in': 'not in',
    '<': '<',
    '<=': '<=',
    '>': '>',
    '>=': '>=',
  }),
);

function simplify(claim: Claim): Claim[] {
  const { actual, matcher, negated } = claim;
  const [expected] = claim.expected;
  const { operator = '', operands: [left, right] = [] } = actual;
  if (matcher === 'equals' && expected) {
    if ((actual.constant || actual.tolerance) && !expected.constant && !expected.tolerance) {
      return simplify({ ...claim, actual: expected, expected: [actual] });
    }
    const isCondition = comparisons.has(operator) || ['not', 'or'].includes(operator);
    if (typeof expected.primitive !== 'boolean' || !isCondition) return [claim];
    return simplify({ actual, matcher: 'truthy', expected: [], negated: negated === expected.primitive });
  }
  if (/^(<=?|toBeLessThan(OrEqual)?)$/.test(matcher) && expected)
    return [asDistance(claim, expected) ?? claim];
  if (matcher !== 'truthy' || !left) return [claim];
  if (operator === 'not') return simplify({ ...claim, actual: left, negated: !negated });
  if (!right) return [claim];
  if (operator === (negated ? 'or' : 'and'))
    return [left, right].flatMap((side) => simplify({ ...claim, actual: side }));
  if (operator === 'call' && left.text === 'isinstance') {
    return [{ actual: right, matcher: 'isinstance', expected: actual.operands?.slice(2) ?? [], negated }];
  }
  const word = comparisons.get(operator);
  if (!word) return [claim];
  const denies = word.startsWith('not ');
  return simplify({
    actual: left,
    matcher: denies ? word.slice(4) : word,
    expected: [right],
    negated: negated !== denies,
  });
}

/** `abs(a - b) < 0.001` */
function asDistance({ actual, negated }: Claim, limit: Value): Claim | undefined {
  const [callee, difference] = actual.operator === 'call' ? (actual.operands ?? []) : [];
  const [a, b] =
    /(^|\.)f?abs$/.test(callee?.text ?? '') && difference?.operator === '-'
      ? (difference.operands ?? [])
      : [];
  if (!a || !b) return undefined;
  const [found, wanted] = a.constant ? [b, a] : [a, b];
  const tolerance = typeof limit.primitive === 'number' ? limit.primitive : Number.POSITIVE_INFINITY;
  return { actual: found, matcher: 'equals', expected: [near(wanted, tolerance)], negated };
}

const matchesAll =
  /^(expect\.anything\(\)|expect\.any\(Object\)|expect\.\w+(Containing|Matching)\((\[\]|\{\}|"")\)|unittest\.mock\.ANY)$/;

const vacuous: ((claim: Claim) => boolean)[] = [
  function constant({ actual, expected }) {
    return [actual, ...expected].every((value) => value.constant);
  },
  function alwaysTruthy({ actual, matcher, expected, negated }) {
    const exists =
      matcher === 'toBeDefined' || (negated && matcher === 'equals' && expected[0]?.primitive === null);
    return (matcher === 'truthy' && actual.truthy !== undefined) || (exists && actual.truthy === true);
  },
  function selfComparing({ actual, expected, negated }) {
    const last = actual.calls.at(-1);
    const derived = (value: Value) =>
      last !== undefined && (value.calls.includes(last) || value.text.includes(actual.text));
    return expected.some((value) => value.text === actual.text || (!negated && derived(value)));
  },
  /** `result === 3 ? result : 3` and its kin put the expected value on both sides. */
  function fallsBackToExpected({ actual, matcher, expected: [expected] }) {
    const arms =
      actual.operator === 'if'
        ? actual.operands?.slice(1)
        : actual.operator === 'and'
          ? actual.operands?.slice(1)
          : [];
    return matcher === 'equals' && !!arms?.some((arm) => arm.text === expected?.text);
  },
  function tolerant({ actual, expected, negated }) {
    return (
      !negated &&
      [actual, ...expected].some((value) => value.tolerance === 'huge' || matchesAll.test(value.text))
    );
  },
  function asksForNothing({ actual, matcher, expected: [expected], negated }) {
    if (negated || !expected) return false;
    if (matcher === 'in') return actual.primitive === '';
    if (/^(toContain|toMatch|toMatchObject|assertRegex)$/.test(matcher))
      return /^(""|\{\}|["/]\^?(\.\*|\(\?:\))?["/][a-z]*)$/.test(expected.text);
    return /instance/i.test(matcher) && /(^|[ (])[oO]bject($|[,)])/.test(expected.text);
  },
  function unbounded({ actual, matcher, expected: [expected], negated }) {
    if (negated || !expected || !/^([<>]=?|toBe(Greater|Less)Than(OrEqual)?)$/.test(matcher)) return false;
    if (/Infinity|MAX_(VALUE|SAFE_INTEGER)|math\.inf|"-?inf"/.test(expected.text)) return true;
    const counts =
      /\.(length|size)$/.test(actual.text) || /^(len|abs|Math\.abs)$/.test(actual.operands?.[0]?.text ?? '');
    const bound = expected.primitive;
    return (
      counts &&
      /^>|Greater/.test(matcher) &&
      typeof bound === 'number' &&
      (bound < 0 || (bound === 0 && /=|Equal/.test(matcher)))
    );
  },
];
