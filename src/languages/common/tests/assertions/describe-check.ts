// Puts a check into its plainest words, and tells whether it could fail at all.
import type { Assertion } from '../../../../contracts/test-syntax.js';
import { approximate, joinTexts, type StaticValue } from './values.js';

export interface StaticCheck {
  actual: StaticValue;
  matcher: string;
  expected: StaticValue[];
  negated: boolean;
}

/** The check in its plainest words. `effective` here says only that it could fail if it ran. */
export function describeCheck(check: StaticCheck): Assertion[] {
  return simplify(check).map((one) => {
    const close = one.matcher === 'equals' && one.expected.some((value) => value.tolerance);
    return {
      actual: one.actual.text,
      matcher: (one.negated ? 'not ' : '') + (close ? 'close' : one.matcher),
      expected: joinTexts(one.expected),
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

function simplify(check: StaticCheck): StaticCheck[] {
  const { actual, matcher, negated } = check;
  const [expected] = check.expected;
  const { operator = '', operands: [left, right] = [] } = actual;
  if (matcher === 'equals' && expected) {
    if ((actual.constant || actual.tolerance) && !expected.constant && !expected.tolerance) {
      return simplify({ ...check, actual: expected, expected: [actual] });
    }
    const isCondition = comparisons.has(operator) || ['not', 'or'].includes(operator);
    if (typeof expected.primitive !== 'boolean' || !isCondition) return [check];
    return simplify({ actual, matcher: 'truthy', expected: [], negated: negated === expected.primitive });
  }
  if (/^(<=?|toBeLessThan(OrEqual)?)$/.test(matcher) && expected)
    return [asDistance(check, expected) ?? check];
  if (matcher !== 'truthy' || !left) return [check];
  // What is left is `assert <condition>`.
  if (operator === 'not') return simplify({ ...check, actual: left, negated: !negated });
  if (!right) return [check];
  if (operator === (negated ? 'or' : 'and'))
    return [left, right].flatMap((side) => simplify({ ...check, actual: side }));
  if (operator === 'call' && left.text === 'isinstance') {
    return [{ actual: right, matcher: 'isinstance', expected: actual.operands?.slice(2) ?? [], negated }];
  }
  const word = comparisons.get(operator);
  if (!word) return [check];
  const denies = word.startsWith('not ');
  const plain = word.replace(/^not /, '');
  return simplify({ actual: left, matcher: plain, expected: [right], negated: negated !== denies });
}

/** `abs(a - b) < 0.001` */
function asDistance({ actual, negated }: StaticCheck, limit: StaticValue): StaticCheck | undefined {
  const [callee, difference] = actual.operands ?? [];
  const isAbsolute = actual.operator === 'call' && /(^|\.)f?abs$/.test(callee?.text ?? '');
  if (!isAbsolute || difference?.operator !== '-') return undefined;
  const [a, b] = difference.operands ?? [];
  if (!a || !b) return undefined;
  const [found, wanted] = a.constant ? [b, a] : [a, b];
  const tolerance = typeof limit.primitive === 'number' ? limit.primitive : Number.POSITIVE_INFINITY;
  return { actual: found, matcher: 'equals', expected: [approximate(wanted, tolerance)], negated };
}

/** Such as `expect.anything()` or `expect.objectContaining({})`. */
const matchesAll =
  /^(expect\.anything\(\)|expect\.any\(Object\)|expect\.\w+(Containing|Matching)\((\[\]|\{\}|"")\)|unittest\.mock\.ANY)$/;

/** An empty string or object, or a pattern such as `.*`. */
const emptyPattern = /^(""|\{\}|["/]\^?(\.\*|\(\?:\))?["/][a-z]*)$/;

/** The ways in which a check cannot fail. */
const vacuous: ((check: StaticCheck) => boolean)[] = [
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
    const derived = (value: StaticValue) =>
      last !== undefined && (value.calls.includes(last) || value.text.includes(actual.text));
    return expected.some((value) => value.text === actual.text || (!negated && derived(value)));
  },
  /** `result === 3 ? result : 3` and its kin put the expected value on both sides. */
  function fallsBackToExpected({ actual, matcher, expected: [expected] }) {
    if (matcher !== 'equals' || (actual.operator !== 'if' && actual.operator !== 'and')) return false;
    return !!actual.operands?.slice(1).some((arm) => arm.text === expected?.text);
  },
  function tolerant({ actual, expected, negated }) {
    const takesAll = (value: StaticValue) => value.tolerance === 'huge' || matchesAll.test(value.text);
    return !negated && [actual, ...expected].some(takesAll);
  },
  function asksForNothing({ actual, matcher, expected: [expected], negated }) {
    if (negated || !expected) return false;
    if (matcher === 'in') return actual.primitive === '';
    if (/^(toContain|toMatch|toMatchObject|assertRegex)$/.test(matcher))
      return emptyPattern.test(expected.text);
    return /instance/i.test(matcher) && /(^|[ (])[oO]bject($|[,)])/.test(expected.text);
  },
  function unbounded({ actual, matcher, expected: [expected], negated }) {
    if (negated || !expected || !/^([<>]=?|toBe(Greater|Less)Than(OrEqual)?)$/.test(matcher)) return false;
    if (/Infinity|MAX_(VALUE|SAFE_INTEGER)|math\.inf|"-?inf"/.test(expected.text)) return true;
    const counts =
      /\.(length|size)$/.test(actual.text) || /^(len|abs|Math\.abs)$/.test(actual.operands?.[0]?.text ?? '');
    const bound = expected.primitive;
    if (!counts || !/^>|Greater/.test(matcher) || typeof bound !== 'number') return false;
    return bound < 0 || (bound === 0 && /=|Equal/.test(matcher));
  },
];
