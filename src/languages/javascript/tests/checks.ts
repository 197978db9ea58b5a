// Reads one assertion of a JavaScript test, in any library.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import { bare, isAccess, unbracketed } from '../tree.js';
import { lookUp } from './framework.js';
import { globalName, readAccessedKey } from './paths.js';

/** One assertion, whether written for `expect`, chai or `assert`, in the words of `expect`. */
export interface JavaScriptCheck {
  node: ts.Expression;
  style: 'expect' | 'chai' | 'assert' | 'chai-assert';
  actual: ts.Expression;
  /** Empty when nothing is called, as in `expect(x)` or `expect(x).toBeNull`. */
  matcher: string;
  args: ts.Expression[];
  negated: boolean;
  settles?: 'resolves' | 'rejects';
}

/** Each with the number of its expected values. */
const assertWords: Record<string, string> = {
  '': 'toBeTruthy 0',
  ok: 'toBeTruthy 0',
  equal: 'toBe 1',
  strictEqual: 'toBe 1',
  deepEqual: 'toEqual 1',
  deepStrictEqual: 'toEqual 1',
  notEqual: 'not toBe 1',
  notStrictEqual: 'not toBe 1',
  notDeepEqual: 'not toEqual 1',
  notDeepStrictEqual: 'not toEqual 1',
  partialDeepStrictEqual: 'toMatchObject 1',
  match: 'toMatch 1',
  doesNotMatch: 'not toMatch 1',
  throws: 'toThrow 1',
  doesNotThrow: 'not toThrow 0',
  rejects: 'rejects toThrow 1',
  doesNotReject: 'resolves not toThrow 0',
  ifError: 'toBeFalsy 0',
};

const chaiAssertWords: Record<string, string> = {
  isTrue: 'toBeTrue 0',
  isFalse: 'toBeFalse 0',
  isNull: 'toBeNull 0',
  isUndefined: 'toBeUndefined 0',
  isDefined: 'toBeDefined 0',
  isOk: 'toBeTruthy 0',
  isNaN: 'toBeNaN 0',
  include: 'toContain 1',
  lengthOf: 'toHaveLength 1',
  instanceOf: 'toBeInstanceOf 1',
  closeTo: 'toBeWithin 2',
  approximately: 'toBeWithin 2',
};

const chaiWords: Record<string, string> = {
  equal: 'toBe',
  equals: 'toBe',
  eq: 'toBe',
  eql: 'toEqual',
  true: 'toBeTrue',
  false: 'toBeFalse',
  null: 'toBeNull',
  undefined: 'toBeUndefined',
  NaN: 'toBeNaN',
  ok: 'toBeTruthy',
  throw: 'toThrow',
  throws: 'toThrow',
  include: 'toContain',
  contain: 'toContain',
  match: 'toMatch',
  length: 'toHaveLength',
  lengthOf: 'toHaveLength',
  property: 'toHaveProperty',
  instanceOf: 'toBeInstanceOf',
  instanceof: 'toBeInstanceOf',
  above: 'toBeGreaterThan',
  greaterThan: 'toBeGreaterThan',
  below: 'toBeLessThan',
  lessThan: 'toBeLessThan',
  least: 'toBeGreaterThanOrEqual',
  most: 'toBeLessThanOrEqual',
  closeTo: 'toBeWithin',
};

/** `trustsClose` says that `assertClose` is Ghost's own. */
export function readCheck(
  expression: ts.Expression,
  imports: Import[],
  trustsClose = false,
): JavaScriptCheck | undefined {
  const node = bare(expression);
  if (!ts.isCallExpression(node)) return readExpect(node, imports);
  const [actual, ...args] = node.arguments;
  if (trustsClose && actual && ts.isIdentifier(node.expression) && node.expression.text === 'assertClose') {
    return { node, style: 'assert', actual, matcher: 'assertClose', args, negated: false };
  }
  const [root, method = ''] = globalName(node.expression, imports)?.split('.') ?? [];
  if (root !== 'assert') return readExpect(node, imports);
  const words = (lookUp(assertWords, method) ?? lookUp(chaiAssertWords, method))?.split(' ');
  if (!words || !actual) return undefined;
  const expected = args.slice(0, Number(words.at(-1)));
  const matcher = words.at(-2) ?? '';
  return {
    node,
    style: lookUp(assertWords, method) ? 'assert' : 'chai-assert',
    actual,
    matcher,
    // A string after the function is the assertion's own message.
    args: matcher === 'toThrow' ? expected.filter((one) => !ts.isStringLiteralLike(one)) : expected,
    negated: words.includes('not'),
    settles: readSettles(words),
  };
}

const followsShould = /^(?:be|have|not|deep|equal|eql|throw|match|include|contain)$/;

function readExpect(node: ts.Expression, imports: Import[]): JavaScriptCheck | undefined {
  const words: string[] = [];
  const opens = (call: ts.Node) =>
    ts.isCallExpression(call) && /^expect(\.soft)?$/.test(globalName(call.expression, imports) ?? '');
  const called = ts.isCallExpression(node) && !opens(node) ? node : undefined;
  let root = called ? bare(called.expression) : node;
  let actual: ts.Expression | undefined;
  while (!actual && isAccess(root)) {
    // `x.should.equal(1)` says what `expect(x).to.equal(1)` does.
    const isShould = readAccessedKey(root) === 'should' && followsShould.test(words[0] ?? '');
    words.unshift(isShould ? 'to' : readAccessedKey(root));
    if (isShould) actual = unbracketed(root.expression);
    root = bare(root.expression);
  }
  if (!actual && ts.isCallExpression(root) && opens(root)) actual = root.arguments[0];
  if (!actual) return undefined;
  const last = words.at(-1) ?? '';
  const common = {
    node,
    actual,
    args: [...(called?.arguments ?? [])],
    negated: words.includes('not'),
    settles: readSettles(words),
  };
  if (!words.includes('to')) {
    return { ...common, style: 'expect', matcher: called ? last.replace(/^toThrowError$/, 'toThrow') : '' };
  }
  const isComplete = called || /^(true|false|null|undefined|NaN|ok|empty|exist)$/.test(last);
  const matcher = isComplete ? (lookUp(chaiWords, last) ?? last) : '';
  const isDeep = matcher === 'toBe' && words.includes('deep');
  return { ...common, style: 'chai', matcher: isDeep ? 'toEqual' : matcher };
}

function readSettles(words: string[]): JavaScriptCheck['settles'] {
  return words.find((word) => word === 'resolves' || word === 'rejects');
}

const impliedValues: Record<string, string> = {
  toBeNull: 'null',
  toBeUndefined: 'undefined',
  toBeNaN: 'NaN',
  toBeTrue: 'true',
  toBeFalse: 'false',
};

/** The value that a matcher such as `toBeNull` stands for. */
export function impliedValue({ matcher }: JavaScriptCheck): string | undefined {
  return lookUp(impliedValues, matcher);
}

export function comparesValues({ matcher }: JavaScriptCheck): boolean {
  return ['toBe', 'toEqual', 'toStrictEqual'].includes(matcher);
}

export function expectsError({ matcher, settles, negated }: JavaScriptCheck): boolean {
  if (negated) return false;
  return (
    matcher === 'toThrow' || (settles === 'rejects' && ['toBeDefined', 'toBeInstanceOf'].includes(matcher))
  );
}
