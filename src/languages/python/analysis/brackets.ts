/** The same text at the same offsets, with spaces for the comments and line breaks inside brackets. */
export function joinBracketedLines(text: string): string {
  let [joined, depth] = ['', 0];
  for (let at = 0; at < text.length; ) {
    const character = text.charAt(at);
    const end = endOfToken(text, at);
    if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    joined += depth > 0 && '#\n\\'.includes(character) ? ' '.repeat(end - at) : text.slice(at, end);
    at = end;
  }
  return joined;
}

function endOfToken(text: string, start: number): number {
  const character = text.charAt(start);
  if (character === '#') {
    const end = text.indexOf('\n', start);
    return end === -1 ? text.length : end;
  }
  if (character !== '"' && character !== "'") return start + 1;
  const quote = text.startsWith(character.repeat(3), start) ? character.repeat(3) : character;
  let at = start + quote.length;
  while (at < text.length && !text.startsWith(quote, at)) at += text[at] === '\\' ? 2 : 1;
  return Math.min(text.length, at + quote.length);
}
