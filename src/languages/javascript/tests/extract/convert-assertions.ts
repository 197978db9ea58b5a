// Rewrites assertions between `expect` and `assert`, for the framework that the project has.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import { insertion, rewrite } from '../../../common/tests/splice.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { parse } from '../../syntax.js';
import { descendants, readNumber } from '../../tree.js';
import { expectsError, impliedValue, type JavaScriptCheck, readCheck } from '../checks.js';
import { lookUp, usesAssert } from '../framework.js';
import { withBody } from '../test-call.js';
import { operand, replacing } from '../write-code.js';

export function convertAssertions(code: string, imports: Import[], dialect: Dialect): string {
  return rewrite(code, (text) =>
    descendants(parse(text)).flatMap((node) => {
      const whole =
        ts.isCallExpression(node) ||
        (ts.isPropertyAccessExpression(node) && ts.isExpressionStatement(node.parent));
      const check = whole ? readCheck(node, imports) : undefined;
      const written = check?.matcher && (usesAssert(dialect) ? asAssert(check) : asExpect(check));
      // `await expect(x).resolves` has become `assert.equal(await x, …)`.
      const awaitsInside =
        check?.settles === 'resolves' && ts.isAwaitExpression(node.parent) && written?.includes('(await ');
      return written ? [replacing(awaitsInside ? node.parent : node, written)] : [];
    }),
  );
}

/** Awaits each `expect(x).resolves` and its kin, which would otherwise be lost. */
export function awaitSettling(test: TestCode): TestCode {
  const isLost = (statement: ts.Statement) =>
    ts.isExpressionStatement(statement) && readCheck(statement.expression, test.imports)?.settles;
  const findLost = (body: string) => parse(body).statements.filter(isLost);
  const findSplices = (body: string) => findLost(body).map((one) => insertion(one.getStart(), 'await '));
  return withBody(test, (body) => rewrite(body, findSplices));
}

function asExpect(check: JavaScriptCheck): string | undefined {
  const { style, matcher, args, negated, settles } = check;
  const jasmine = matcher === 'toBeTrue' || matcher === 'toBeFalse';
  // `assert.throws` takes more kinds of pattern than `toThrow`, and works under any framework.
  const differs =
    style === 'assert' && matcher === 'toThrow' && (negated || args.some((arg) => !ts.isIdentifier(arg)));
  if ((style === 'expect' && !jasmine) || differs || !matcher.startsWith('to')) return undefined;
  const texts = args.map((arg) => arg.getText());
  const [first, second] = texts;
  const actual = check.actual.getText();
  if (matcher === 'toBeWithin')
    return `expect(Math.abs(${operand(actual)} - ${operand(first ?? '')}))${negated ? '.not' : ''}.toBeLessThanOrEqual(${second})`;
  const call = jasmine ? `toBe(${impliedValue(check)})` : `${matcher}(${texts.join(', ')})`;
  return [`expect(${actual})`, settles, negated && 'not', call].filter(Boolean).join('.');
}

/** The method of `assert` for each matcher, and for its negation. */
const pairs: Record<string, [string, string]> = {
  toBe: ['equal', 'notEqual'],
  toEqual: ['deepEqual', 'notDeepEqual'],
  toStrictEqual: ['deepEqual', 'notDeepEqual'],
};

/** Each gives the two sides of an equality. */
const equalities: Record<string, (actual: string, first: string) => string> = {
  toHaveLength: (actual, length) => `${actual}.length, ${length}`,
  toBeTypeOf: (actual, type) => `typeof ${actual}, ${type}`,
  toHaveBeenCalledTimes: (actual, count) => `${actual}.mock.callCount(), ${count}`,
  toHaveBeenCalledOnce: (actual) => `${actual}.mock.callCount(), 1`,
};

