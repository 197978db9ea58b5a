// Learns how a project writes its JavaScript tests, and writes Ghost's the same way.
import { ts } from 'ts-morph';
import type { ConventionSyntax } from '../../contracts/conventions.js';
import type { Dialect, Habits, TestCode } from '../../contracts/test-syntax.js';
import { commonest } from '../../project/collections.js';
import { changeCode } from '../common/tests/names.js';
import { applySplices } from '../common/tests/splice.js';
import { parse, parseSource } from './syntax.js';
import { isChaiStyle, withChaiAssertions } from './tests/chai-style.js';
import { fingerprint } from './tests/fingerprint.js';
import { fromCase } from './tests/from-case.js';
import { isWholeStdAssert, withStdAssertions } from './tests/std-assert.js';
import { parseTestCall } from './tests/test-call.js';
import { toCases } from './tests/to-cases.js';
import { replacing } from './tests/write-code.js';
import { descendants, isSimpleStatement } from './tree.js';

export const conventions: ConventionSyntax = {
  readHabits,
  listMocks: (text) => Array.from(text.matchAll(moduleMock), ([, name = '']) => name),
  isFixture: () => false,
  restyle,
};

/** `vi.mock('./db.js'`, and the same in Jest and Bun. */
const moduleMock = /\b(?:(?:vi|jest)\.mock|mock\.module)\(\s*['"]([^'"\n]{1,200})/g;

const indents = new Map([
  ['  ', '2 spaces'],
  ['    ', '4 spaces'],
  ['\t', 'tabs'],
]);

function readHabits(path: string, text: string): Habits {
  const nodes = descendants(parseSource(path, text));
  const callees = nodes.filter(ts.isCallExpression).map(({ expression }) => expression.getText());
  const modules = nodes
    .filter(ts.isImportDeclaration)
    .map((node) => node.moduleSpecifier.getText().slice(1, -1));
  const votes = {
    tests: commonest(callees.filter((name) => name === 'it' || name === 'test')),
    assertions: modules.find(isWholeStdAssert) ?? commonest(listAssertionStyles(nodes, text)),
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

/** One for each assertion among the nodes of this file. */
function listAssertionStyles(nodes: ts.Node[], text: string): string[] {
  const usesNodeAssert = /['"](node:)?assert(\/strict)?['"]/.test(text) && !text.includes('nodeAssert');
  const usesChai = /['"]chai['"]/.test(text);
  const styles: string[] = [];
  for (const node of nodes) {
    if (ts.isPropertyAccessExpression(node) && node.name.text === 'should') styles.push('should');
    const callee = ts.isCallExpression(node) ? node.expression.getText() : '';
    if (callee === 'expect') styles.push('expect');
    // Beside chai, Node's assertions only fill its gaps.
    if (/^assert\b/.test(callee) && usesNodeAssert !== usesChai)
      styles.push(usesChai ? 'chai assert' : 'assert');
  }
  return styles;
}

function restyle(test: TestCode, dialect: Dialect): TestCode {
  const { habits = {} } = dialect;
  const written = withUsualAssertions(test, dialect);
  const callee = parseTestCall(written)?.call.expression;
  const renames = habits.tests === 'it' && callee?.getText() === 'test' && !/\bit\b[.(]/.test(written.code);
  const code = renames ? applySplices(written.code, [replacing(callee, 'it')]) : written.code;
  return changeCode({ ...written, code }, (piece) => layOut(piece, habits));
}

function withUsualAssertions(test: TestCode, dialect: Dialect): TestCode {
  const { assertions = '' } = dialect.habits ?? {};
  if (dialect.framework === 'deno')
    return isWholeStdAssert(assertions) ? withStdAssertions(test, assertions) : test;
  if (dialect.framework === 'mocha') {
    const usesChai = dialect.assertionLibrary === 'chai' && isChaiStyle(assertions);
    return usesChai ? withChaiAssertions(test, assertions, dialect) : test;
  }
  const [only, ...more] = (assertions === 'assert' && toCases(test, dialect)) || [];
  const isPlain = only && more.length === 0 && only.expected.kind !== 'close';
  return isPlain ? fromCase(test.name, only, { ...dialect, framework: 'node:test' }) : test;
}

/** A step that would change the meaning, as dropping a semicolon can, is left out. */
function layOut(given: string, { quotes, semicolons, indent }: Habits): string {
  let code = given;
  function tryStep(changed: string): void {
    if (changed !== code && fingerprint(changed) === fingerprint(code)) code = changed;
  }
  if (quotes === 'double') tryStep(withDoubleQuotes(code));
  if (semicolons === 'no') tryStep(withoutSemicolons(code));
  if (/^[^\n]*\n {2}\S/.test(given)) {
    const step = [...indents].find(([, name]) => name === indent)?.[0] ?? '  ';
    tryStep(code.replace(/^(?: {2})+/gm, (margin) => step.repeat(margin.length / 2)));
  }
  return code;
}

function withDoubleQuotes(code: string): string {
  const strings = descendants(parse(code)).filter(ts.isStringLiteral);
  const plain = strings.filter((node) => /^'[^"\\]*'$/.test(node.getText()));
  const splices = plain.map((node) => replacing(node, `"${node.text}"`));
  return applySplices(code, splices);
}

function withoutSemicolons(code: string): string {
  const statements = descendants(parse(code)).filter(
    (node) => isSimpleStatement(node) && node.getText().endsWith(';'),
  );
  const splices = statements.map(({ end }) => ({ start: end - 1, end, text: '' }));
  return applySplices(code, splices);
}
