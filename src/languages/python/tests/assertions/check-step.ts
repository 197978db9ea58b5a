import {
  type CheckStep,
  literal,
  operation,
  raisesCheck,
  type Step,
  type Term,
} from '../../../common/tests/assertions/steps.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import type { Check, Raises } from '../checks.js';
import { numberOf } from '../literals.js';
import type { Node } from '../node.js';
import { calleeOf } from '../tree.js';
import { type Reader, termOf } from './terms.js';

export function checkStep(check: Check, reader: Reader): CheckStep {
  const { operator } = check;
  const actual = termOf(check.actual, reader);
  const expected = check.expected.map((node) => termOf(node, reader));
  const [value = literal(null, 'None')] = expected;
  const step = { kind: 'check' as const, actual, expected };
  if (operator === 'true' || operator === 'false')
    return { ...step, matcher: 'truthy', negated: operator === 'false' };
  if (operator === 'close')
    return { ...step, matcher: 'equals', expected: [{ kind: 'near', value, absolute: toleranceOf(check) }] };
  if (/^assertIs(Not)?None$/.test(operator))
    return { ...step, matcher: 'equals', expected: [value], negated: operator.includes('Not') };
  if (operator === 'assertIsInstance') return { ...step, matcher: 'isinstance' };
  if (operator.startsWith('assert')) return { ...step, matcher: operator };
  // Nothing is identical with an object that is made on the spot.
  const fresh = operator === 'is not' && check.expected[0]?.is('list', 'dictionary', 'set');
  return {
    kind: 'check',
    actual: operation(operator, actual, value),
    matcher: 'truthy',
    expected: [],
    ...(fresh && { counts: 'never' }),
  };
}

function toleranceOf({ style, expected, named }: Check): number {
  if (style === 'assert') return 0;
  const places = named.get('places') ?? expected[1];
  if (named.has('delta')) return numberOf(named.get('delta')) ?? Infinity;
  // The default of seven places is as good as the usual tolerance, whatever the number.
  return places ? toleranceOfPlaces(numberOf(places) ?? -Infinity) : 0;
}

export function raisesStep(
  { error, pattern, action: [callee, ...args] }: Raises,
  body: Step[],
  reader: Reader,
): CheckStep {
  const inner = (node: Node) => termOf(node, reader);
  const called: Term | undefined = callee && { kind: 'call', callee: inner(callee), args: args.map(inner) };
  const steps: Step[] = called ? [{ kind: 'do', term: called }] : body;
  const expected = [error?.text === 'Exception' ? undefined : error, pattern].filter(
    (node) => node !== undefined,
  );
  return raisesCheck(steps, expected.map(inner));
}

/** Such as `sender.assert_called_once_with(1)`. */
export function mockCheckStep(call: Node, reader: Reader): CheckStep | undefined {
  const [mock, method] = calleeOf(call).is('attribute') ? calleeOf(call).children : [];
  if (!mock || !method || !/^assert_(not_|any_|has_)?(call|await)/.test(method.text)) return undefined;
  const expected = (call.field('arguments')?.children ?? []).map((node) => termOf(node, reader));
  return { kind: 'check', actual: termOf(mock, reader), matcher: method.text, expected };
}
