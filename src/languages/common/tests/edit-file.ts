// Where the scaffold, the support and the tests go in the file of a `TestForm`.
import type { Import } from '../../../contracts/cases.js';
import type { SuiteEdit, TestCode, TestFiles } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { tokensOf } from '../tree.js';
import { Code } from './code.js';
import { editImports } from './form/imports.js';
import type { TestForm } from './form.js';
import { withFreeNames } from './free-names.js';
import { lineStart, readIndent, startsLine, writeComment } from './lines.js';
import { TestFile } from './read-file.js';
import { applySplices, insertion } from './splice.js';
import { createTestFiles, type FileScope, type Insertions, type Removal } from './test-file.js';

export function createFormFiles(form: TestForm): TestFiles {
  return createTestFiles({
    commentMark: form.commentMark,
    outline: (text) => new TestFile(form, text),
    fingerprint: (code) => new Code(form, code).fingerprint(),
    indent: (code, margin) => new Code(form, code).indented(margin),
    startFile: (edit, dialect) => startFile(form, edit, dialect),
    openScope: (removal, dialect) => openScope(form, removal, dialect),
    insert: (text, insertions, dialect) => insert(form, text, insertions, dialect),
    holdsOnlyHeader(text, { preamble }) {
      const { allComments } = new TestFile(form, text);
      return allComments.filter(({ start, end }) => text.slice(start, end).trim() !== preamble).length <= 1;
    },
  });
}

function startFile(form: TestForm, { header, add = [] }: SuiteEdit, dialect: Dialect): string {
  const marks = new Set(add.flatMap(({ test }) => test.support).filter((code) => form.isMark?.(code)));
  const { opening, head, group } = form.scaffold(dialect, [...marks]);
  const comment = header && writeComment(form.commentMark, header);
  return `${[opening, comment, dialect.preamble, head, group?.join('\n')].filter(Boolean).join('\n\n')}\n`;
}

/** Unused support goes even if a new test brings it back, for it may lie in a group that the test cannot see. */
export function openScope(form: TestForm, removal: Removal, dialect: Dialect): FileScope {
  const names = new Set(removal.staying.map(({ name }) => name));
  const support = removal.keptSupport.map(({ code }) => code);
  return {
    admit(given) {
      const test = withFreeNames(form, given, names, support);
      const { imports = [] } = form.scaffold(dialect, []);
      return { ...test, imports: [...imports, ...importsOf(form, test, dialect)] };
    },
    planSupport: () => ({
      add: support.slice(removal.keptSupport.length).filter((code) => !form.isMark?.(code)),
      remove: removal.unusedSupport,
    }),
  };
}

/** Its own, and the well-known ones for the names that it leaves unexplained. */
export function importsOf(form: TestForm, { code, support, imports }: TestCode, dialect: Dialect): Import[] {
  const masked = [code, ...support].map((piece) => new Code(form, piece).masked()).join('\n');
  const isNew = (one: Import) => one.local === '*' || !imports.some(({ local }) => local === one.local);
  return [...imports, ...form.importsFor(masked, dialect, imports).filter(isNew)];
}

function insert(form: TestForm, given: string, insertions: Insertions, dialect: Dialect): string {
  const { support, blocks, admitted, removal } = insertions;
  const outside = support.filter((code) => form.staysOutside?.(code));
  const inside = support.filter((code) => !outside.includes(code));
  let text = appendToGroup(form, given, [...inside, ...blocks]);
  if (outside.length > 0) text = appendToFile(text, outside);
  const wanted = admitted.flatMap(({ imports }) => imports);
  const doubtful = new Set(removal.unusedImports.map(({ local }) => local));
  return editImports(new TestFile(form, text), wanted, doubtful, dialect);
}

/** At the end of the file's outermost group, or else of the file. */
function appendToGroup(form: TestForm, text: string, blocks: string[]): string {
  if (blocks.length === 0) return text;
  const { groups, tests } = new TestFile(form, text);
  const group = tests.length > 0 ? tests.at(-1)?.holders[0] : groups[0];
  const tokens = group ? tokensOf(group.node) : [];
  const closer = tokens.at(-1);
  if (!group || !closer) return appendToFile(text, blocks).trimStart();
  const margin = readIndent(text, group.start);
  const code = blocks.map((block) => new Code(form, block).indented(margin + form.indent)).join('\n\n');
  if (!startsLine(text, closer.start))
    return applySplices(text, [insertion(closer.start, `\n${code}\n${margin}`)]);
  const gap = group.memberCount > 0 || tokens.at(-2)?.text === ';' ? '\n' : '';
  const start = text.slice(0, closer.start).trimEnd().length;
  return applySplices(text, [{ start, end: lineStart(text, closer.start), text: `\n${gap}${code}\n` }]);
}

function appendToFile(text: string, blocks: string[]): string {
  return `${text.trimEnd()}\n\n${blocks.join('\n\n')}\n`;
}
