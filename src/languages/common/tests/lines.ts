import type { Range } from './splice.js';

export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
}

/** Before the line break, of either kind. */
export function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  if (end < 0) return text.length;
  return end > at && text[end - 1] === '\r' ? end - 1 : end;
}

export function indentAt(text: string, at: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, at), lineEnd(text, at)))?.[0] ?? '';
}

export function startsLine(text: string, at: number): boolean {
  return text.slice(lineStart(text, at), at).trim() === '';
}

/** The text of `range` without the indent of its first line. Lines inside `strings` are data, and stay. */
export function dedent(text: string, range: Range, strings: Range[]): string {
  const margin = indentAt(text, range.start);
  return shiftLines(text, range, strings, (line) =>
    line.startsWith(margin) ? line.slice(margin.length) : line.trimStart(),
  );
}

export function indent(code: string, margin: string, strings: Range[]): string {
  const whole = { start: 0, end: code.length };
  return margin + shiftLines(code, whole, strings, (line) => (line === '' ? line : margin + line));
}

function shiftLines(text: string, range: Range, strings: Range[], shift: (line: string) => string): string {
  let next = range.start;
  const lines = text.slice(range.start, range.end).split('\n');
  return lines
    .map((raw, index) => {
      const at = next;
      next += raw.length + 1;
      const line = raw.endsWith('\r') ? raw.slice(0, -1) : raw;
      return index === 0 || strings.some(({ start, end }) => start < at && at < end) ? line : shift(line);
    })
    .join('\n');
}

/** Takes `range` out with its lines, and leaves one of the two gaps around it. */
export function cutLines(text: string, range: Range): string {
  const end = lineEnd(text, range.end);
  if (!startsLine(text, range.start) || text.slice(range.end, end).trim() !== '') {
    const rest = text.slice(range.end, end).trimStart();
    return (
      text.slice(0, range.start) + (rest.startsWith(';') ? rest.slice(1).trimStart() : rest) + text.slice(end)
    );
  }
  const start = lineStart(text, range.start);
  const above = text.slice(0, start).trimEnd().length;
  const before = above === 0 ? '' : text.slice(0, text.indexOf('\n', above) + 1);
  const below = text.length - text.slice(end).trimStart().length;
  if (below === text.length) return before;
  const gapAbove = text.slice(before.length, start);
  const gapBelow = text.slice(text.indexOf('\n', end) + 1, lineStart(text, below));
  const opensBlock =
    before === '' || (gapAbove === '' && start < range.start && indentAt(text, below) !== '');
  const closesBlock = /^(\}|end\b)/.test(text.slice(below, below + 4));
  const gap = opensBlock ? '' : gapAbove.length > gapBelow.length && !closesBlock ? gapAbove : gapBelow;
  return before + gap + text.slice(lineStart(text, below));
}

/** Words for a title or a comment: nothing in them can end the line or steer a terminal. */
export function plainLine(text: string): string {
  return text.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

/** `edit` sees neither a byte order mark nor CRLF, and both are put back. */
export function keepingLineEnds(text: string, edit: (text: string) => string): string {
  if (text.startsWith('\ufeff')) return `\ufeff${keepingLineEnds(text.slice(1), edit)}`;
  if (!text.includes('\r\n') || /(?<!\r)\n/.test(text)) return edit(text);
  return edit(text.replaceAll('\r\n', '\n')).replaceAll('\n', '\r\n');
}
