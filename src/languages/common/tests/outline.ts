// A test file taken apart, in any language, and what each test needs from the rest of it.
import type { Import } from '../../../contracts/cases.js';
import type { TextRange } from '../../../contracts/code-model.js';
import type { FoundTest } from '../../../contracts/test-syntax.js';
import { lineStart } from './lines.js';
import { followUses, type Names, selectImports } from './names.js';

export interface TestOutline {
  text: string;
  parses: boolean;
  tests: OutlineTest[];
  /** Every statement that is neither a test nor an import. */
  support: Piece[];
  imports: ImportStatement[];
  comments: LineComment[];
}

export interface Piece extends TextRange, Names {
  /** With no indent. */
  code: string;
  /**
   * A `declaration` does nothing until something names it. What is `ambient` changes tests that do not name it,
   * as a module mock or a hook does. A `scaffold` only holds tests. Any `other` may run by itself.
   */
  role: 'test' | 'declaration' | 'ambient' | 'scaffold' | 'other';
  /** The groups around it, outermost first. */
  groups: OutlineGroup[];
}

export interface OutlineTest extends Piece {
  name: string;
  line: number;
}

/** A class, module or `describe` that is there to hold tests. */
export interface OutlineGroup extends TextRange {
  memberCount: number;
  /** What it says of all its tests, such as its annotations. */
  marks: { code: string; uses: string[] }[];
}

export interface ImportStatement extends TextRange {
  imports: Import[];
  /** Its `imports` say all that it does, so that Ghost may take them out. */
  isEditable: boolean;
  /** For a statement that prepares imports, as one that extends the search path does. */
  uses?: string[];
}

/** One that stands on a line of its own. */
export interface LineComment extends TextRange {
  /** Without the mark. */
  words: string;
}

/** The test with all that it needs to stand in another file. */
export function isolateTest(outline: TestOutline, test: OutlineTest): FoundTest {
  const { support, names } = findNeeds(outline, [test]);
  const marks = test.groups.flatMap((group) => group.marks);
  const comment = findPrecedingComment(outline, test.start)?.words;
  return {
    name: test.name,
    code: test.code,
    imports: selectImports(names, listImports(outline.imports)),
    support: [...marks, ...support].map(({ code }) => code),
    line: test.line,
    ...(comment && { comment }),
  };
}

/** The support that `users` can see and need, and every name that they or it read. */
export function findNeeds(
  outline: TestOutline,
  users: Piece[],
  alsoUsed: string[] = [],
): { support: Piece[]; names: Set<string> } {
  const isVisible = ({ groups }: Piece) =>
    groups.length === 0 || users.some((user) => groups.every((group) => user.groups.includes(group)));
  const visible = outline.support.filter(isVisible);
  const mayRun = users.some(({ role }) => role !== 'declaration' && role !== 'scaffold');
  const ambient = visible.filter(({ role }) => mayRun && role === 'ambient');
  const marks = users.flatMap(({ groups }) => groups).flatMap((group) => group.marks);
  const uses = [...users, ...ambient, ...marks].flatMap((one) => one.uses);
  const { pieces, names } = followUses([...uses, ...alsoUsed], visible);
  return { support: visible.filter((piece) => ambient.includes(piece) || pieces.includes(piece)), names };
}

export function listImports(statements: { imports: Import[] }[]): Import[] {
  return statements.flatMap(({ imports }) => imports);
}

/** The comment on the line above that of `at`. */
export function findPrecedingComment({ text, comments }: TestOutline, at: number): LineComment | undefined {
  const ownLine = lineStart(text, at);
  if (ownLine === 0) return undefined;
  const lineAbove = lineStart(text, ownLine - 1);
  return comments.find(({ start }) => start >= lineAbove && start < ownLine);
}

/** Where the comments that stand directly above `at` begin. */
export function startWithComments(outline: TestOutline, at: number): number {
  const { text } = outline;
  let start = at;
  let comment = findPrecedingComment(outline, start);
  while (comment) {
    start = comment.start;
    comment = findPrecedingComment(outline, start);
  }
  const above = text.slice(0, start).trimEnd();
  const closesBlockComment = above.endsWith('*/') && text.slice(above.length, start).split('\n').length <= 2;
  return lineStart(text, closesBlockComment && above.lastIndexOf('/*') > 0 ? above.lastIndexOf('/*') : start);
}
