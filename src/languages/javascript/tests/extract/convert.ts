// Rewrites a test's assertions, mocks and fake timers for the framework that the project has.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import { insertion, rewrite, type Splice } from '../../../common/tests/splice.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { parse } from '../../syntax.js';
import { descendants, isAsync, isFunctionValue, readNumber } from '../../tree.js';
import { expectsError, impliedValue, type JavaScriptCheck, readCheck } from '../checks.js';
import { lookUp, usesAssert } from '../framework.js';
import { globalName } from '../paths.js';
import { withBody } from '../test-call.js';
import { leading, operand, replacing } from '../write-code.js';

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

export function convertMocks(code: string, imports: Import[], dialect: Dialect): string {
  const { framework } = dialect;
  const api = framework === 'jest' || framework === 'bun' ? 'jest' : 'vi';
  const convert = (call: ts.CallExpression) => {
    const name = globalName(call.expression, imports) ?? call.expression.getText();
    if (usesAssert(dialect)) return toNode(call, name);
    return [...fromNode(call, name, api), ...toApi(call, name, api)];
  };
  return rewrite(code, (text) => {
    const nodes = descendants(parse(text));
    return [
      ...nodes.filter(ts.isCallExpression).flatMap(convert),
      ...nodes.flatMap((node) => recordedArguments(node, usesAssert(dialect))),
      ...(framework === 'vitest' ? nodes.flatMap(jestType) : []),
    ];
  });
}

/** `jest.Mock` has no counterpart on `vi`. */
function jestType(node: ts.Node): Splice[] {
  const isJest = ts.isTypeReferenceNode(node) && node.getText().startsWith('jest.');
  return isJest ? [replacing(node, 'ReturnType<typeof vi.fn>')] : [];
}

/** Only vitest has `stubGlobal` and `stubEnv`. */
function stubAsAssignment(call: ts.CallExpression, method: string): Splice[] {
  const [key, value] = call.arguments.map((argument) => argument.getText());
  return [replacing(call, `${method === 'stubEnv' ? 'process.env' : 'globalThis'}[${key}] = ${value}`)];
}

function toApi(call: ts.CallExpression, name: string, api: string): Splice[] {
  const [, root, method] = /^(vi|jest)\.(\w+)$/.exec(name) ?? [];
  if (!method || root === api) return [];
  if (/^stub(Global|Env)$/.test(method)) return stubAsAssignment(call, method);
  if (method.startsWith('unstubAll')) return [replacing(call.expression, 'jest.restoreAllMocks')];
  if (method !== 'requireActual')
    return [replacing(call.expression, `${api}.${method === 'importActual' ? 'requireActual' : method}`)];
  const factory = ts.findAncestor(call, isFunctionValue);
  const waits = factory && !isAsync(factory) ? [insertion(factory.getStart(), 'async ')] : [];
  return [...waits, replacing(call, `(await vi.importActual(${call.arguments[0]?.getText()}))`)];
}

/** The name on node:test's `mock` for each on `vi` and `jest`. */
const timers: Record<string, string> = {
  useFakeTimers: 'timers.enable',
  useRealTimers: 'timers.reset',
  advanceTimersByTime: 'timers.tick',
  runAllTimers: 'timers.runAll',
  restoreAllMocks: 'restoreAll',
};

function fromNode(call: ts.CallExpression, name: string, api: string): Splice[] {
  const [first, second, third] = call.arguments.map((argument) => argument.getText());
  const own = /^(?:(?:t|test|ctx|context)\.)?mock\.([\w.]+)$/.exec(name)?.[1];
  if (own === 'fn') return [replacing(call.expression, `${api}.fn`)];
  if (own === 'method') {
    const implementation = third ? `.mockImplementation(${third})` : '';
    return [replacing(call, `${api}.spyOn(${first}, ${second})${implementation}`)];
  }
  if (own === 'timers.setTime') return [replacing(call.expression, `${api}.setSystemTime`)];
  const method = Object.keys(timers).find((key) => timers[key] === (own === 'reset' ? 'restoreAll' : own));
  if (method === 'useFakeTimers') {
    const options = call.arguments.flatMap(descendants).filter(ts.isPropertyAssignment);
    const now = options.find((one) => one.name.getText() === 'now');
    return [replacing(call, `${api}.useFakeTimers(${now ? `{ ${now.getText()} }` : ''})`)];
  }
  if (method) return [replacing(call, `${api}.${method}(${first ?? ''})`)];
  const [, mock, verb] =
    /^(.+)\.mock\.(callCount|mockImplementation\w*)$/s.exec(call.expression.getText()) ?? [];
  if (verb === 'callCount') return [replacing(call, `${mock}.mock.calls.length`)];
  return verb ? [replacing(call.expression, `${mock}.${verb}`)] : [];
}

const implementations: Record<string, (value: string) => string> = {
  mockImplementation: (value) => value || '() => {}',
  mockReturnValue: (value) => `() => ${leading(value || 'undefined')}`,
  mockResolvedValue: (value) => `async () => ${leading(value || 'undefined')}`,
  mockRejectedValue: (value) => `() => Promise.reject(${value})`,
};

const nodeNames = {
  ...timers,
  fn: 'fn',
  spyOn: 'method',
  clearAllMocks: 'restoreAll',
  resetAllMocks: 'restoreAll',
};

function toNode(call: ts.CallExpression, name: string): Splice[] {
  const { expression } = call;
  const first = call.arguments[0]?.getText() ?? '';
  const method = /^(?:vi|jest)\.(\w+)$/.exec(name)?.[1] ?? '';
  const renamed = lookUp(nodeNames, method);
  if (method === 'setSystemTime') return [replacing(call, `mock.timers.setTime(Number(new Date(${first})))`)];
  if (/^stub(Global|Env)$/.test(method)) return stubAsAssignment(call, method);
  if (renamed) return [replacing(expression, `mock.${renamed}`)];
  if (!ts.isPropertyAccessExpression(expression) || /(^|\.)mock$/.test(expression.expression.getText()))
    return [];
  const owner = expression.expression;
  const verb = expression.name.text;
  if (/^mock(Restore|Clear)$/.test(verb))
    return [replacing(expression.name, verb === 'mockClear' ? 'mock.resetCalls' : 'mock.restore')];
  const implementation = lookUp(implementations, verb.replace(/Once$/, ''))?.(first);
  if (!implementation) return [];
  const once = verb.endsWith('Once') ? 'Once' : '';
  if (!ts.isCallExpression(owner))
    return [replacing(call, `${owner.getText()}.mock.mockImplementation${once}(${implementation})`)];
  // A queue of answers has no short form here, and is left for a model.
  const creates =
    /^mock\.(fn|method)$/.test(owner.expression.getText()) && owner.arguments.length % 2 === 0 && !once;
  const args = [...owner.arguments.map((argument) => argument.getText()), implementation];
  return creates ? [replacing(call, `${owner.expression.getText()}(${args.join(', ')})`)] : [];
}

/** A recorded call is its arguments for jest and vitest, and has them for node:test. */
function recordedArguments(node: ts.Node, forNode: boolean): Splice[] {
  if (!ts.isElementAccessExpression(node) || !node.expression.getText().endsWith('.mock.calls')) return [];
  const key = ts.isPropertyAccessExpression(node.parent) ? node.parent.name.text : '';
  if (forNode) return /^(arguments|result|error|this)$/.test(key) ? [] : [insertion(node.end, '.arguments')];
  return key === 'arguments' ? [replacing(node.parent, node.getText())] : [];
}
