// Writes and reads the parts of a JavaScript test that concern mocks: their assertions, and what puts things back.
import { ts } from 'ts-morph';
import type { CheckLine } from '../../common/tests/module/cases.js';
import { parseExpression } from '../syntax.js';
import type { JavaScriptCheck } from './checks.js';
import { oneLine, temporaryFolder } from './write-code.js';

/** For each statement that replaces something, the one that puts it back. */
const cleanUps: [RegExp, string][] = [
  [/^const (\w+) = (?:vi|jest)\s*\.spyOn\(.*/s, '$1.mockRestore();'],
  [/^const (\w+) = mock\s*\.method\(.*/s, '$1.mock.restore();'],
  [/^(vi|jest)\.useFakeTimers\(.*/s, '$1.useRealTimers();'],
  [/^jest\.setSystemTime\(.*/s, 'jest.setSystemTime();'],
  [/^mock\.timers\.enable\(.*/s, 'mock.timers.reset();'],
  [/^([\w$.]+\.defaults\.adapter) = send;?$/, '$1 = adapter;'],
];

export function findCleanUp(statement: string): string | undefined {
  if (statement === temporaryFolder.create) return temporaryFolder.remove;
  const [pattern, cleanUp] = cleanUps.find(([one]) => one.test(statement)) ?? [];
  return pattern && cleanUp && statement.replace(pattern, cleanUp);
}

/** `expect`'s own words for what a mock was asked. Nothing for any other value. */
export function writeMockCheck(actual: string, value: string): string[] | undefined {
  const [, mock, length] = /^(.+)\.mock\.calls(\.length)?$/.exec(actual) ?? [];
  if (!mock) return undefined;
  if (value === '[]' || value === '0') return [`expect(${mock}).not.toHaveBeenCalled();`];
  if (length) return [`expect(${mock}).toHaveBeenCalledTimes(${value});`];
  const calls = parseExpression(value);
  const [only, ...others] = calls && ts.isArrayLiteralExpression(calls) ? calls.elements : [];
  if (!only || others.length > 0) return undefined;
  const once = `expect(${mock}).toHaveBeenCalledTimes(1);`;
  const given = only.getText().slice(1, -1);
  return given ? [once, `expect(${mock}).toHaveBeenCalledWith(${given});`] : [once];
}

/** Inverts `writeMockCheck`. `toHaveBeenCalledWith` is a case only after a check of the count, which it replaces. */
export function readMockCheck(check: JavaScriptCheck, previous?: CheckLine): CheckLine | undefined {
  const { matcher, negated, args } = check;
  const calls = `${oneLine(check.actual)}.mock.calls`;
  const equals = (expression: string, value: string): CheckLine => ({
    expression,
    expected: { kind: 'equals', value },
  });
  if (negated) return matcher === 'toHaveBeenCalled' ? equals(calls, '[]') : undefined;
  if (matcher === 'toHaveBeenCalledTimes' && args[0]) return equals(`${calls}.length`, oneLine(args[0]));
  const wasOnce = JSON.stringify(previous) === JSON.stringify(equals(`${calls}.length`, '1'));
  if (matcher !== 'toHaveBeenCalledWith' || !wasOnce) return undefined;
  return equals(calls, `[[${args.map(oneLine).join(', ')}]]`);
}

/** What a worker has of the frameworks' mocks. See `runners/node/worker/mocks.ts`. */
const workersOwn =
  /^((vi|jest)\.(fn|spyOn|useFakeTimers|setSystemTime)|mock\.(fn|method|timers\.enable)|expect\.(any|anything|objectContaining))$/;
/** Such as `.mockReturnValueOnce` or `.mock.results`. */
const otherMockMember =
  /\.mock(?!(ReturnValue|ResolvedValue|RejectedValue|ReturnThis|Implementation|Restore)\(|\s*\.(calls|restore|callCount)\b)/;

/** Whether this name of the framework's begins a call that a worker can make too. */
export function isWorkersMock(name: ts.Node): boolean {
  let callee = name;
  while (ts.isPropertyAccessExpression(callee.parent)) callee = callee.parent;
  const isCalled = ts.isCallExpression(callee.parent) && callee.parent.expression === callee;
  const isKnown = workersOwn.test(callee.getText().replace(/\s/g, ''));
  return isCalled && isKnown && !otherMockMember.test(name.getSourceFile().text);
}
