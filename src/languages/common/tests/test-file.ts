// Lists and edits the tests of a file, in every language. What differs comes from a `FileSyntax`.
import type { Import } from '../../../contracts/cases.js';
import type {
  CommentedTest,
  Dialect,
  FoundTest,
  SuiteEdit,
  TestCode,
  TestFiles,
} from '../../../contracts/test-syntax.js';
import { GhostError } from '../../../project/error.js';
import { cutLines, keepingLineEnds, readIndent, writeComment } from './lines.js';
import { boundName, withoutImports } from './names.js';
import {
  findNeeds,
  findPrecedingComment,
  isolateTest,
  listImports,
  type OutlineTest,
  type Piece,
  type TestOutline,
} from './outline.js';
import { applySplices, type Splice } from './splice.js';

/** module/ makes one for JavaScript and Python, and form/ for each language that a `TestForm` describes. */
export interface FileSyntax {
  commentMark: string;
  /** What stands in a group that has lost its last member, where something must. */
  emptyBody?: string;
  outline(text: string, dialect: Dialect): TestOutline;
  fingerprint(code: string): string;
  indent(code: string, margin: string): string;
  /** The imports for these names that an edit brings by itself, so that a test need not carry them. */
  frameworkImports?(names: string[], dialect: Dialect): Import[];
  /** What a new file holds before its first test, where an empty text will not do. */
  startFile?(edit: SuiteEdit, dialect: Dialect): string;
  openScope(removal: Removal, dialect: Dialect): FileScope;
  /** Puts each new thing where the language's users would, and takes out the unused imports. */
  insert(text: string, insertions: Insertions, dialect: Dialect): string;
  /** Asked of a file with no tests and no support. Any comment but the header is a person's. */
  holdsOnlyHeader(text: string, dialect: Dialect): boolean;
}

/** What an edit takes out of a file. What no test needed is a person's, and stays. */
export interface Removal {
  outline: TestOutline;
  leaving: OutlineTest[];
  staying: OutlineTest[];
  keptSupport: Piece[];
  unusedSupport: Piece[];
  unusedImports: Import[];
  /** The names that what stays reads. */
  stillUsed: Set<string>;
}

/** The names in what stays of a file, so that new tests can join it without changing what any of them means. */
export interface FileScope {
  /** The test under names that are free, with every import that it needs. */
  admit(test: TestCode): TestCode;
  planSupport(admitted: TestCode[]): { add: string[]; remove: Piece[] };
}

export interface Insertions {
  header?: string;
  /** The added tests, each with its comment. */
  blocks: string[];
  support: string[];
  /** The added tests, and those that replaced others. */
  admitted: TestCode[];
  removal: Removal;
}

export function createTestFiles(syntax: FileSyntax): TestFiles {
  return {
    list: (text, dialect) => listTests(syntax, text, dialect),
    edit: (text, edit, dialect) => keepingLineEnds(text, (plain) => editTests(syntax, plain, edit, dialect)),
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
  const { header, add = [], replace = [], remove = [] } = edit;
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
  return syntax.insert(replaceOrCut(text, splices), insertions, dialect);
}

function planRemoval(outline: TestOutline, leaving: OutlineTest[]): Removal {
  const staying = outline.tests.filter((test) => !leaving.includes(test));
  const before = findNeeds(outline, leaving);
  const unrelated = outline.support.filter((piece) => !before.support.includes(piece));
  const usedByImports = outline.imports.flatMap(({ uses = [] }) => uses);
  const after = findNeeds(outline, [...staying, ...unrelated], usedByImports);
  const unusedSupport = before.support.filter((piece) => !after.support.includes(piece));
  const isUnused = (name: string) => before.names.has(name) && !after.names.has(name);
  const editable = listImports(outline.imports.filter(({ isEditable }) => isEditable));
  return {
    outline,
    leaving,
    staying,
    keptSupport: outline.support.filter((piece) => !unusedSupport.includes(piece)),
    unusedSupport,
    unusedImports: editable.filter((one) => isUnused(boundName(one))),
    stillUsed: after.names,
  };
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
