import { ts } from 'ts-morph';
import { type CheckStep, operation, type Term } from '../../../common/tests/assertions/steps.js';
import { type Check, comparesValues, expectsError, impliedValue } from '../checks.js';
import { bare, numberOf } from '../tree.js';
import { closeTo, type Reader, termOf, wordOf } from './terms.js';

export function checkStep(check: Check, fate: 'awaited' | 'returned' | 'dropped', reader: Reader): CheckStep {
  const written = termOf(check.actual, reader);
  const actual = check.settles ? operation('await', written) : written;
  const lost = check.matcher === '' || comparesFreshObject(check) || (check.settles && fate === 'dropped');
  const counts = lost ? 'never' : check.settles && fate === 'returned' ? 'returned' : undefined;
  return { kind: 'check', actual, negated: check.negated, counts, ...meaningOf(check, reader) };
}

function meaningOf(check: Check, reader: Reader): Pick<CheckStep, 'matcher' | 'expected' | 'negated'> {
  const { matcher, args, negated, settles } = check;
  const expected = args.map((arg) => termOf(arg, reader));
  const [value] = expected;
  const implied = wordOf(impliedValue(check) ?? '');
  const close = (term: Term) => ({ matcher: 'equals', expected: [term] });
  if (expectsError(check) || matcher === 'toThrow') return { matcher: 'raises', expected };
  if (settles === 'rejects') return { matcher: `rejects ${matcher}`, expected };
  if (implied) return { matcher: 'equals', expected: [implied] };
  if (comparesValues(check)) return { matcher: 'equals', expected: expected.slice(0, 1) };
  if (matcher === 'toBeTruthy') return { matcher: 'truthy', expected: [] };
  if (matcher === 'toBeFalsy') return { matcher: 'truthy', expected: [], negated: !negated };
  if (value && matcher === 'toBeCloseTo') return close(closeTo(value, args[1]));
  if (value && matcher === 'assertClose') return close({ kind: 'near', value });
  if (value && matcher === 'toBeWithin')
    return close({ kind: 'near', value, absolute: numberOf(args[1]) ?? Infinity });
  return { matcher, expected };
}

/** Nothing is identical with an object that is made on the spot. */
function comparesFreshObject({ matcher, negated, args: [expected] }: Check): boolean {
  const value = expected && bare(expected);
  return (
    negated &&
    matcher === 'toBe' &&
    !!value &&
    (ts.isArrayLiteralExpression(value) || ts.isObjectLiteralExpression(value) || ts.isNewExpression(value))
  );
}
