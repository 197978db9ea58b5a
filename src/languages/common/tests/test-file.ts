// Lists and edits the tests of a file, in every language. What differs comes from a `FileSyntax`.
import type { TextRange } from '../../../contracts/code-model.js';
import type {
  CommentedTest,
  Dialect,
  FoundTest,
  SuiteEdit,
  TestCode,
  TestFiles,
} from '../../../contracts/test-syntax.js';
import { GhostError } from '../../../project/error.js';
import { type FileSyntax, planRemoval } from './file-syntax.js';
import { insertInOrder } from './insert-in-order.js';
import { cutLines, keepingLineEnds, readIndent, writeComment } from './lines.js';
import { mergeFile } from './merge-file.js';
import { boundName, withoutImports } from './names.js';
import { findPrecedingComment, isolateTest, type OutlineTest, type TestOutline } from './outline.js';
import { applySplices, type Splice } from './splice.js';

export function createTestFiles(syntax: FileSyntax): TestFiles {
  return {
    list: (text, dialect) => listTests(syntax, text, dialect),
    edit: (text, edit, dialect) => keepingLineEnds(text, (plain) => editTests(syntax, plain, edit, dialect)),
    merge: (request, dialect) => mergeFile(syntax, request, dialect),
    isEmpty(text, dialect) {
      const { parses, tests, support } = syntax.outline(text, dialect);
      const holdsCode = tests.length > 0 || support.some(({ role }) => role !== 'scaffold');
      return parses && !holdsCode && syntax.holdsOnlyHeader(text, dialect);
    },
    fingerprint: syntax.fingerprint,
  };
}

function listTests(syntax: FileSyntax, text: string, dialect: Dialect): FoundTest[] | undefined {
  const outline = syntax.outline(text, dialect);
  if (!outline.parses) return undefined;
  return outline.tests.map((test) => {
    const found = isolateTest(outline, test);
    const framework = syntax.frameworkImports?.(found.imports.map(boundName), dialect) ?? [];
    return { ...found, imports: withoutImports(found.imports, framework) };
  });
}

function editTests(syntax: FileSyntax, given: string, edit: SuiteEdit, dialect: Dialect): string {
  const { header, layout, add = [], replace = [], remove = [] } = edit;
  const text = syntax.startFile && given.trim() === '' ? syntax.startFile(edit, dialect) : given;
  const outline = syntax.outline(text, dialect);
  if (!outline.parses) {
    throw new GhostError('broken-test-file', 'The test file does not parse. Fix its syntax, or delete it.');
  }
  const replacements = new Map(replace.map((entry) => [entry.line, entry]));
  const leaving = outline.tests.filter(({ line }) => remove.includes(line) || replacements.has(line));
  const removal = planRemoval(outline, leaving);

  const scope = syntax.openScope(removal, dialect);
  const admitted: TestCode[] = [];
  function writeBlock({ test, comment }: CommentedTest): string {
    const fitted = scope.admit(test);
    admitted.push(fitted);
    return comment ? `${writeComment(syntax.commentMark, comment)}\n${fitted.code}` : fitted.code;
  }

  const removed = leaving.filter(({ line }) => !replacements.has(line));
  const splices = leaving.map((test): Splice => {
    const range = { start: findPrecedingComment(outline, test.start)?.start ?? test.start, end: test.end };
    const replacement = replacements.get(test.line);
    if (!replacement) return { ...range, text: (emptiesGroup(test, removed) && syntax.emptyBody) || '' };
    return {
      ...range,
      text: syntax.indent(writeBlock(replacement), readIndent(text, test.start)).trimStart(),
    };
  });
  const blocks = add.map(writeBlock);
  const support = scope.planSupport(admitted);
  for (const { start, end } of support.remove) splices.push({ start, end, text: '' });

  const insertions = { header, blocks, support: support.add, admitted, removal };
  if (!layout) return syntax.insert(replaceOrCut(text, splices), insertions, dialect);
  const emptied = syntax.grouping?.(dialect) === 'own' ? findEmptiedGroups(outline, removed) : [];
  const outside = splices.filter(
    ({ start }) => !emptied.some((group) => group.start <= start && start < group.end),
  );
  const rest = replaceOrCut(text, [...outside, ...emptied.map((group) => ({ ...group, text: '' }))]);
  const keys = add.map(({ comment }) => layout.readKey(comment));
  return insertInOrder(syntax, rest, { ...insertions, layout, keys }, dialect);
}

/** Those that held nothing but these tests and their markers. */
function findEmptiedGroups(outline: TestOutline, removed: OutlineTest[]): TextRange[] {
  const markers = removed.map(({ start }) => findPrecedingComment(outline, start));
  const others = outline.comments.filter((comment) => !markers.includes(comment));
  return removed
    .filter((test) => emptiesGroup(test, removed))
    .flatMap(({ groups }) => groups.slice(-1))
    .filter((group) => !others.some(({ start }) => group.start < start && start < group.end));
}

/** Whether all the members of its group are removed, and it is the last of them. */
function emptiesGroup(test: OutlineTest, removed: OutlineTest[]): boolean {
  const group = test.groups.at(-1);
  const siblings = removed.filter(({ groups }) => groups.at(-1) === group);
  return siblings.length === group?.memberCount && siblings.at(-1) === test;
}

/** A splice with no text takes its lines with it. */
function replaceOrCut(text: string, splices: Splice[]): string {
  let result = text;
  for (const splice of splices.toSorted((a, b) => b.start - a.start)) {
    result = splice.text === '' ? cutLines(result, splice) : applySplices(result, [splice]);
  }
  return result;
}
