import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { TestCode } from '../../../contracts/test-syntax.js';
import { wordsOf } from '../../common/tests/rename.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { parse } from './parse.js';
import { stdAssertions } from './std-assert.js';
import { descendants, isCallback, isPrimitive } from './tree.js';
import { replacing } from './write-code.js';

/** The test with the assertions of the standard library, which the project imports as `module`. */
export function withStdAssertions(test: TestCode, module: string): TestCode {
  const calls = descendants(parse(test.code))
    .filter(ts.isCallExpression)
    .filter(({ expression }) => /^assert(?:\.\w+)?$/.test(expression.getText()));
  const taken = wordsOf(test.code, ...test.support);
  const names = calls
    .map(stdNameOf)
    .map((name) => (name === 'assert' || !taken.has(name ?? '') ? name : undefined));
  // Both libraries have an `assert`.
  const keepsNodes = names.includes(undefined) || wordsOf(...test.support).has('assert');
  const imports: Import[] = [];
  const splices = calls.flatMap(({ expression }, at): Splice[] => {
    const name = names[at];
    if (!name || (name === 'assert' && keepsNodes)) return [];
    if (!imports.some(({ local }) => local === name)) imports.push({ module, name, local: name });
    return [replacing(expression, name)];
  });
  const others = test.imports.filter(({ local }) => !imports.some((one) => one.local === local));
  return { ...test, code: applySplices(test.code, splices), imports: [...others, ...imports] };
}

function stdNameOf({ expression, arguments: [actual, expected] }: ts.CallExpression): string | undefined {
  const method = expression.getText().split('.')[1] ?? 'ok';
  if (method === 'equal' && expected && isPrimitive(expected)) return 'assertEquals';
  const takesClass = !expected || /^(?:[\w$]+\.)*[A-Z][\w$]*$/.test(expected.getText());
  if (/^(?:throws|rejects)$/.test(method) && !(actual && isCallback(actual) && takesClass)) return undefined;
  const usual = method.replace('StrictEqual', 'Equal').replace('strictEqual', 'equal');
  return Object.keys(stdAssertions).find((name) => stdAssertions[name] === usual);
}
