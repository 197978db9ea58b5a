// Where the header, the support and the tests go in a test file of JavaScript or Python.

import type { TextRange } from '../../../../contracts/code-model.js';
import type { Dialect, TestFiles, TestWriter } from '../../../../contracts/test-syntax.js';
import type { Insertions } from '../file-syntax.js';
import { lineEnd, writeComment } from '../lines.js';
import { findPrecedingComment, listImports, startWithComments, type TestOutline } from '../outline.js';
import { applySplices, insertion } from '../splice.js';
import { createTestFiles } from '../test-file.js';
import { editImports, renderImports } from './imports.js';
import { createLateImports } from './late-imports.js';
import { ModuleScope } from './scope.js';
import type { ModuleSyntax } from './syntax.js';

export function createModuleFiles(syntax: ModuleSyntax): TestFiles & Pick<TestWriter, 'renderImports'> {
  const files = createTestFiles({
    ...syntax,
    frameworkImports: syntax.imports.framework,
    lateImports: createLateImports(syntax),
    grouping: syntax.grouping ?? (() => 'none'),
    openScope: (removal, dialect) => new ModuleScope(syntax, removal, dialect),
    insert: (text, insertions, dialect) => insert(syntax, text, insertions, dialect),
    holdsOnlyHeader(text, dialect) {
      const { imports, support, hasPrologue } = syntax.outline(text, dialect);
      const code = [...imports.filter(({ isEditable }) => isEditable), ...support];
      const blanks = code.map(({ start, end }) => ({ start, end, text: '\n' }));
      const { filePragma } = syntax.imports;
      const lines = applySplices(text, blanks).split('\n');
      const rest = lines
        .filter((line) => line !== filePragma)
        .join('\n')
        .trimEnd();
      const isHeader = rest.split('\n').every((line) => line.trimStart().startsWith(syntax.commentMark));
      return !hasPrologue && (isHeader || rest === '');
    },
  });
  return { ...files, renderImports: (imports, dialect) => renderImports(syntax.imports, imports, dialect) };
}

function insert(syntax: ModuleSyntax, given: string, insertions: Insertions, dialect: Dialect): string {
  const { header, support, blocks, admitted } = insertions;
  let text = editImports(syntax, given, insertions, dialect);
  text = insertSupport(syntax, text, support, dialect);
  if (header !== undefined) text = writeHeader(syntax.outline(text, dialect), header, syntax.commentMark);
  if (blocks.length === 0) return text;
  return (
    syntax.append?.(text, blocks, listImports(admitted), dialect) ?? appendBlocks(text, blocks, syntax.gap)
  );
}

function insertSupport(syntax: ModuleSyntax, text: string, support: string[], dialect: Dialect): string {
  if (support.length === 0) return text;
  const outline = syntax.outline(text, dialect);
  const early = support.filter((code) => syntax.precedesImports?.(code, dialect));
  const [firstImport] = outline.imports;
  if (early.length > 0 && firstImport) {
    const withEarly = applySplices(text, [insertion(firstImport.start, early.join('\n') + syntax.gap)]);
    const rest = support.filter((code) => !early.includes(code));
    return insertSupport(syntax, withEarly, rest, dialect);
  }
  const first = findFirstUser(outline);
  if (!first) return appendBlocks(text, support, syntax.gap);
  const at = startWithComments(outline, first.start);
  return applySplices(text, [insertion(at, support.join(syntax.gap) + syntax.gap)]);
}

/** The first test, or its class. With no tests, the first statement below the imports that may hold some. */
function findFirstUser({ tests: [test], support, imports }: TestOutline): TextRange | undefined {
  if (test) return test.groups[0] ?? test;
  const importsEnd = imports.at(-1)?.end ?? 0;
  return support.find(({ role, start }) => (role === 'scaffold' || role === 'other') && start > importsEnd);
}

export function appendBlocks(text: string, blocks: string[], gap: string): string {
  const before = text.trim() === '' ? [] : [text.slice(0, lineEnd(text, text.trimEnd().length))];
  return `${[...before, ...blocks].join(gap)}\n`;
}

function writeHeader(outline: TestOutline, header: string, mark: string): string {
  const { text } = outline;
  // Python reads `coding:` in the first two lines as the file's encoding.
  const lines = header
    .split('\n')
    .map((line) => writeComment(mark, line.replace(/coding(?=[:=])/g, 'coding ')));
  const top = text.startsWith('#!') ? lineEnd(text, 0) + 1 : 0;
  const leading = findLeadingComments(outline).filter(({ start }) => start >= top);
  const written = leading.map(({ start, end }) => text.slice(start, end));
  // A comment that a person put above Ghost's header, or in its place, is not the header.
  const namesGhost = (words: string) => /ghost/i.test(words);
  const old = leading[namesGhost(header) ? written.findIndex(namesGhost) : 0];
  if (old) {
    const missing = lines.filter((line, at) => at === 0 || !written.includes(line));
    return applySplices(text, [{ ...old, text: missing.join('\n') }]);
  }
  const rest = text.slice(top);
  return `${text.slice(0, top)}${lines.join('\n')}\n${rest.trim() === '' ? '' : `\n${rest}`}`;
}

/** Those above all code, but for the first test's own. */
function findLeadingComments(outline: TestOutline): TextRange[] {
  const { imports, tests, support, comments } = outline;
  const codeStart = Math.min(...[...imports, ...tests, ...support].map(({ start }) => start));
  const marker = tests[0] && findPrecedingComment(outline, tests[0].start);
  return comments.filter((comment) => comment !== marker && comment.start < codeStart);
}
