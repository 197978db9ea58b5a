// Knows the assertions of Deno's standard library, and respells a test with them.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import { collectIdentifiers } from '../../common/tests/names.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { parse } from '../syntax.js';
import { descendants, isFunctionValue, isPrimitive, namesClass } from '../tree.js';
import { replacing } from './write-code.js';

/** The module that holds them all, under the names that projects give it: `jsr:@std/assert`, `$std/assert/mod.ts`. */
const whole =
  /^(?:(?:jsr:)?@std\/assert(?:@[^/]+)?|(?:https:\/\/deno\.land\/|\$)?std(?:@[^/]+)?\/(?:assert\/mod|testing\/asserts)\.ts)$/;
/** The module of one: `@std/assert/equals`. */
const part =
  /^(?:(?:jsr:)?@std\/assert(?:@[^/]+)?|(?:https:\/\/deno\.land\/|\$)?std(?:@[^/]+)?\/assert)\/[\w.-]+$/;

/** Those that take the same arguments as a method of `node:assert/strict`. */
export const stdAssertions: Record<string, string> = {
  assert: 'ok',
  assertEquals: 'deepEqual',
  assertNotEquals: 'notDeepEqual',
  assertStrictEquals: 'equal',
  assertNotStrictEquals: 'notEqual',
  assertMatch: 'match',
  assertNotMatch: 'doesNotMatch',
  assertThrows: 'throws',
  assertRejects: 'rejects',
};

export function isStdAssert(module: string): boolean {
  return whole.test(module) || part.test(module);
}

export function isWholeStdAssert(module: string): boolean {
  return whole.test(module);
}

/** The test with the assertions of the standard library, which the project imports as `module`. */
export function withStdAssertions(test: TestCode, module: string): TestCode {
  const calls = descendants(parse(test.code))
    .filter(ts.isCallExpression)
    .filter(({ expression }) => /^assert(?:\.\w+)?$/.test(expression.getText()));
  const taken = collectIdentifiers(test.code, ...test.support);
  const names = calls
    .map(findStdName)
    .map((name) => (name === 'assert' || !taken.has(name ?? '') ? name : undefined));
  // Both libraries have an `assert`.
  const keepsNodes = names.includes(undefined) || collectIdentifiers(...test.support).has('assert');
  const imports: Import[] = [];
  const splices: Splice[] = [];
  for (const [at, { expression }] of calls.entries()) {
    const name = names[at];
    if (!name || (name === 'assert' && keepsNodes)) continue;
    if (!imports.some(({ local }) => local === name)) imports.push({ module, name, local: name });
    splices.push(replacing(expression, name));
  }
  const others = test.imports.filter(({ local }) => !imports.some((one) => one.local === local));
  return { ...test, code: applySplices(test.code, splices), imports: [...others, ...imports] };
}

function findStdName({ expression, arguments: [actual, expected] }: ts.CallExpression): string | undefined {
  const method = expression.getText().split('.')[1] ?? 'ok';
  if (method === 'equal' && expected && isPrimitive(expected)) return 'assertEquals';
  const takesClass = !expected || namesClass(expected);
  if (/^(?:throws|rejects)$/.test(method) && !(actual && isFunctionValue(actual) && takesClass))
    return undefined;
  const usual = method.replace('StrictEqual', 'Equal').replace('strictEqual', 'equal');
  return Object.keys(stdAssertions).find((name) => stdAssertions[name] === usual);
}
