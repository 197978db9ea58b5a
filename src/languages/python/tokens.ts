// Steps over Python's strings and comments without the grammar, for the text that the grammar is bad at.
import type { TextRange } from '../../contracts/code-model.js';

/** So many comment lines at each end of a run are left as they are. */
const keptLines = 20;
const commentLine = /^[ \t]*#/gm;

/** A comment or a string is one token here, and any other character is another. */
export function endOfToken(text: string, start: number): number {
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

/**
 * The comments in the middle of a long run of them. At each comment the grammar reads on to the run's end to find the
 * next indentation, which takes minutes for some thousand lines.
 */
export function findBuriedComments(text: string): TextRange[] {
  if ((text.match(commentLine)?.length ?? 0) <= 2 * keptLines) return [];
  const runs: TextRange[][] = [[]];
  for (let start = 0; start < text.length; ) {
    const character = text.charAt(start);
    const end = endOfToken(text, start);
    const run = runs.at(-1) as TextRange[];
    if (character === '#') run.push({ start, end });
    else if (run.length > 0 && !' \t\r\n\f'.includes(character)) runs.push([]);
    start = end;
  }
  return runs.flatMap((comments) => comments.slice(keptLines, -keptLines));
}

/** The same text at the same offsets, with spaces for those comments. */
export function blankBuriedComments(text: string): string {
  let blanked = '';
  for (const { start, end } of findBuriedComments(text))
    blanked += text.slice(blanked.length, start) + ' '.repeat(end - start);
  return blanked + text.slice(blanked.length);
}