const conditions: Record<string, (actual: string, first: string, check: JavaScriptCheck) => string> = {
  toBeTruthy: (actual) => actual,
  toBeFalsy: (actual) => `!${actual}`,
  toBeDefined: (actual) => `${actual} !== undefined`,
  toBeGreaterThan: (actual, limit) => `${actual} > ${limit}`,
  toBeGreaterThanOrEqual: (actual, limit) => `${actual} >= ${limit}`,
  toBeLessThan: (actual, limit) => `${actual} < ${limit}`,
  toBeLessThanOrEqual: (actual, limit) => `${actual} <= ${limit}`,
  toBeInstanceOf: (actual, type) => `${actual} instanceof ${type}`,
  toContain: (actual, item) => `${actual}.includes(${item})`,
  toContainEqual: (actual, item) => `${actual}.some((item) => isDeepStrictEqual(item, ${item}))`,
  toMatchObject: (actual, part) =>
    `Object.entries(${part}).every(([key, value]) => isDeepStrictEqual(${actual}[key], value))`,
  toHaveProperty: (actual, key, { args: [, value] }) =>
    value ? `isDeepStrictEqual(${actual}[${key}], ${value.getText()})` : `${key} in ${actual}`,
  toBeCloseTo: (actual, value, { args }) =>
    `Math.abs(${actual} - ${value}) < ${Number(toleranceOfPlaces(readNumber(args[1]) ?? 2).toPrecision(1))}`,
  toBeWithin: (actual, value, { args }) => `Math.abs(${actual} - ${value}) <= ${args[1]?.getText()}`,
  toHaveBeenCalled: (actual) => `${actual}.mock.callCount() > 0`,
  toHaveBeenCalledWith: (actual, _, { args }) =>
    `${actual}.mock.calls.some((call) => isDeepStrictEqual(call.arguments, [${args.map((arg) => arg.getText()).join(', ')}]))`,
};

function asAssert(check: JavaScriptCheck): string | undefined {
  const { style, matcher, negated, settles, args } = check;
  if (style === 'assert') return undefined;
  const written = check.actual.getText();
  const [argument] = args;
  if (matcher === 'toThrow' || expectsError(check)) {
    const method = (settles ? ['rejects', 'doesNotReject'] : ['throws', 'doesNotThrow'])[Number(negated)];
    return `assert.${method}(${written}${argument ? `, ${errorPattern(argument)}` : ''})`;
  }
  if (settles === 'rejects')
    return argument && matcher !== 'toBe' ? `assert.rejects(${written}, ${argument.getText()})` : undefined;
  const actual = settles ? `await ${operand(written)}` : written;
  const first = argument?.getText() ?? '';
  const implied = impliedValue(check);
  const pair = lookUp(pairs, implied ? 'toBe' : matcher);
  if (pair) return `assert.${pair[Number(negated)]}(${actual}, ${implied ?? first})`;
  if (matcher === 'toMatch' && argument && !ts.isStringLiteralLike(argument))
    return `assert.${negated ? 'doesNotMatch' : 'match'}(${actual}, ${first})`;
  const sides = lookUp(equalities, matcher)?.(operand(actual), first);
  if (sides) return `assert.${negated ? 'notEqual' : 'equal'}(${sides})`;
  const compares = /Than|Close|Within/.test(matcher) && readNumber(argument) === undefined;
  const write = lookUp(conditions, matcher === 'toMatch' ? 'toContain' : matcher);
  const condition = write?.(operand(actual), compares ? operand(first) : first, check);
  return condition && `assert.ok(${negated ? `!${operand(condition)}` : condition})`;
}

/** `toThrow` looks for a text or a pattern in the message; `assert.throws` would not. */
function errorPattern(argument: ts.Expression): string {
  if (ts.isRegularExpressionLiteral(argument)) return `{ message: ${argument.text} }`;
  if (!ts.isStringLiteralLike(argument)) return argument.getText();
  return `{ message: ${new RegExp(argument.text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))} }`;
}
