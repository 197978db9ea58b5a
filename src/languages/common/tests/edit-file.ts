import type { Import } from '../../../contracts/cases.js';
import type { SuiteEdit, TestCode } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { GhostError } from '../../../project/error.js';
import { tokensOf } from '../tree.js';
import { Code } from './code.js';
import { editImports } from './edit-form-imports.js';
import type { TestForm } from './form.js';
import { withFreeNames } from './free-names.js';
import { cutLines, indentAt, lineStart, plainLine, startsLine } from './lines.js';
import { TestFile } from './read-file.js';
import { applySplices, insertion, type Splice } from './splice.js';

export function editFile(form: TestForm, given: string, edit: SuiteEdit, dialect: Dialect): string {
  const { add = [], replace = [], remove = [] } = edit;
  const marks = [...new Set(add.flatMap(({ test }) => test.support.filter((code) => form.isMark?.(code))))];
  const file = new TestFile(form, given.trim() ? given : emptyFile(form, dialect, marks, edit.header));
  if (file.errorAt !== undefined)
    throw new GhostError('broken-test-file', 'The test file does not parse. Fix its syntax, or delete it.');
  const leaving = file.tests.filter(
    ({ line }) => remove.includes(line) || replace.some((one) => one.line === line),
  );
  const staying = file.tests.filter((test) => !leaving.includes(test));
  const before = file.needsOf(leaving);
  const stays = [...staying, ...file.support.filter((piece) => !before.pieces.includes(piece))];
  const stillNeeded = file.needsOf(stays).pieces;
  const unused = before.pieces.filter((piece) => !stillNeeded.includes(piece));

  const names = new Set(staying.map(({ name }) => name));
  const support = file.support.filter((piece) => !unused.includes(piece)).map(({ code }) => code);
  const [known, admitted] = [support.length, [] as TestCode[]];
  const admit = (entry: { test: TestCode; comment?: string }): string => {
    const test = withFreeNames(form, entry.test, names, support);
    admitted.push(test);
    return entry.comment ? `${form.commentMark} ${plainLine(entry.comment)}\n${test.code}` : test.code;
  };
  const changes = leaving.map(({ line, start, end, comment }): Splice => {
    const entry = replace.find((one) => one.line === line);
    const text = entry ? new Code(form, admit(entry)).indented(indentAt(file.text, start)).trimStart() : '';
    return { start: comment?.start ?? start, end, text };
  });
  const blocks = add.map(admit);
  let { text } = file;
  for (const change of [...changes, ...unused.map((piece) => ({ ...piece, text: '' }))].sort(
    (a, b) => b.start - a.start,
  ))
    text = change.text === '' ? cutLines(text, change) : applySplices(text, [change]);

  const fresh = support.slice(known).filter((code) => !form.isMark?.(code));
  const outside = fresh.filter((code) => form.staysOutside?.(code));
  text = appended(form, text, [...fresh.filter((code) => !outside.includes(code)), ...blocks]);
  if (outside.length > 0) text = `${text.trimEnd()}\n\n${outside.join('\n\n')}\n`;
  const wanted = admitted.flatMap((test) => [
    ...form.scaffold(dialect, marks).imports,
    ...importsOf(form, test, dialect),
  ]);
  return editImports(form, text, { add: wanted, doubtful: before.names }, dialect);
}

/** Its own, and the well-known ones for the names that it leaves unexplained. */
export function importsOf(form: TestForm, { code, support, imports }: TestCode, dialect: Dialect): Import[] {
  const masked = [code, ...support].map((piece) => new Code(form, piece).masked()).join('\n');
  const isNew = (one: Import) => one.local === '*' || !imports.some(({ local }) => local === one.local);
  return [...imports, ...form.importsFor(masked, dialect, imports).filter(isNew)];
}

function emptyFile(form: TestForm, dialect: Dialect, marks: string[], header: string | undefined): string {
  const { opening, head, holder } = form.scaffold(dialect, marks);
  const comment = header && `${form.commentMark} ${plainLine(header)}`;
  return `${[opening, comment, dialect.preamble, head, holder?.join('\n')].filter(Boolean).join('\n\n')}\n`;
}

/** At the end of the file's outermost holder, or else of the file. */
function appended(form: TestForm, text: string, blocks: string[]): string {
  if (blocks.length === 0) return text;
  const { holders, tests } = new TestFile(form, text);
  const holder = tests.length > 0 ? tests.at(-1)?.holders[0] : holders[0];
  const closer = holder && tokensOf(holder).at(-1);
  if (!holder || !closer) return `${text.trimEnd()}\n\n${blocks.join('\n\n')}\n`.trimStart();
  const margin = indentAt(text, holder.start);
  const code = blocks.map((block) => new Code(form, block).indented(margin + form.indent)).join('\n\n');
  const hasMembers = form.membersOf?.(holder)?.length || tokensOf(holder).at(-2)?.text === ';';
  const gap = hasMembers ? '\n' : '';
  if (!startsLine(text, closer.start))
    return applySplices(text, [insertion(closer.start, `\n${code}\n${margin}`)]);
  const start = text.slice(0, closer.start).trimEnd().length;
  return applySplices(text, [{ start, end: lineStart(text, closer.start), text: `\n${gap}${code}\n` }]);
}
