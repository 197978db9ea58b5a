// Finds, indents and cuts the lines of a text.
import type { TextRange } from '../../../contracts/code-model.js';

export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
}

/** Before the line break, of either kind. */
export function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  if (end < 0) return text.length;
  return end > at && text[end - 1] === '\r' ? end - 1 : end;
}

export function readIndent(text: string, at: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, at), lineEnd(text, at)))?.[0] ?? '';
}

export function startsLine(text: string, at: number): boolean {
  return text.slice(lineStart(text, at), at).trim() === '';
}

/** The text of `range` without the indent of its first line. Lines inside `strings` are data, and stay. */
export function dedent(text: string, range: TextRange, strings: TextRange[]): string {
  const margin = readIndent(text, range.start);
  return shiftLines(text, range, strings, (line) =>
    line.startsWith(margin) ? line.slice(margin.length) : line.trimStart(),
  );
}

export function indent(code: string, margin: string, strings: TextRange[]): string {
  const whole = { start: 0, end: code.length };
  return margin + shiftLines(code, whole, strings, (line) => (line === '' ? line : margin + line));
}

/** The body of a new test, in which no string spans lines. */
export function indentStatements(statements: string[], margin: string): string {
  return statements.join('\n').replace(/^(?=.)/gm, margin);
}

function shiftLines(
  text: string,
  range: TextRange,
  strings: TextRange[],
  shift: (line: string) => string,
): string {
  const shifted: string[] = [];
  let at = range.start;
  for (const raw of text.slice(range.start, range.end).split('\n')) {
    const line = raw.replace(/\r$/, '');
    const stays = at === range.start || strings.some(({ start, end }) => start < at && at < end);
    shifted.push(stays ? line : shift(line));
    at += raw.length + 1;
  }
  return shifted.join('\n');
}

/** Takes `range` out with its lines, and leaves one of the two gaps around it. */
export function cutLines(text: string, range: TextRange): string {
  const end = lineEnd(text, range.end);
  if (!startsLine(text, range.start) || text.slice(range.end, end).trim() !== '') {
    const rest = text.slice(range.end, end).replace(/^\s*;?\s*/, '');
    return text.slice(0, range.start) + rest + text.slice(end);
  }
  const start = lineStart(text, range.start);
  const above = text.slice(0, start).trimEnd().length;
  const before = above === 0 ? '' : text.slice(0, text.indexOf('\n', above) + 1);
  const below = text.length - text.slice(end).trimStart().length;
  if (below === text.length) return before;
  const gapAbove = text.slice(before.length, start);
  const gapBelow = text.slice(text.indexOf('\n', end) + 1, lineStart(text, below));
  const opensBlock =
    before === '' || (gapAbove === '' && start < range.start && readIndent(text, below) !== '');
  const closesBlock = /^(\}|end\b)/.test(text.slice(below, below + 4));
  const after = text.slice(lineStart(text, below));
  if (opensBlock) return before + after;
  return before + (gapAbove.length > gapBelow.length && !closesBlock ? gapAbove : gapBelow) + after;
}

/** Words for a title or a comment: nothing in them can end the line or steer a terminal. */
export function plainLine(text: string): string {
  return text.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

export function writeComment(mark: string, words: string): string {
  return `${mark} ${plainLine(words)}`.trimEnd();
}

/** `edit` sees neither a byte order mark nor CRLF, and both are put back. */
export function keepingLineEnds(text: string, edit: (text: string) => string): string {
  if (text.startsWith('\ufeff')) return `\ufeff${keepingLineEnds(text.slice(1), edit)}`;
  if (!text.includes('\r\n') || /(?<!\r)\n/.test(text)) return edit(text);
  return edit(text.replaceAll('\r\n', '\n')).replaceAll('\n', '\r\n');
}
