// Recognises, names and changes the function that makes a Python test.

import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { readIndent, startsLine } from '../../common/tests/lines.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { isBinding } from './scope.js';
import type { Node } from './tree.js';
import {
  findCallee,
  listBodyStatements,
  listDecorators,
  parse,
  readDefinedName,
  skipDecorators,
} from './tree.js';
import { compound, indented, replacing } from './write-code.js';

const longestName = 80;
/** Where a clause of a name begins. */
const clauseStart = /_(and|or|when|with|without|for|after|if|but|that)_/g;
/** The words at the end of a name that lead to more. */
const danglingWords = /(_(a|an|the|and|or|of|to|in|on|is|has|not|its|when|with|for|after|if))+$/;
/** How a name says what a title has in signs. The last two drop an apostrophe, and part the words of `camelCase`. */
const signs: [RegExp, string][] = [
  [/(?<![\p{L}\d])-(?=\d|inf)/gu, ' minus '],
  [/!=/g, ' is not '],
  [/>=/g, ' at least '],
  [/<=/g, ' at most '],
  [/==/g, ' is '],
  [/(?<![-=])>/g, ' above '],
  [/</g, ' below '],
  [/\[\]|\{\}|""|''/g, ' empty '],
  [/(?<=\p{L})['’](?=\p{L})/gu, ''],
  [/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, ' '],
];

export function testName(title: string): string {
  const name = `test_${snakeCase(title).replace(/^test(_|$)/, '') || 'case'}`;
  if (name.length <= longestName) return name;
  const fitting = name.slice(0, longestName + 1);
  const boundary = [[...fitting.matchAll(clauseStart)].at(-1)?.index ?? 0, fitting.lastIndexOf('_')].find(
    (at) => at > longestName / 2,
  );
  return name.slice(0, boundary ?? longestName).replace(danglingWords, '');
}

/** In the form to which Python itself folds identifiers, so that the runner reports the same name. */
export function snakeCase(text: string): string {
  const spoken = signs.reduce((result, [sign, word]) => result.replace(sign, word), text.normalize('NFKC'));
  const words = spoken
    .toLowerCase()
    .normalize('NFKC')
    .match(/(?:(?=[\p{L}\d])(?![\u{10000}-\u{10ffff}])\p{XID_Continue})+/gu);
  return (words ?? []).join('_');
}

export function isFunction(statement: Node): boolean {
  return skipDecorators(statement).is('function_definition');
}

export function isTestFunction(statement: Node): boolean {
  return isFunction(statement) && readDefinedName(statement).startsWith('test') && !isFixture(statement);
}

export function isFixture(statement: Node): boolean {
  return listDecorators(statement).some((decorator) => /(^|\.)fixture$/.test(findCallee(decorator).text));
}

export function isTestClass(statement: Node): boolean {
  const node = skipDecorators(statement);
  return node.is('class_definition') && (readDefinedName(node).startsWith('Test') || isTestCase(node));
}

export function isTestCase(statement: Node): boolean {
  return /TestCase\b/.test(skipDecorators(statement).field('superclasses')?.text ?? '');
}

/** The support and the test as one tree, so that names resolve across them. */
export function parseWhole(test: TestCode): { root: Node; definition?: Node } {
  const root = parse([...test.support, test.code].join('\n'));
  return { root, definition: root.children.findLast(isFunction) };
}

export function writeTest(name: string, statements: string[], dialect: Dialect, fixture = ''): string {
  return compound(`def ${name}(${dialect.framework === 'unittest' ? 'self' : fixture})`, statements);
}

export function withSuffix(test: TestCode, suffix: string): TestCode {
  const statement = parse(test.code).children.findLast(isFunction);
  const old = statement && skipDecorators(statement).field('name');
  if (!old) return test;
  const name = `${old.text}_${snakeCase(suffix)}`;
  return { ...test, name, code: applySplices(test.code, [replacing(old, name)]) };
}

export function withPrologue(test: TestCode, statement: string): TestCode {
  const definition = parse(test.code).children.findLast(isFunction);
  const [first] = definition ? listBodyStatements(definition) : [];
  if (!first) return test;
  const ownLine = startsLine(test.code, first.start);
  const margin = ownLine ? readIndent(test.code, first.start) : '    ';
  const lines = `${indented(statement.trim(), margin)}\n${margin}`;
  return {
    ...test,
    code: applySplices(test.code, [insertion(first.start, ownLine ? lines.trimStart() : `\n${lines}`)]),
  };
}

/** It declares a function, a class or a mock, as opposed to a result that happens to have the symbol's name. */
export function definesCode(name: Node): boolean {
  const { parent } = name;
  if (!parent || !isBinding(name)) return false;
  if (parent.is('function_definition', 'class_definition'))
    return !(parent.parent && isFixture(parent.parent));
  const value = parent.is('assignment') && parent.field('right');
  return !!value && (value.is('lambda') || /^[\w.]*Mock\(/.test(value.text));
}
