// Sums up a heal for later prompts.
import { shorten } from '../project/wording.js';

const longestPart = 110;

/** What a fix changed, in one line. A fix of more than a few lines teaches nothing that is short. */
export function describeFix(problem: string, before: string, after: string): string | undefined {
  const old = splitLines(before);
  const now = splitLines(after);
  const removed = old.filter((line) => !now.includes(line));
  const added = now.filter((line) => !old.includes(line));
  if (added.length === 0 || added.length > 3 || removed.length > 3) return undefined;
  const quoted = (lines: string[]) => `\`${shorten(lines.join(' '), longestPart)}\``;
  const fix =
    removed.length > 0 ? `writing ${quoted(added)} for ${quoted(removed)}` : `adding ${quoted(added)}`;
  return `${quoted(problem.split('\n', 1))} was fixed by ${fix}.`;
}

function splitLines(code: string): string[] {
  return code
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}
