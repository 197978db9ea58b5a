// Reads a model's reply in a language with a `TestForm`.

import type { Import } from '../../../../contracts/cases.js';
import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { readTree } from '../../tree.js';
import { maskTest, ParsedCode, withPrologue, withSuffix } from '../form/code.js';
import type { TestForm } from '../form/form.js';
import { FormOutline, type FormTest, listDeclaredNames } from '../form/outline.js';
import { completeImports, withFreeNames } from '../form/scope.js';
import { distinctImports, selectImports } from '../names.js';
import { isolateTest } from '../outline.js';
import { extractTests, type ReplyReader } from './extract.js';
import { type Repair, removeCopies } from './repairs.js';
import type { SalvageSyntax } from './salvage.js';

/** A grammar can take minutes to recover from some nonsense. */
const parseLimitMs = 3000;

export function extract(form: TestForm, reply: string, subject: Subject): Extracted {
  const reader: ReplyReader<FormTest> = {
    syntax: createSalvageSyntax(form),
    suite: { gap: '\n\n', withSuffix: (test, suffix) => withSuffix(form, test, suffix) },
    split(code) {
      const file = new FormOutline(form, completeFile(form, code));
      return {
        drafts: file.tests,
        assemble: (test) => assemble(form, file, test),
        repairs: listRepairs(form, subject),
      };
    },
    objection: (test) => form.objection?.(test, subject),
    listsUnparsedLast: true,
  };
  return extractTests(reader, reply, subject);
}

const completeFile = (form: TestForm, code: string): string => form.asFile?.(code) ?? `${code}\n`;

/** With the hooks that it sees inside it, so that it changes no other test. */
function assemble(form: TestForm, file: FormOutline, test: FormTest): TestCode {
  const hooks = file.support.filter(
    ({ node, groups }) =>
      form.readHook?.(node) !== undefined && groups.every((one) => test.groups.includes(one)),
  );
  const uses = [test, ...hooks].flatMap((piece) => piece.uses);
  const { name, code, imports, support } = isolateTest(file, { ...test, uses });
  const own = {
    name,
    code,
    imports,
    support: support.filter((one) => !hooks.some((hook) => hook.code === one)),
  };
  const statements = hooks.flatMap(({ node }) => form.readHook?.(node) || []).join('\n');
  return statements ? withPrologue(form, own, statements) : own;
}

function listRepairs(form: TestForm, subject: Subject): Repair[] {
  const { symbol } = subject;
  const { dialect } = subject.placement;
  const real = [symbol.access?.exported, symbol.parent ?? symbol.ownName];
  const reached = form.reach(subject).imports;
  const isOther = ({ local }: Import) => local === '*' || !reached.some((one) => one.local === local);
  return [
    removeCopies((code) => listDeclaredNames(form, code).some((name) => real.includes(name))),
    ...(form.repairs?.(subject) ?? []),
    {
      says: 'corrected the import of the code under test',
      apply(test) {
        const used = selectImports(maskTest(form, test).split(/\W+/), reached);
        return { ...test, imports: distinctImports([...test.imports.filter(isOther), ...used]) };
      },
    },
    { apply: (test) => ({ ...test, imports: distinctImports(completeImports(form, test, dialect)) }) },
    { apply: (test) => withFreeNames(form, test, new Set(dialect.taken), []) },
  ];
}

/** A line such as `@Test` or `#[test]`, which belongs to the next. */
const annotationLine = /^\s*(@[A-Z]\w*(\(.*\))?|#\[.*\])\s*$/;

function createSalvageSyntax(form: TestForm): SalvageSyntax {
  const deadline = performance.now() + parseLimitMs;
  return {
    closing: form.commentMark === '#' ? 'end' : '}',
    error(code) {
      const text = completeFile(form, code);
      const { errorAt } = readTree(form.shape, text, () => performance.now() > deadline);
      if (errorAt === undefined || (form.enclosure && new ParsedCode(form, code).parses)) return undefined;
      return `There is a syntax error at or after \`${text.slice(errorAt, errorAt + 60).split('\n')[0]}\`.`;
    },
    isTest: (line) => form.testLine.test(line),
    isGroup: (line) => form.groupLine?.test(line) ?? false,
    continues: (line, previous) => /^\s*([{})\]]|end\b)/.test(line) || annotationLine.test(previous),
  };
}
