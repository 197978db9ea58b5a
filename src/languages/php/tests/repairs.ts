import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import { Code } from '../../common/tests/code.js';
import type { Repair } from '../../common/tests/extract/repairs.js';
import type { TestForm } from '../../common/tests/form.js';

export function repairsFor(form: TestForm, { symbol, placement }: Subject): Repair[] {
  const { offered = [], testCase } = placement.dialect;
  // A model guesses the namespace of the project's classes, and the path of its autoloader.
  const isSound = ({ name, local }: TestCode['imports'][number]) =>
    name !== 'require' && local !== testCase?.local && !offered.some((one) => one.local === local);
  return [
    { says: '', apply: (test) => test.support.reduce((now, code) => withLocal(form, now, code), test) },
    {
      says: '',
      apply: (test) => withShortName(form, test, symbol.parent ?? symbol.ownName, placement.module),
    },
    { says: '', apply: (test) => withoutPrinting(form, test) },
    { says: '', apply: (test) => withCurrentAssertions(form, test) },
    {
      says: '',
      apply(test) {
        const imports = test.imports.filter(isSound);
        const masked = [test.code, ...test.support].map((code) => new Code(form, code).masked()).join('\n');
        const known = form.importsFor(masked, placement.dialect, imports);
        const more = known.filter(({ local }) => !imports.some((one) => one.local === local));
        return { ...test, imports: [...imports, ...more] };
      },
    },
  ];
}

/** `App` and the like are what a model writes for a namespace that it does not know. */
function withShortName(form: TestForm, test: TestCode, name: string, namespace: string): TestCode {
  const code = new Code(form, test.code);
  const guessed = code.nodes(
    ({ type, text }) =>
      type === 'qualified_name' &&
      text.endsWith(`\\${name}`) &&
      /^\\?(App|Src|(Your|My)\w*)\\/.test(text) &&
      text.replace(/^\\/, '').split('\\')[0] !== namespace.split('\\')[0],
  );
  return { ...test, code: code.with(guessed.map(({ start, end }) => ({ start, end, text: name }))) };
}

/** A strict PHPUnit fails a test that prints. Only what calls nothing can go. */
function withoutPrinting(form: TestForm, test: TestCode): TestCode {
  if (/expectOutput|ob_start/.test(test.code)) return test;
  const code = new Code(form, test.code);
  const statements = code.test?.node.get('body')?.named ?? [];
  const prints = statements.filter(({ text }) => /^(echo\b|(print_r|var_dump)\()[^(]*$/.test(text));
  const startOf = (start: number) => code.root.text.slice(0, start).trimEnd().length;
  const isAlone = (start: number) => !code.comments.some(({ end }) => end >= startOf(start) && end <= start);
  return {
    ...test,
    code: code.with(
      prints.map(({ start, end }) => ({ start: isAlone(start) ? startOf(start) : start, end, text: '' })),
    ),
  };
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
    (text, [old, now]) => (text.includes(old) ? new Code(form, text).renamed(old, now) : text),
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
  const code = new Code(form, test.code);
  const uses = code.nodes(
    ({ type, text }) => type === 'member_access_expression' && text === `$this->${name}`,
  );
  return {
    ...test,
    support,
    code: code.with(uses.map(({ start, end }) => ({ start, end, text: `$${name}` }))),
  };
}
