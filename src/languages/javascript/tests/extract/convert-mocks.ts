// Rewrites mocks and fake timers between vitest, jest and node:test.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect } from '../../../../contracts/test-syntax.js';
import { insertion, rewrite, type Splice } from '../../../common/tests/splice.js';
import { parse } from '../../syntax.js';
import { descendants, isAsync, isFunctionValue } from '../../tree.js';
import { lookUp, usesAssert } from '../framework.js';
import { globalName } from '../paths.js';
import { leading, replacing } from '../write-code.js';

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
