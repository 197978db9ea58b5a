import { indentAt, lineEnd, lineStart } from './lines.js';
import { applySplices, type Range, type Splice } from './splice.js';

/** Items between brackets. The range includes the brackets. */
export interface Group extends Range {
  items: Range[];
  /** Arguments, which stay on their line when a literal among them can be spread instead. */
  call: boolean;
}

export interface Token extends Range {
  text: string;
  /** A comma that means something even before a closing bracket, as in a tuple of one. */
  needed?: boolean;
}

interface Style {
  width: number;
  step: string;
}

/** Spreads literals and arguments over several lines until the lines fit, or nothing is left to spread. */
export function wrap(code: string, groupsOf: (code: string) => Group[], style: Style): string {
  let text = code;
  while (text.split('\n').some((line) => line.length > style.width)) {
    const splices = [...groupsOfLongLines(text, groupsOf(text), style.width)].flatMap((groups) => {
      const group = choose(text, groups, style.width);
      return group ? [spread(text, group, style)] : [];
    });
    if (splices.length === 0) break;
    text = applySplices(text, splices);
  }
  return text;
}

function groupsOfLongLines(text: string, groups: Group[], width: number): Iterable<Group[]> {
  const lines = new Map<number, Group[]>();
  let line = { start: 0, end: -1 };
  for (const group of groups.toSorted((a, b) => a.start - b.start)) {
    if (group.start > line.end)
      line = { start: lineStart(text, group.start), end: lineEnd(text, group.start) };
    if (line.end - line.start <= width || group.end > line.end || group.items.length === 0) continue;
    if (!lines.has(line.start)) lines.set(line.start, []);
    lines.get(line.start)?.push(group);
  }
  return lines.values();
}

const shortestWorthSpreading = 16;

function choose(text: string, groups: Group[], width: number): Group | undefined {
  const length = (group: Group) => group.end - group.start;
  const longest = groups.reduce((best, group) => (length(group) > length(best) ? group : best));
  if (length(longest) < shortestWorthSpreading) return undefined;
  const last = longest.items.at(-1);
  const literal = groups.find(
    (group) => !group.call && group.start === last?.start && group.end === last.end,
  );
  const hugs = longest.call && literal && literal.start - lineStart(text, literal.start) < width;
  return hugs && length(literal) >= shortestWorthSpreading ? literal : longest;
}

function spread(text: string, group: Group, { width, step }: Style): Splice {
  const margin = indentAt(text, group.start);
  const items = group.items.map(({ start, end }) => `${text.slice(start, end)},`);
  const numbers = !group.call && items.every((item) => /^-?[\d.]+,$/.test(item));
  const rows: string[] = [];
  for (const item of items) {
    const joined = `${rows.at(-1)} ${item}`;
    if (numbers && rows.length > 0 && joined.length <= width) rows[rows.length - 1] = joined;
    else rows.push(margin + step + item);
  }
  return { start: group.start + 1, end: group.end - 1, text: `\n${rows.join('\n')}\n${margin}` };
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
      gap = !tight ? ' ' : (previous.text === '{') !== (token.text === '}') ? padding : '';
    }
    result += gap + token.text;
    previous = token;
  }
  return result;
}
