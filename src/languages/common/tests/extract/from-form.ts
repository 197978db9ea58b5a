import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { readTree } from '../../tree.js';
import { Code, withPrologue, withSuffix } from '../code.js';
import { importsOf } from '../edit-file.js';
import type { TestForm } from '../form.js';
import { withFreeNames } from '../free-names.js';
import { namesDeclaredIn, TestFile, type TestPiece } from '../read-file.js';
import { distinctImports, importsFor } from '../suite-syntax.js';
import { type Repair, repairAll } from './repairs.js';
import { mostTests, type SalvageSyntax, salvage } from './salvage.js';

const patienceMs = 3000;

export function extract(form: TestForm, reply: string, subject: Subject): Extracted {
  const { code, broken } = salvage(reply, salvageSyntax(form));
  const file = new TestFile(form, form.asFile?.(code) ?? `${code}\n`);
  const drafts = file.tests
    .slice(0, mostTests)
    .map((test) => ({ test: alone(form, file, test), repairs: [] }));
  const syntax = {
    gap: '\n\n',
    withSuffix: (test: TestCode, suffix: string) => withSuffix(form, test, suffix),
  };
  const repaired = repairAll(syntax, drafts, repairsFor(form, subject), (test) =>
    form.objection?.(test, subject),
  );
  return { tests: repaired.tests, broken: [...repaired.broken, ...broken] };
}

/** With the hooks that it sees inside it, so that it changes no other test. */
function alone(form: TestForm, file: TestFile, test: TestPiece): TestCode {
  const hooks = file.support.filter(
    ({ node, holders }) =>
      form.hookIn?.(node) !== undefined && holders.every((one) => test.holders.includes(one)),
  );
  const { name, code, imports, support } = file.found({
    ...test,
    uses: [test, ...hooks].flatMap(({ uses }) => uses),
  });
  const own = {
    name,
    code,
    imports,
    support: support.filter((one) => !hooks.some((hook) => hook.code === one)),
  };
  const statements = hooks.flatMap(({ node }) => form.hookIn?.(node) || []).join('\n');
  return statements ? withPrologue(form, own, statements) : own;
}

function repairsFor(form: TestForm, subject: Subject): Repair[] {
  const { symbol, placement } = subject;
  const real = [symbol.access?.exported, symbol.parent ?? symbol.ownName];
  const reached = form.reach(subject).imports;
  const isCopy = (code: string) => namesDeclaredIn(form, code).some((name) => real.includes(name));
  return [
    {
      says: 'removed its copy of the code under test',
      apply: (test) => ({ ...test, support: test.support.filter((code) => !isCopy(code)) }),
    },
    ...(form.repairs?.(subject) ?? []),
    {
      says: 'corrected the import of the code under test',
      apply(test) {
        const others = test.imports.filter(
          ({ local }) => local === '*' || !reached.some((one) => one.local === local),
        );
        const words = [test.code, ...test.support].flatMap((code) =>
          new Code(form, code).masked().split(/\W+/),
        );
        return { ...test, imports: distinctImports([...others, ...importsFor(words, reached)]) };
      },
    },
    {
      says: '',
      apply: (test) => ({ ...test, imports: distinctImports(importsOf(form, test, placement.dialect)) }),
    },
    { says: '', apply: (test) => withFreeNames(form, test, new Set(placement.dialect.taken), []) },
  ];
}

function salvageSyntax(form: TestForm): SalvageSyntax {
  const closing = form.commentMark === '#' ? 'end' : '}';
  // A grammar can take minutes to recover from some nonsense.
  const deadline = performance.now() + patienceMs;
  const givesUp = () => performance.now() > deadline;
  return {
    closing,
    error(code) {
      const text = form.asFile?.(code) ?? `${code}\n`;
      const { errorAt } = readTree(form.shape, text, givesUp);
      if (errorAt === undefined || (form.enclosure && new Code(form, code).parses)) return undefined;
      return `There is a syntax error at or after \`${text.slice(errorAt, errorAt + 60).split('\n')[0]}\`.`;
    },
    isTest: (line) => form.testLine.test(line),
    isGroup: (line) => form.holderLine?.test(line) ?? false,
    continues: (line, previous) =>
      /^\s*([{})\]]|end\b)/.test(line) || /^\s*(@[A-Z]\w*(\(.*\))?|#\[.*\])\s*$/.test(previous),
  };
}
