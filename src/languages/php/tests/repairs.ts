// Repairs to a model's PHPUnit test: its properties, namespaces, printing, outdated assertions and imports.

import type { Dialect, Subject, TestCode } from '../../../contracts/test-syntax.js';
import type { Repair } from '../../common/tests/extract/repairs.js';
import { ParsedCode, replaceNodes } from '../../common/tests/form/code.js';
import type { TestForm } from '../../common/tests/form/form.js';
import { completeImports } from '../../common/tests/form/scope.js';
import type { Syntax } from '../../syntax.js';

export function listRepairs(form: TestForm, { symbol, placement }: Subject): Repair[] {
  return [
    { apply: (test) => test.support.reduce((now, code) => withLocal(form, now, code), test) },
    { apply: (test) => withShortName(form, test, symbol.parent ?? symbol.ownName, placement.module) },
    { apply: (test) => withoutPrinting(form, test) },
    { apply: (test) => withCurrentAssertions(form, test) },
    { apply: (test) => withRealImports(form, test, placement.dialect) },
  ];
}

/** A model guesses the namespace of the project's classes, and the path of its autoloader. */
function withRealImports(form: TestForm, test: TestCode, dialect: Dialect): TestCode {
  const guessed = [dialect.testCase, ...(dialect.offered ?? [])].map((one) => one?.local);
  const imports = test.imports.filter(({ name, local }) => name !== 'require' && !guessed.includes(local));
  return { ...test, imports: completeImports(form, { ...test, imports }, dialect) };
}

/** `App` and the like are what a model writes for a namespace that it does not know. */
function withShortName(form: TestForm, test: TestCode, name: string, namespace: string): TestCode {
  const isGuess = ({ type, text }: Syntax) =>
    type === 'qualified_name' &&
    text.endsWith(`\\${name}`) &&
    /^\\?(App|Src|(Your|My)\w*)\\/.test(text) &&
    text.replace(/^\\/, '').split('\\')[0] !== namespace.split('\\')[0];
  return { ...test, code: replaceNodes(form, test.code, isGuess, name) };
}

/** A strict PHPUnit fails a test that prints. Only what calls nothing can go. */
function withoutPrinting(form: TestForm, test: TestCode): TestCode {
  if (/expectOutput|ob_start/.test(test.code)) return test;
  const code = new ParsedCode(form, test.code);
  const statements = code.test?.node.get('body')?.named ?? [];
  const prints = statements.filter(({ text }) => /^(echo\b|(print_r|var_dump)\()[^(]*$/.test(text));
  const splices = prints.map(({ start, end }) => {
    const gap = code.root.text.slice(0, start).trimEnd().length;
    const followsComment = code.comments.some((comment) => comment.end >= gap && comment.end <= start);
    return { start: followsComment ? start : gap, end, text: '' };
  });
  return { ...test, code: code.with(splices) };
}

/** PHPUnit 9 warns of these, which can fail a run, and 10 lacks them. */
const renamed: Record<string, string> = {
  assertRegExp: 'assertMatchesRegularExpression',
  assertNotRegExp: 'assertDoesNotMatchRegularExpression',
  assertFileNotExists: 'assertFileDoesNotExist',
  assertDirectoryNotExists: 'assertDirectoryDoesNotExist',
};

function withCurrentAssertions(form: TestForm, test: TestCode): TestCode {
  const code = Object.entries(renamed).reduce(
    (text, [old, now]) => (text.includes(old) ? new ParsedCode(form, text).renamed(old, now) : text),
    test.code,
  );
  return { ...test, code };
}

/** With `setUp` inside the test, a property that only the test uses is a variable. */
function withLocal(form: TestForm, test: TestCode, declaration: string): TestCode {
  const name = /^(?:private|protected|public) (?!static)(?:\S+ )?\$(\w+);$/.exec(declaration)?.[1];
  const support = test.support.filter((code) => code !== declaration);
  const isShared = support.some((code) => code.includes(`$this->${name}`));
  if (!name || isShared || new RegExp(`\\$${name}\\b|\\bfunction ?\\(`).test(test.code)) return test;
  const isUse = ({ type, text }: Syntax) => type === 'member_access_expression' && text === `$this->${name}`;
  return { ...test, support, code: replaceNodes(form, test.code, isUse, `$${name}`) };
}
