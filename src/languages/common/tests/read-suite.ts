import type { FoundTest } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { lineEnd, lineStart } from './lines.js';
import type { Range } from './splice.js';
import {
  importsFor,
  neededBy,
  type Outline,
  type SuiteSyntax,
  type SupportPiece,
  sameImport,
  type TestPiece,
} from './suite-syntax.js';

export function listTests(syntax: SuiteSyntax, text: string, dialect: Dialect): FoundTest[] | undefined {
  const outline = syntax.outline(text, dialect);
  if (!outline.parses) return undefined;
  const imports = outline.imports.flatMap((piece) => piece.imports);
  return outline.tests.map((test) => {
    const { support, names } = needsOf([test], outline);
    const framework = syntax.frameworkImports([...names], dialect);
    const marker = commentAbove(text, outline, test.start);
    return {
      name: test.name,
      code: test.code,
      imports: importsFor(names, imports).filter((one) => !framework.some((other) => sameImport(one, other))),
      support: support.map((piece) => piece.code),
      line: test.line,
      ...(marker && { comment: text.slice(marker.start + syntax.commentMark.length, marker.end).trim() }),
    };
  });
}

export function isEmptySuite(syntax: SuiteSyntax, text: string, dialect: Dialect): boolean {
  const { parses, tests, support, imports, prologueEnd } = syntax.outline(text, dialect);
  if (!parses || tests.length > 0 || support.some((piece) => piece.role !== 'scaffold')) return false;
  // What is left are comments. Any but the header are a person's, and keep the file alive.
  let rest = text;
  const code = [...imports.filter((piece) => piece.plain), ...support].sort((a, b) => b.start - a.start);
  for (const { start, end } of code) rest = `${rest.slice(0, start)}\n${rest.slice(end)}`;
  const lines = rest.trimEnd().split('\n');
  const onlyHeader = lines.every((line) => line.trimStart().startsWith(syntax.commentMark));
  return prologueEnd === 0 && (onlyHeader || rest.trim() === '');
}

/** The support that these tests need, and every name that they or it read. */
export function needsOf(
  tests: TestPiece[],
  outline: Outline,
): { support: SupportPiece[]; names: Set<string> } {
  const ambient = tests.length > 0 ? outline.support.filter((piece) => piece.role === 'ambient') : [];
  const { pieces, names } = neededBy(
    [...tests, ...ambient].flatMap((piece) => piece.uses),
    outline.support.filter((piece) => piece.role === 'declaration'),
  );
  return { support: [...ambient, ...pieces].sort((a, b) => a.start - b.start), names };
}

export function commentAbove(text: string, outline: Outline, at: number): Range | undefined {
  const start = lineStart(text, at);
  if (start === 0) return undefined;
  const above = lineStart(text, start - 1);
  return outline.comments.find((comment) => comment.start >= above && comment.start < lineEnd(text, above));
}

/** Where the comments that stand directly above `at` begin. */
export function startWithComments(text: string, outline: Outline, at: number): number {
  let start = at;
  for (let comment = commentAbove(text, outline, at); comment; comment = commentAbove(text, outline, start)) {
    start = comment.start;
  }
  const above = text.slice(0, start).trimEnd();
  const closesBlockComment = above.endsWith('*/') && text.slice(above.length, start).split('\n').length <= 2;
  return lineStart(text, closesBlockComment && above.lastIndexOf('/*') > 0 ? above.lastIndexOf('/*') : start);
}
