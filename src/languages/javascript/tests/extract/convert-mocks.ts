import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { insertion, rewrite, type Splice } from '../../../common/tests/splice.js';
import { lookUp } from '../checks.js';
import { usesAssert } from '../framework.js';
import { parse } from '../parse.js';
import { globalName } from '../paths.js';
import { descendants, isAsync, isCallback } from '../tree.js';
import { leading, replacing } from '../write-code.js';

type Converter = (call: ts.CallExpression, name: string) => Splice[];

export function convertMocks(code: string, imports: Import[], dialect: Dialect): string {
  const { framework } = dialect;
  const api = framework === 'jest' || framework === 'bun' ? 'jest' : 'vi';
  const convert: Converter = usesAssert(dialect)
    ? toNode
    : (call, name) => [...fromNode(call, name, api), ...toApi(call, name, api)];
  return rewrite(code, (text) => {
    const nodes = descendants(parse(text));
    const calls = nodes.filter(ts.isCallExpression);
    return [
      ...calls.flatMap((call) =>
        convert(call, globalName(call.expression, imports) ?? call.expression.getText()),
      ),
      ...nodes.flatMap((node) => recordedArguments(node, usesAssert(dialect))),
      ...(framework === 'vitest' ? nodes.flatMap(jestType) : []),
    ];
  });
}

/** `jest.Mock` has no counterpart on `vi`. */
function jestType(node: ts.Node): Splice[] {
  return ts.isTypeReferenceNode(node) && node.getText().startsWith('jest.')
    ? [replacing(node, 'ReturnType<typeof vi.fn>')]
    : [];
}

function toApi(call: ts.CallExpression, name: string, api: string): Splice[] {
  const [, root, method] = /^(vi|jest)\.(\w+)$/.exec(name) ?? [];
  if (!method || root === api) return [];
  const [first, second] = call.arguments.map((argument) => argument.getText());
  if (method === 'stubGlobal') return [replacing(call, `globalThis[${first}] = ${second}`)];
  if (method === 'stubEnv') return [replacing(call, `process.env[${first}] = ${second}`)];
  if (method.startsWith('unstubAll')) return [replacing(call.expression, 'jest.restoreAllMocks')];
  if (method !== 'requireActual')
    return [replacing(call.expression, `${api}.${method === 'importActual' ? 'requireActual' : method}`)];
  const factory = ts.findAncestor(call, isCallback);
  const waits = factory && !isAsync(factory) ? [insertion(factory.getStart(), 'async ')] : [];
  return [...waits, replacing(call, `(await vi.importActual(${first}))`)];
}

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
  if (own === 'method')
    return [
      replacing(call, `${api}.spyOn(${first}, ${second})${third ? `.mockImplementation(${third})` : ''}`),
    ];
  if (own === 'timers.setTime') return [replacing(call.expression, `${api}.setSystemTime`)];
  const method = Object.keys(timers).find((key) => timers[key] === (own === 'reset' ? 'restoreAll' : own));
  const now = call.arguments
    .flatMap(descendants)
    .filter(ts.isPropertyAssignment)
    .find((one) => one.name.getText() === 'now');
  if (method)
    return [
      replacing(
        call,
        `${api}.${method}(${method === 'useFakeTimers' ? (now ? `{ ${now.getText()} }` : '') : (first ?? '')})`,
      ),
    ];
  const [, mock, verb] =
    /^(.+)\.mock\.(callCount|mockImplementation\w*)$/s.exec(call.expression.getText()) ?? [];
  if (!mock) return [];
  return [
    verb === 'callCount'
      ? replacing(call, `${mock}.mock.calls.length`)
      : replacing(call.expression, `${mock}.${verb}`),
  ];
}

const implementations: Record<string, (value: string) => string> = {
  mockImplementation: (value) => value || '() => {}',
  mockReturnValue: (value) => `() => ${leading(value || 'undefined')}`,
  mockResolvedValue: (value) => `async () => ${leading(value || 'undefined')}`,
  mockRejectedValue: (value) => `() => Promise.reject(${value})`,
};

function toNode(call: ts.CallExpression, name: string): Splice[] {
  const { expression } = call;
  const [first = '', second] = call.arguments.map((argument) => argument.getText());
  const method = /^(?:vi|jest)\.(\w+)$/.exec(name)?.[1] ?? '';
  const renamed = lookUp(
    {
      ...timers,
      fn: 'fn',
      spyOn: 'method',
      setSystemTime: 'timers.setTime',
      clearAllMocks: 'restoreAll',
      resetAllMocks: 'restoreAll',
    },
    method,
  );
  if (method === 'setSystemTime') return [replacing(call, `mock.timers.setTime(Number(new Date(${first})))`)];
  if (method === 'stubGlobal') return [replacing(call, `globalThis[${first}] = ${second}`)];
  if (method === 'stubEnv') return [replacing(call, `process.env[${first}] = ${second}`)];
  if (renamed) return [replacing(expression, `mock.${renamed}`)];
  if (!ts.isPropertyAccessExpression(expression) || /(^|\.)mock$/.test(expression.expression.getText()))
    return [];
  const owner = expression.expression;
  const verb = expression.name.text;
  if (/^mock(Restore|Clear)$/.test(verb))
    return [replacing(expression.name, verb === 'mockClear' ? 'mock.resetCalls' : 'mock.restore')];
  const implementation = lookUp(implementations, verb.replace(/Once$/, ''))?.(first);
  if (!implementation) return [];
  if (!ts.isCallExpression(owner)) {
    return [
      replacing(
        call,
        `${owner.getText()}.mock.mockImplementation${verb.endsWith('Once') ? 'Once' : ''}(${implementation})`,
      ),
    ];
  }
  // A queue of answers has no short form here, and is left for a model.
  const creates =
    /^mock\.(fn|method)$/.test(owner.expression.getText()) &&
    owner.arguments.length % 2 === 0 &&
    !verb.endsWith('Once');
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
