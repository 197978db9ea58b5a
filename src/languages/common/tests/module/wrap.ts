// Spreads long lines of code as a formatter would, and joins them again.

import type { TextRange } from '../../../../contracts/code-model.js';
import { lineEnd, lineStart, readIndent } from '../lines.js';
import { applySplices, type Splice } from '../splice.js';

/** Items between brackets. The range includes the brackets. */
export interface BracketedList extends TextRange {
  items: TextRange[];
  /** Arguments, which stay on their line when a literal among them can be spread instead. */
  call: boolean;
}

export interface Token extends TextRange {
  text: string;
  /** A comma that means something even before a closing bracket, as in a tuple of one. */
  needed?: boolean;
}

interface Style {
  width: number;
  step: string;
}

/** Spreads literals and arguments over several lines until the lines fit, or nothing is left to spread. */
export function wrap(code: string, findLists: (code: string) => BracketedList[], style: Style): string {
  let text = code;
  while (text.split('\n').some((line) => line.length > style.width)) {
    const splices: Splice[] = [];
    for (const lists of groupByLongLine(text, findLists(text), style.width)) {
      const list = choose(text, lists, style.width);
      if (list) splices.push(spread(text, list, style));
    }
    if (splices.length === 0) break;
    text = applySplices(text, splices);
  }
  return text;
}

function groupByLongLine(text: string, lists: BracketedList[], width: number): Iterable<BracketedList[]> {
  const lines = new Map<number, BracketedList[]>();
  let line = { start: 0, end: -1 };
  for (const list of lists.toSorted((a, b) => a.start - b.start)) {
    if (list.start > line.end) line = { start: lineStart(text, list.start), end: lineEnd(text, list.start) };
    if (line.end - line.start <= width || list.end > line.end || list.items.length === 0) continue;
    if (!lines.has(line.start)) lines.set(line.start, []);
    lines.get(line.start)?.push(list);
  }
  return lines.values();
}

const shortestWorthSpreading = 16;

function choose(text: string, lists: BracketedList[], width: number): BracketedList | undefined {
  const length = (list: BracketedList) => list.end - list.start;
  const longest = lists.reduce((best, list) => (length(list) > length(best) ? list : best));
  if (length(longest) < shortestWorthSpreading) return undefined;
  const last = longest.items.at(-1);
  const literal = lists.find((list) => !list.call && list.start === last?.start && list.end === last.end);
  const hugs = longest.call && literal && literal.start - lineStart(text, literal.start) < width;
  return hugs && length(literal) >= shortestWorthSpreading ? literal : longest;
}

function spread(text: string, list: BracketedList, { width, step }: Style): Splice {
  const margin = readIndent(text, list.start);
  const items = list.items.map(({ start, end }) => `${text.slice(start, end)},`);
  const numbers = !list.call && items.every((item) => /^-?[\d.]+,$/.test(item));
  const rows: string[] = [];
  for (const item of items) {
    const joined = `${rows.at(-1)} ${item}`;
    if (numbers && rows.length > 0 && joined.length <= width) rows[rows.length - 1] = joined;
    else rows.push(margin + step + item);
  }
  return { start: list.start + 1, end: list.end - 1, text: `\n${rows.join('\n')}\n${margin}` };
}

/** Undoes `wrap`, or a formatter's wrapping. `padding` goes inside braces. */
export function unwrap(text: string, tokens: Token[], padding: string): string {
  let result = '';
  let previous: Token | undefined;
  for (const token of tokens) {
    let gap = previous ? text.slice(previous.end, token.start) : '';
    if (previous && (gap.includes('\n') || gap.trim() !== '')) {
      const closes = [')', ']', '}'].includes(token.text);
      if (closes && previous.text === ',' && !previous.needed) result = result.slice(0, -1);
      const tight =
        closes || ['(', '[', '{'].includes(previous.text) || ['.', '?.', ','].includes(token.text);
      const isInsideBraces = (previous.text === '{') !== (token.text === '}');
      if (isInsideBraces) gap = padding;
      else gap = tight ? '' : ' ';
    }
    result += gap + token.text;
    previous = token;
  }
  return result;
}
