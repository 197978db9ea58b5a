// Follows a line from one version of a text to another.

import { diffArrays } from 'diff';
import { distance } from 'fastest-levenshtein';

/** Past this many changed lines, comparing would hold up typing. */
const mostEdits = 500;

/** Where each line of one version of a text is in another, from 0. One that was rewritten or deleted goes to what took its place. */
export function followLines(before: string[], after: string[]): (line: number) => number {
  if (before === after) return (line) => line;
  const old = before.map((text) => text.trim());
  const now = after.map((text) => text.trim());
  const parts = diffArrays(old, now, { maxEditLength: mostEdits });
  return (line) => {
    const text = old[line];
    if (text === undefined) return line;
    if (!parts) return nearestSame(text, now, line) ?? line;
    let from = 0;
    let to = 0;
    for (const [at, { added, removed, count }] of parts.entries()) {
      if (!added && line < from + count) {
        if (!removed) return to + line - from;
        const next = parts[at + 1];
        return findMovedLine(text, old, now) ?? to + mostAlike(text, next?.added ? next.value : []);
      }
      if (!added) from += count;
      if (!removed) to += count;
    }
    return line;
  };
}

function findMovedLine(text: string, old: string[], now: string[]): number | undefined {
  const isUnique = (lines: string[]) =>
    lines.includes(text) && lines.indexOf(text) === lines.lastIndexOf(text);
  return isUnique(old) && isUnique(now) ? now.indexOf(text) : undefined;
}

function nearestSame(text: string, lines: string[], near: number): number | undefined {
  const same = [...lines.keys()].filter((line) => lines[line] === text);
  return same.sort((a, b) => Math.abs(a - near) - Math.abs(b - near))[0];
}

function mostAlike(text: string, lines: string[]): number {
  const distances = lines.map((other) => distance(text.slice(0, 200), other.slice(0, 200)));
  return Math.max(0, distances.indexOf(Math.min(...distances)));
}
