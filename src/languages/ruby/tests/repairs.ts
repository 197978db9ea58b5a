import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { Code } from '../../common/tests/code.js';
import { isPlaceholder, mapCode, type Repair } from '../../common/tests/extract/repairs.js';
import type { TestForm } from '../../common/tests/form.js';
import { distinctImports } from '../../common/tests/suite-syntax.js';
import type { Syntax } from '../../syntax.js';
import { withHooksInside } from './hooks.js';
import { bodyText, calleeOf } from './nodes.js';
import { withAssertions } from './spec-style.js';

/** The class or module that the symbol is, or is in. */
export const constantOf = ({ symbol }: Subject): string | undefined =>
  (symbol.kind === 'class' ? symbol.name : symbol.parent)?.replace(/~\d+/g, '').replaceAll('.', '::');

/** The method that a test calls. */
export const memberOf = ({ symbol }: Subject): string =>
  symbol.kind === 'class' || symbol.role === 'constructor' ? 'new' : symbol.ownName;

export function repairsFor(form: TestForm, subject: Subject): Repair[] {
  const constant = constantOf(subject);
  const short = constant?.replace(/.*::/, '');
  const replacing = (test: TestCode, passes: (node: Syntax) => boolean, text: string | undefined) =>
    mapCode(test, (piece) => {
      const code = new Code(form, piece);
      return text ? code.with(code.nodes(passes).map(({ start, end }) => ({ start, end, text }))) : piece;
    });
  const isCopy = (code: string) => /^(?:class|module) (?:\w+::)*(\w+)/.exec(code)?.[1] === (short ?? '');
  const isShort = ({ type, text, field }: Syntax) =>
    type === 'identifier'
      ? text === 'described_class'
      : type === 'constant' && text === short && field !== 'name';
  const isExpected = ({ type, text }: Syntax) => type === 'identifier' && text === 'is_expected';
  const isBare = (verb: string) => (node: Syntax) =>
    node.field === 'method' && calleeOf(node.parent) === verb;
  return [
    {
      says: 'removed its copy of the code under test',
      apply: (test) => ({ ...test, support: test.support.filter((code) => !isCopy(code)) }),
    },
    { says: '', apply: (test) => replacing(test, isExpected, 'expect(subject)') },
    { says: '', apply: (test) => replacing(test, isBare('should'), 'expect(subject).to') },
    { says: '', apply: (test) => replacing(test, isBare('should_not'), 'expect(subject).not_to') },
    { says: '', apply: (test) => withHooksInside(form, withImplicitSubject(test), memberOf(subject)) },
    { says: '', apply: (test) => replacing(test, isShort, constant) },
    { says: '', apply: (test) => withWholeConstants(form, test, subject.placement.dialect) },
    { says: '', apply: (test) => withAssertions(form, test, subject.placement.dialect) },
    {
      says: 'gave it the form of the project’s tests',
      apply: (test) => inForm(form, test, subject.placement.dialect),
    },
    {
      says: '',
      apply: (test) => ({
        ...test,
        imports: distinctImports([
          ...form.reach(subject).imports,
          ...test.imports.filter((one) => !isGuess(one, subject)),
        ]),
      }),
    },
  ];
}

/** A reply may stand inside the source's module, and the test that is taken from it does not. */
function withWholeConstants(form: TestForm, test: TestCode, { offered = [] }: Dialect): TestCode {
  return mapCode(test, (piece) => {
    const code = new Code(form, piece);
    const constants = code.nodes(({ type, field }) => type === 'constant' && field !== 'name');
    return code.with(
      constants.flatMap(({ start, end, text }) => {
        const whole = offered.find(({ local }) => local === text)?.module;
        return whole ? [{ start, end, text: whole }] : [];
      }),
    );
  });
}

function withImplicitSubject(test: TestCode): TestCode {
  const isImplicit =
    /(?<![.\w:@])subject\b(?!:)/.test(test.code) &&
    !/\bsubject =/.test(test.code) &&
    !test.support.some((code) => /^(subject\b|let!?\(:subject\)|def subject)/.test(code));
  return isImplicit ? { ...test, support: [...test.support, 'subject { described_class.new }'] } : test;
}

/** Only RSpec has `it` outside minitest's specs, and only Rails has `test`. */
function inForm(form: TestForm, test: TestCode, dialect: Dialect): TestCode {
  const code = new Code(form, test.code);
  const node = code.test?.node;
  const works =
    dialect.framework === 'rspec' ? /^[xf]?(it|specify|example)$/ : dialect.testCase ? /^(test|)$/ : /^$/;
  if (!node || works.test(calleeOf(node))) return test;
  const name = form.nameFor(test.name.replace(/^test_/, '').match(/[\p{L}\p{N}]+/gu) ?? [], dialect);
  const [head] = form.writeTest(name, [''], dialect).split('\n');
  const body = new Code(form, bodyText(node, code.root.text)).indented(form.indent);
  return { ...test, name, code: `${head}\n${body}\nend` };
}

/** Ghost knows how to load the helper, the framework and the code under test. */
function isGuess(one: Import, { symbol }: Subject): boolean {
  const name = posix.basename(one.module, '.rb');
  return (
    (one.name === 'relative' && !/(^|\/)support\//.test(one.module)) ||
    name === posix.basename(symbol.file, '.rb') ||
    /^(\w+_)?helper$/.test(name) ||
    /^(rspec(\/autorun)?|minitest(\/(autorun|pride|test|unit))?|test\/unit)$/.test(one.module) ||
    isPlaceholder(one.module)
  );
}
