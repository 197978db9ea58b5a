// Writes an assertion that holds but for the rounding of floating-point numbers.
import { ts } from 'ts-morph';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { applySplices } from '../../common/tests/splice.js';
import { absoluteTolerance, countSafePlaces, relativeTolerance } from '../../common/tests/tolerance.js';
import { parseExpression } from '../syntax.js';
import { bare, descendants, readNumber, toRange } from '../tree.js';
import { fingerprint } from './fingerprint.js';
import { isTypeScript, usesAssert } from './framework.js';
import { replacing } from './write-code.js';

/** The assertion that `actual` is `value` but for rounding, with the support that it needs. */
export function writeClose(
  actual: string,
  value: string,
  dialect: Dialect,
): Pick<TestCode, 'code' | 'support'> {
  const node = usesAssert(dialect) ? undefined : parseExpression(value);
  const number = readNumber(node);
  if (number !== undefined && Number.isFinite(number)) {
    return { code: `expect(${actual}).toBeCloseTo(${value}, ${countSafePlaces(number)});`, support: [] };
  }
  const leaves = node && number === undefined ? findNumbers(node) : undefined;
  if (!node || !leaves)
    return { code: `assertClose(${actual}, ${value});`, support: [closeSupport(dialect)] };
  const splices = leaves.map((leaf) =>
    replacing(leaf, `expect.closeTo(${leaf.getText()}, ${countSafePlaces(readNumber(leaf) ?? 0)})`),
  );
  const expected = applySplices(node.getSourceFile().text, splices, toRange(node));
  return { code: `expect(${actual}).toEqual(${expected});`, support: [] };
}

const exactValue = /^(true$|false$|null$|undefined$|NaN$|-?Infinity$|new Date\()/;

/** The numbers that a matcher can stand in for; nothing if the value may hold others. */
function findNumbers(expression: ts.Expression): ts.Expression[] | undefined {
  const node = bare(expression);
  const number = readNumber(node);
  if (number !== undefined) return Number.isFinite(number) ? [node] : [];
  if (!ts.isArrayLiteralExpression(node) && !ts.isObjectLiteralExpression(node)) {
    return ts.isLiteralExpression(node) || exactValue.test(node.getText()) ? [] : undefined;
  }
  const found = ts.isArrayLiteralExpression(node)
    ? node.elements.map(findNumbers)
    : node.properties.map((one) => (ts.isPropertyAssignment(one) ? findNumbers(one.initializer) : undefined));
  return found.every((one) => one !== undefined) ? found.flat() : undefined;
}

/** The numbers that `expect.closeTo` wraps, each with its call. */
export function closeToCalls(node: ts.Node): ts.CallExpression[] {
  return descendants(node)
    .filter(ts.isCallExpression)
    .filter((call) => /^expect\d*\.closeTo$/.test(call.expression.getText()) && call.arguments.length > 0);
}

/** For values that the framework cannot compare approximately. */
function closeSupport(dialect: Dialect): string {
  const type = isTypeScript(dialect) ? ': any' : '';
  const equal = (actual: string, expected: string) =>
    usesAssert(dialect)
      ? `assert.deepEqual(${actual}, ${expected});`
      : `expect(${actual}).toEqual(${expected});`;
  // `deno fmt` would add the braces, and the function would no longer be known for Ghost's.
  const body = (code: string) => (dialect.framework === 'deno' ? `{\n      ${code}\n    }` : code);
  return `function assertClose(actual${type}, expected${type}) {
  if (Number.isFinite(actual) && Number.isFinite(expected)) {
    const tolerance = Math.max(${absoluteTolerance}, ${relativeTolerance.toExponential()} * Math.abs(expected));
    if (Math.abs(actual - expected) > tolerance) ${body(equal('actual', 'expected'))}
  } else if (expected instanceof Map || expected instanceof Set) {
    ${equal('actual?.constructor', 'expected.constructor')}
    assertClose([...actual], [...expected]);
  } else if (actual && typeof expected === 'object' && Object.keys(expected ?? {}).length > 0) {
    ${equal('Array.isArray(actual)', 'Array.isArray(expected)')}
    ${equal('Object.keys(actual).sort()', 'Object.keys(expected).sort()')}
    for (const key of Object.keys(expected)) ${body('assertClose(actual[key], expected[key]);')}
  } else {
    ${equal('actual', 'expected')}
  }
}`;
}

/** By its code and not by its name, so that a lookalike cannot pass for an assertion. */
export function isCloseSupport(code: string, dialect: Dialect): boolean {
  return code.startsWith('function assertClose(') && fingerprint(code) === fingerprint(closeSupport(dialect));
}
