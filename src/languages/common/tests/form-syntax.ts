import type { Call } from '../../../contracts/cases.js';
import type { Subject, TestCode, TestSyntax } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { assertions } from './assertions/from-form.js';
import { blank } from './blank.js';
import { Code, renameIn, withPrologue, withSuffix } from './code.js';
import { editFile } from './edit-file.js';
import { extract } from './extract/from-form.js';
import type { TestForm } from './form.js';
import { withFreeNames } from './free-names.js';
import { givens } from './givens.js';
import { effectThrough, violation } from './guardrails/from-form.js';
import { keepingLineEnds } from './lines.js';
import { TestFile } from './read-file.js';
import { sameImport } from './suite-syntax.js';

/** For a language with no worker: its tests are never taken apart into cases. */
export function testSyntaxFrom(form: TestForm): TestSyntax {
  const write = (title: string, { imports, setup }: Call, last: string, dialect: Dialect): TestCode => {
    const name = form.nameFor(title.match(/[\p{L}\p{N}]+/gu) ?? [], dialect);
    return {
      name,
      code: form.writeTest(name, [...setup, last].filter(Boolean), dialect),
      imports,
      support: [],
    };
  };
  return {
    list(text) {
      const file = new TestFile(form, text);
      return file.errorAt === undefined ? file.tests.map((test) => file.found(test)) : undefined;
    },
    edit: (text, edit, dialect) => keepingLineEnds(text, (plain) => editFile(form, plain, edit, dialect)),
    isEmpty(text, { preamble }) {
      const { errorAt, tests, support, comments } = new TestFile(form, text);
      // Any comment but the header is a person's, and keeps the file alive.
      const remarks = comments.filter(({ start, end }) => text.slice(start, end).trim() !== preamble);
      return errorAt === undefined && tests.length + support.length === 0 && remarks.length <= 1;
    },
    blank: (text, lines) => blank(form, text, lines),
    fingerprint: (code) => new Code(form, code).fingerprint(),
    reach: form.reach,
    example: form.example,
    renderImports: (imports, dialect) => (imports.length > 0 ? form.renderImports(imports, dialect) : ''),
    fromCase(title, found, dialect) {
      if (found.expected.kind !== 'equals') throw new Error('Only a worker gives other expectations.');
      return write(title, found, form.writeEquals(found.expression, found.expected.value, dialect), dialect);
    },
    fromCall: (title, call, dialect) => write(title, call, call.expression, dialect),
    toCases: () => undefined,
    withSuffix: (test, suffix) => withSuffix(form, test, suffix),
    withPrologue: (test, statement) => withPrologue(form, test, statement),
    retarget(test, from, to) {
      const [old, now] = [form.reach(from).imports, form.reach(to).imports];
      const imports = [...test.imports.filter((one) => !old.some((other) => sameImport(one, other))), ...now];
      const owned = renameIn(form, { ...test, imports }, ownerOf(from), ownerOf(to));
      return renameIn(form, owned, from.symbol.ownName, to.symbol.ownName);
    },
    withoutClash: (test, { taken }) => withFreeNames(form, test, new Set(taken), []),
    extract: (code, subject) => extract(form, code, subject),
    ambientOf: ({ support }) => support.filter((code) => form.isMark?.(code) || form.isAmbient?.(code)),
    violation: (test, subject) => violation(form, test, subject),
    effectThrough: (test, code) => effectThrough(form, test, code),
    misnames: form.misnames,
    givens: (test) => givens(form, test),
    assertions: (test) => assertions(form, test),
  };
}

const ownerOf = ({ symbol }: Subject): string => symbol.parent?.replace(/.*\./, '') ?? '';
