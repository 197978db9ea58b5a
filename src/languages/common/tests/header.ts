import type { Dialect } from '../../../contracts/toolchain.js';
import { lineEnd, plainLine } from './lines.js';
import { commentAbove } from './read-suite.js';
import { applySplices, type Range } from './splice.js';
import type { SuiteSyntax } from './suite-syntax.js';

export function commentLine(syntax: SuiteSyntax, words: string): string {
  return `${syntax.commentMark} ${plainLine(words)}`.trimEnd();
}

export function withHeader(syntax: SuiteSyntax, text: string, header: string, dialect: Dialect): string {
  // Python reads `coding:` in the first two lines as the file's encoding.
  const lines = header
    .split('\n')
    .map((line) => commentLine(syntax, line.replace(/coding(?=[:=])/g, 'coding ')));
  const top = text.startsWith('#!') ? lineEnd(text, 0) + 1 : 0;
  const leading = leadingComments(syntax, text, top, dialect);
  // A comment that a person put above Ghost's header, or in its place, is not the header.
  const namesGhost = (words: string) => /ghost/i.test(words);
  const old = namesGhost(header)
    ? leading.find(({ start, end }) => namesGhost(text.slice(start, end)))
    : leading[0];
  if (old) {
    const rest = lines
      .slice(1)
      .filter((line) => !leading.some(({ start, end }) => text.slice(start, end) === line));
    return applySplices(text, [{ ...old, text: [lines[0], ...rest].join('\n') }]);
  }
  const rest = text.slice(top);
  return `${text.slice(0, top)}${lines.join('\n')}\n${rest.trim() === '' ? '' : `\n${rest}`}`;
}

function leadingComments(syntax: SuiteSyntax, text: string, top: number, dialect: Dialect): Range[] {
  const outline = syntax.outline(text, dialect);
  const first = Math.min(
    ...[...outline.imports, ...outline.tests, ...outline.support].map(({ start }) => start),
  );
  const marker = outline.tests[0] && commentAbove(text, outline, outline.tests[0].start);
  return outline.comments.filter(
    (comment) => comment !== marker && comment.start >= top && comment.start < first,
  );
}
