// Repairs to a model's Ruby test, which must lose what its `describe` gave it.

import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect, Subject, TestCode } from '../../../contracts/test-syntax.js';
import { isPlaceholder, mapCode, type Repair, removeCopies } from '../../common/tests/extract/repairs.js';
import { ParsedCode, replaceNodes } from '../../common/tests/form/code.js';
import type { TestForm } from '../../common/tests/form/form.js';
import { distinctImports } from '../../common/tests/names.js';
import type { Syntax } from '../../syntax.js';
import { withHooksInside } from './hooks.js';
import { bodyText, readCallee } from './nodes.js';
import { withAssertions } from './spec-style.js';

/** The class or module that the symbol is, or is in. */
export const nameSubjectConstant = ({ symbol }: Subject): string | undefined =>
  (symbol.kind === 'class' ? symbol.name : symbol.parent)?.replace(/~\d+/g, '').replaceAll('.', '::');

/** The method that a test calls. */
export const nameSubjectMethod = ({ symbol }: Subject): string =>
  symbol.kind === 'class' || symbol.role === 'constructor' ? 'new' : symbol.ownName;

export function listRepairs(form: TestForm, subject: Subject): Repair[] {
  const { dialect } = subject.placement;
  const constant = nameSubjectConstant(subject);
  const short = constant?.replace(/.*::/, '');
  const replace = (passes: (node: Syntax) => boolean, text: string | undefined): Repair => ({
    apply: (test) => mapCode(test, (piece) => (text ? replaceNodes(form, piece, passes, text) : piece)),
  });
  const isWord = (word: string) => (node: Syntax) => node.type === 'identifier' && node.text === word;
  const isBare = (verb: string) => (node: Syntax) =>
    node.field === 'method' && readCallee(node.parent) === verb;
  const isShort = (node: Syntax) =>
    isWord('described_class')(node) || (isConstant(node) && node.text === short);
  return [
    removeCopies((code) => /^(?:class|module) (?:\w+::)*(\w+)/.exec(code)?.[1] === (short ?? '')),
    replace(isWord('is_expected'), 'expect(subject)'),
    replace(isBare('should'), 'expect(subject).to'),
    replace(isBare('should_not'), 'expect(subject).not_to'),
    { apply: (test) => withHooksInside(form, withImplicitSubject(test), nameSubjectMethod(subject)) },
    replace(isShort, constant),
    { apply: (test) => withWholeConstants(form, test, dialect) },
    { apply: (test) => withAssertions(form, test, dialect) },
    { says: 'gave it the form of the project’s tests', apply: (test) => inForm(form, test, dialect) },
    {
      apply(test) {
        const sound = test.imports.filter((one) => !isGuess(one, subject));
        return { ...test, imports: distinctImports([...form.reach(subject).imports, ...sound]) };
      },
    },
  ];
}

/** Not the last part of a longer one. */
const isConstant = ({ type, field }: Syntax): boolean => type === 'constant' && field !== 'name';

/** A reply may stand inside the source's module, and the test that is taken from it does not. */
function withWholeConstants(form: TestForm, test: TestCode, { offered = [] }: Dialect): TestCode {
  return mapCode(test, (piece) => {
    const code = new ParsedCode(form, piece);
    const splices = code.nodes(isConstant).map(({ start, end, text }) => {
      return { start, end, text: offered.find(({ local }) => local === text)?.module || text };
    });
    return code.with(splices);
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
  const code = new ParsedCode(form, test.code);
  const node = code.test?.node;
  if (!node) return test;
  const verb = readCallee(node);
  const isSpec = /^[xf]?(it|specify|example)$/.test(verb);
  const isMethod = verb === '' || (verb === 'test' && dialect.testCase);
  if (dialect.framework === 'rspec' ? isSpec : isMethod) return test;
  const name = form.writeName(test.name.replace(/^test_/, '').match(/[\p{L}\p{N}]+/gu) ?? [], dialect);
  const [head] = form.writeTest(name, [''], dialect).split('\n');
  const body = new ParsedCode(form, bodyText(node, code.root.text)).indented(form.indent);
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
