// Brackets and quotes in a fragment of code that may not parse, in any language.

/** The index after the bracket or quote that closes the one at `start`; nothing if it stays open. */
export function endOfGroup(text: string, start: number): number | undefined {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const char = text.charAt(at);
    if (isQuote(char)) {
      at = closingQuote(text, at);
      if (at >= text.length) return undefined;
    } else if ('([{'.includes(char)) depth++;
    else if (')]}'.includes(char)) depth--;
    if (depth <= 0) return at + 1;
  }
  return undefined;
}

/** The text with the inside of every bracket and quote blanked, so that a search finds only the top level. */
export function maskNested(text: string, lineComment?: string): { masked: string; open: boolean } {
  let masked = '';
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at);
    if (lineComment && text.startsWith(lineComment, at)) {
      const lineEnd = text.indexOf('\n', at);
      const end = lineEnd < 0 ? text.length : lineEnd;
      masked += depth > 0 ? '_'.repeat(end - at) : text.slice(at, end);
      at = end - 1;
    } else if (isQuote(char)) {
      const end = Math.min(closingQuote(text, at), text.length - 1);
      masked += '_'.repeat(end - at + 1);
      at = end;
    } else {
      if (')]}'.includes(char)) depth--;
      masked += depth > 0 ? '_' : char;
      if ('([{'.includes(char)) depth++;
    }
  }
  return { masked, open: depth > 0 };
}

export function splitAtCommas(text: string): string[] {
  let start = 0;
  return maskNested(text)
    .masked.split(',')
    .map(({ length }) => {
      start += length + 1;
      return text.slice(start - length - 1, start - 1).trim();
    });
}

/** The index after the name, calls, indexes and members that begin at `start`: `a.b(1)[0].c`. */
export function endOfChain(text: string, start: number): number {
  const word = /\.?[\p{L}_$][\p{L}\p{N}_$]*/uy;
  let at = start;
  while (at < text.length) {
    word.lastIndex = at;
    const member = at === start || text[at] === '.';
    let end: number | undefined;
    if (member && word.test(text)) end = word.lastIndex;
    else if ('(['.includes(text.charAt(at))) end = endOfGroup(text, at);
    if (end === undefined) break;
    at = end;
  }
  return at;
}

/** Each whole chain in the text that calls `name`, such as `new Cart().total(2)`, with where it ends. */
export function findCalls(name: string, text: string): { code: string; end: number }[] {
  const calls: { code: string; end: number }[] = [];
  const start = /(?<![\p{L}\p{N}_$.])(?:new |await )?(?=[\p{L}_$])/gu;
  for (let match = start.exec(text); match; match = start.exec(text)) {
    const end = endOfChain(text, match.index + match[0].length);
    const code = text.slice(match.index, end);
    const mine = maskNested(code)
      .masked.replace(/^(new|await) /, '')
      .split('.')
      .some((part) => part.startsWith(`${name}(`));
    if (mine) calls.push({ code, end });
    // From the middle of a letter that takes two units, the search would step back to its start.
    const [letter = ''] = text.slice(match.index + match[0].length, end);
    start.lastIndex = mine ? end : match.index + match[0].length + Math.max(letter.length, 1);
  }
  return calls;
}

const isQuote = (char: string): boolean => char === '"' || char === "'" || char === '`';

function closingQuote(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== text[start]) at += text[at] === '\\' ? 2 : 1;
  return at;
}
