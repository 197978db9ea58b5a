// Where the scaffold, the support and the tests go in the file of a `TestForm`.

import type { Dialect, SuiteEdit, TestFiles } from '../../../../contracts/test-syntax.js';
import { listTokens } from '../../tree.js';
import { lineStart, readIndent, startsLine, writeComment } from '../lines.js';
import { applySplices, insertion } from '../splice.js';
import { createTestFiles, type Insertions } from '../test-file.js';
import { ParsedCode } from './code.js';
import type { TestForm } from './form.js';
import { editImports } from './imports.js';
import { FormOutline } from './outline.js';
import { openScope } from './scope.js';

export function createFormFiles(form: TestForm): TestFiles {
  return createTestFiles({
    commentMark: form.commentMark,
    outline: (text) => new FormOutline(form, text),
    fingerprint: (code) => new ParsedCode(form, code).fingerprint(),
    indent: (code, margin) => new ParsedCode(form, code).indented(margin),
    startFile: (edit, dialect) => startFile(form, edit, dialect),
    openScope: (removal, dialect) => openScope(form, removal, dialect),
    insert: (text, insertions, dialect) => insert(form, text, insertions, dialect),
    holdsOnlyHeader(text, { preamble }) {
      const { allComments } = new FormOutline(form, text);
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

function insert(form: TestForm, given: string, insertions: Insertions, dialect: Dialect): string {
  const { support, blocks, admitted, removal } = insertions;
  const outside = support.filter((code) => form.staysOutside?.(code));
  const inside = support.filter((code) => !outside.includes(code));
  let text = appendToGroup(form, given, [...inside, ...blocks]);
  if (outside.length > 0) text = appendToFile(text, outside);
  const wanted = admitted.flatMap(({ imports }) => imports);
  const doubtful = new Set(removal.unusedImports.map(({ local }) => local));
  return editImports(new FormOutline(form, text), wanted, doubtful, dialect);
}

/** At the end of the file's outermost group, or else of the file. */
function appendToGroup(form: TestForm, text: string, blocks: string[]): string {
  if (blocks.length === 0) return text;
  const { groups, tests } = new FormOutline(form, text);
  const group = tests.length > 0 ? tests.at(-1)?.groups[0] : groups[0];
  const tokens = group ? listTokens(group.node) : [];
  const closer = tokens.at(-1);
  if (!group || !closer) return appendToFile(text, blocks).trimStart();
  const margin = readIndent(text, group.start);
  const code = blocks.map((block) => new ParsedCode(form, block).indented(margin + form.indent)).join('\n\n');
  if (!startsLine(text, closer.start))
    return applySplices(text, [insertion(closer.start, `\n${code}\n${margin}`)]);
  const gap = group.memberCount > 0 || tokens.at(-2)?.text === ';' ? '\n' : '';
  const start = text.slice(0, closer.start).trimEnd().length;
  return applySplices(text, [{ start, end: lineStart(text, closer.start), text: `\n${gap}${code}\n` }]);
}

function appendToFile(text: string, blocks: string[]): string {
  return `${text.trimEnd()}\n\n${blocks.join('\n\n')}\n`;
}
