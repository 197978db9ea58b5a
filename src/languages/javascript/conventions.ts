import { ts } from 'ts-morph';
import type { ConventionSyntax, Habits } from '../../contracts/conventions.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import type { Dialect } from '../../contracts/toolchain.js';
import { commonest } from '../../project/commonest.js';
import { applySplices, type Splice } from '../common/tests/splice.js';
import { parseSource } from './syntax.js';
import { isChaiStyle, withChaiAssertions } from './tests/chai-style.js';
import { withStdAssertions } from './tests/deno-style.js';
import { fingerprint } from './tests/fingerprint.js';
import { fromCase } from './tests/from-case.js';
import { parse } from './tests/parse.js';
import { isWholeStdAssert } from './tests/std-assert.js';
import { findTestCall } from './tests/test-call.js';
import { toCases } from './tests/to-cases.js';
import { descendants } from './tests/tree.js';
import { replacing } from './tests/write-code.js';

export const conventions: ConventionSyntax = {
  habitsOf,
  mocksIn: (text) =>
    Array.from(
      text.matchAll(/\b(?:(?:vi|jest)\.mock|mock\.module)\(\s*['"]([^'"\n]{1,200})/g),
      ([, name = '']) => name,
    ),
  isFixture: () => false,
  restyle,
};

const indents = new Map([
  ['  ', '2 spaces'],
  ['    ', '4 spaces'],
  ['\t', 'tabs'],
]);

function habitsOf(path: string, text: string): Habits {
  const nodes = descendants(parseSource(path, text));
  const callees = nodes
    .filter(ts.isCallExpression)
    .map(({ expression }) => expression.getText().slice(0, 20));
  const called = (pattern: RegExp) => commonest(callees.flatMap((name) => pattern.exec(name)?.[1] ?? []));
  const modules = nodes
    .filter(ts.isImportDeclaration)
    .map((node) => node.moduleSpecifier.getText().slice(1, -1));
  const votes = {
    tests: called(/^(it|test)$/),
    assertions: modules.find(isWholeStdAssert) ?? commonest(nodes.flatMap(assertionReader(text))),
    quotes: commonest(
      nodes.filter(ts.isStringLiteral).map((node) => (text[node.end - 1] === '"' ? 'double' : 'single')),
    ),
    semicolons: commonest(
      nodes.filter(isSimpleStatement).map(({ end }) => (text[end - 1] === ';' ? 'yes' : 'no')),
    ),
    indent: indents.get(/\{\n+([ \t]+)\S/.exec(text)?.[1] ?? ''),
  };
  return Object.fromEntries(
    Object.entries(votes).filter((vote): vote is [string, string] => vote[1] !== undefined),
  );
}

/** Gives the style of the assertion that a node of this file opens, if it opens one. */
function assertionReader(text: string): (node: ts.Node) => string[] {
  const usesNodeAssert = /['"](node:)?assert(\/strict)?['"]/.test(text) && !text.includes('nodeAssert');
  const usesChai = /['"]chai['"]/.test(text);
  return (node) => {
    if (ts.isPropertyAccessExpression(node)) return node.name.text === 'should' ? ['should'] : [];
    const callee = ts.isCallExpression(node) ? node.expression.getText() : '';
    if (callee === 'expect') return ['expect'];
    if (!/^assert\b/.test(callee)) return [];
    // Beside chai, Node's assertions only fill its gaps.
    if (usesNodeAssert) return usesChai ? [] : ['assert'];
    return usesChai ? ['chai assert'] : [];
  };
}

function restyle(test: TestCode, dialect: Dialect): TestCode {
  const { habits = {} } = dialect;
  const written = withUsualAssertions(test, dialect);
  const callee = findTestCall(parse(written.code), written.imports)?.call.expression;
  const renames = habits.tests === 'it' && callee?.getText() === 'test' && !/\bit\b[.(]/.test(written.code);
  const code = renames ? applySplices(written.code, [replacing(callee, 'it')]) : written.code;
  return {
    ...written,
    code: laidOut(code, habits),
    support: written.support.map((one) => laidOut(one, habits)),
  };
}

function withUsualAssertions(test: TestCode, dialect: Dialect): TestCode {
  const { assertions = '' } = dialect.habits ?? {};
  if (dialect.framework === 'deno')
    return isWholeStdAssert(assertions) ? withStdAssertions(test, assertions) : test;
  if (dialect.framework === 'mocha')
    return dialect.assertionLibrary === 'chai' && isChaiStyle(assertions)
      ? withChaiAssertions(test, assertions, dialect)
      : test;
  const [only, ...more] = (assertions === 'assert' && toCases(test, dialect)) || [];
  const isPlain = only && more.length === 0 && only.expected.kind !== 'close';
  return isPlain ? fromCase(test.name, only, { ...dialect, framework: 'node:test' }) : test;
}

/** A step that would change the meaning, as dropping a semicolon can, is left out. */
function laidOut(code: string, { quotes, semicolons, indent }: Habits): string {
  const step = [...indents].find(([, name]) => name === indent)?.[0] ?? '  ';
  const edit = (splice: (node: ts.Node) => Splice | false) => (text: string) =>
    applySplices(
      text,
      descendants(parse(text)).flatMap((node) => splice(node) || []),
    );
  const steps = [
    quotes === 'double' &&
      edit(
        (node) =>
          ts.isStringLiteral(node) && /^'[^"\\]*'$/.test(node.getText()) && replacing(node, `"${node.text}"`),
      ),
    semicolons === 'no' &&
      edit(
        (node) =>
          isSimpleStatement(node) &&
          node.getText().endsWith(';') && { start: node.end - 1, end: node.end, text: '' },
      ),
    /^[^\n]*\n {2}\S/.test(code) &&
      ((text: string) => text.replace(/^(?: {2})+/gm, (margin) => step.repeat(margin.length / 2))),
  ];
  return steps.reduce((text: string, apply) => {
    const changed = apply ? apply(text) : text;
    return changed === text || fingerprint(changed) === fingerprint(text) ? changed : text;
  }, code);
}

function isSimpleStatement(node: ts.Node): boolean {
  return (
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node)
  );
}
