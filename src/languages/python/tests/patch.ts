// Makes a Python test replace something while it runs, and put it back however it ends.

import type { Import } from '../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { distinctImports } from '../../common/tests/names.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { isFunction, withPrologue } from './test-function.js';
import { listBodyStatements, listParameters, parse, skipDecorators } from './tree.js';
import { compound, dedentNode, indented, replacing, wrapped } from './write-code.js';

export interface Patch {
  /** Dotted, from the module: `shop.rates.DEFAULT`. */
  target: string;
  /** An expression. */
  value: string;
  imports?: Import[];
}

export const mockImport: Import = { module: 'unittest', name: 'mock', local: 'mock' };

/** With `monkeypatch` under pytest, and with `mock.patch` under unittest. */
export function withPatches(test: TestCode, patches: Patch[], dialect: Dialect): TestCode {
  if (patches.length === 0) return test;
  const imports = patches.flatMap((patch) => patch.imports ?? []);
  const given = patches.map(({ target, value }) => `(${JSON.stringify(target)}, ${value})`);
  if (dialect.framework === 'unittest') {
    const managers = given.map((one) => `mock.patch${one}`);
    return withImports(withContextManagers(test, managers), [mockImport, ...imports]);
  }
  const calls = given.map((one) => `setattr${one}`);
  return withImports(withMonkeypatch(test, calls), imports);
}

/** Starts the test with these calls of methods of pytest's `monkeypatch`. */
export function withMonkeypatch(test: TestCode, calls: string[]): TestCode {
  const statements = calls.map((call) => wrapped(`monkeypatch.${call}`, 1));
  return withFixture(withPrologue(test, statements.join('\n')), 'monkeypatch');
}

/** Puts the whole body in a `with` block for each, the first outermost. */
export function withContextManagers(test: TestCode, managers: string[]): TestCode {
  const definition = parse(test.code).children.findLast(isFunction);
  const statements = definition ? listBodyStatements(definition) : [];
  const [first] = statements;
  const last = statements.at(-1);
  if (!first || !last || managers.length === 0) return test;
  const range = { start: first.start, end: last.end };
  let body = dedentNode(first.parent ?? first, range);
  for (const manager of managers.toReversed()) body = compound(`with ${wrapped(manager, 3)}`, [body]);
  return { ...test, code: applySplices(test.code, [replacing(range, indented(body).trimStart())]) };
}

export function withImports(test: TestCode, imports: Import[]): TestCode {
  return { ...test, imports: distinctImports([...test.imports, ...imports]) };
}

function withFixture(test: TestCode, name: string): TestCode {
  const definition = parse(test.code).children.findLast(isFunction);
  const list = definition && skipDecorators(definition).field('parameters');
  if (!list) return test;
  if (listParameters(definition).some(({ text }) => text === name)) return test;
  const last = list.children.at(-1);
  const splice = last ? insertion(last.end, `, ${name}`) : insertion(list.start + 1, name);
  return { ...test, code: applySplices(test.code, [splice]) };
}
