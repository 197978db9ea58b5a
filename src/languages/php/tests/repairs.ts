import { Code } from '../../common/tests/code.js';
import type { TestForm } from '../../common/tests/form.js';
import type { Subject, TestCode } from '../../contract/test-syntax.js';
import type { Repair } from '../../test-syntax/repairs.js';

export function repairsFor(form: TestForm, { placement }: Subject): Repair[] {
  const { offered = [], testCase } = placement.dialect;
  // A model guesses the namespace of the project's classes, and the path of its autoloader.
  const isSound = ({ name, local }: TestCode['imports'][number]) =>
    name !== 'require' && local !== testCase?.local && !offered.some((one) => one.local === local);
  return [
    { says: '', apply: (test) => test.support.reduce((now, code) => withLocal(form, now, code), test) },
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
