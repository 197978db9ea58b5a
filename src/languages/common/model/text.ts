// Takes the layout out of doc comments and signatures.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import { shortHash } from '../../../project/hash.js';

export type Docs = Pick<CodeSymbol, 'docs' | 'docsLine'>;

/** Drops the common indent and the blank lines at both ends. The first line is the one with the opening mark. */
export function cleanDocs(lines: string[], firstLine: number): Docs {
  const indent = lines
    .slice(1)
    .filter((line) => line.trim())
    .reduce((least, line) => Math.min(least, line.length - line.trimStart().length), Infinity);
  const flush = lines.map((line, index) => (index === 0 ? line.trimStart() : line.slice(indent)));
  const first = flush.findIndex((line) => line.trim());
  if (first === -1) return { docs: '' };
  return { docs: flush.slice(first).join('\n').trimEnd(), docsLine: firstLine + first };
}

/** Where lines break does not count. Spaces inside a line do: they may be in an example's string. */
export function hashOfDocs(docs: string): string {
  const lines = docs.split('\n').map((line) => line.trim());
  return shortHash(
    lines
      .filter(Boolean)
      .join(' ')
      .replace(/([.!?]) {2}(?=[A-Z])/g, '$1 '),
  );
}

/** A declaration's head that was wrapped over several lines, as it would be written on one. */
export function oneLine(text: string): string {
  let joined = '';
  for (const line of text.split('\n').map((each) => each.trim())) {
    if (!line) continue;
    const closes = /^[)\]]/.test(line);
    if (closes && joined.endsWith(',')) joined = joined.slice(0, -1);
    joined += !joined || closes || joined.endsWith('(') || joined.endsWith('[') ? line : ` ${line}`;
  }
  return joined;
}
