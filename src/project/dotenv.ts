// Parses .env files.

export interface Assignment {
  name: string;
  value: string;
  /** What stands before the value, such as `export NAME=`. */
  head: string;
  /** Where the value stands in the text, with its quotes. */
  start: number;
  end: number;
}

/**
 * Reads `NAME=value` lines, with `export`, quotes and comments. `${NAME}` is left as it is: a cloned
 * `.env` could otherwise copy any of the user's secrets. Node 20's own parser loses the line after a
 * malformed one, and gives no positions to edit at.
 */
export function parseDotenv(text: string): Assignment[] {
  const assignments: Assignment[] = [];
  // Such as `export NAME = `.
  const head = /^[ \t\u00a0]*(?:export[ \t]+)?([A-Za-z_][\w.-]*)[ \t\u00a0]*=[ \t\u00a0]*/gm;
  for (let match = head.exec(text); match; match = head.exec(text)) {
    const start = head.lastIndex;
    const { value, end } = quotedValue(text, start) ?? bareValue(text, start);
    assignments.push({ name: match[1] ?? '', value, head: match[0], start, end });
    head.lastIndex = end;
  }
  return assignments;
}

type Value = Pick<Assignment, 'value' | 'end'>;

function quotedValue(text: string, start: number): Value | undefined {
  const quote = text.charAt(start);
  if (!/["'`]/.test(quote)) return undefined;
  let end = start + 1;
  while (end < text.length && text[end] !== quote) end += quote === '"' && text[end] === '\\' ? 2 : 1;
  const raw = text.slice(start + 1, end);
  // A quote that was never closed must not swallow the lines up to the next value's opening quote.
  if (end >= text.length || (raw.includes('\n') && /[^\s#]/.test(text.charAt(end + 1)))) return undefined;
  const value = quote === '"' ? raw.replace(/\\(["\\n])/g, (_, sign) => (sign === 'n' ? '\n' : sign)) : raw;
  return { value, end: end + 1 };
}

function bareValue(text: string, start: number): Value {
  const [line = ''] = text.slice(start - 1).split(/[\r\n]/, 1);
  const value = (line.split(/\s#/, 1)[0] ?? '').slice(1).trimEnd();
  return { value, end: start + value.length };
}
