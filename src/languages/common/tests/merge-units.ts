// Cuts one version of a test file into the units that a merge takes or leaves whole.
import type { TextRange } from '../../../contracts/code-model.js';
import type { MergeRequest } from '../../../contracts/merging.js';
import { lineEnd, lineStart } from './lines.js';
import { findPrecedingComment, type TestOutline } from './outline.js';
import { findOpeningEnd, gone, listAnchors } from './places.js';

/** Whole lines: a test with its marker, a statement, a placeholder, or a paragraph of anything else. */
export interface Unit {
  kind: 'test' | 'import' | 'placeholder' | 'declaration' | 'other';
  /** The same in each version. An `other` unit has no name, and goes by its first line. */
  key: string;
  text: string;
  /** The line breaks above it. */
  gap: string;
  /** Of its place in the source. What the file opens with is below every rank. */
  rank?: number;
  /** For a test that is still Ghost's. */
  own?: { code: string; marker: string; line: number };
}

type Found = TextRange & Pick<Unit, 'kind' | 'rank' | 'own'> & { name?: string };

export const openingRank = gone - 1;

export function splitIntoUnits(outline: TestOutline, request: MergeRequest): Unit[] {
  const { text } = outline;
  const units: Unit[] = [];
  const counts = new Map<string, number>();
  let done = 0;
  for (const { start, end, name, ...found } of withParagraphs(text, listStatements(outline, request))) {
    const lines = text.slice(start, end);
    const title = `${found.kind} ${name ?? lines.split('\n', 1)[0]?.trim()}`;
    const count = (counts.get(title) ?? 0) + 1;
    counts.set(title, count);
    units.push({ ...found, key: `${title} ${count}`, text: lines, gap: text.slice(done, start) });
    done = end;
  }
  return units;
}

function listStatements(outline: TestOutline, { layout, isOwn }: MergeRequest): Found[] {
  const anchors = listAnchors(outline, layout);
  const openingEnd = findOpeningEnd(outline);
  const rankAt = (start: number) => (start < openingEnd ? openingRank : undefined);
  const found: Found[] = [];
  for (const { start, end, rank, test } of anchors)
    if (!test) found.push({ kind: 'placeholder', start, end, rank });
  for (const test of outline.tests) {
    const { name, code, line, end } = test;
    const { start, rank } = anchors.find((anchor) => anchor.test === test) ?? { start: test.start };
    const marker = findPrecedingComment(outline, test.start)?.words ?? '';
    const own = isOwn({ code, comment: marker }) ? { code, marker, line } : undefined;
    found.push({ kind: 'test', start, end, name, rank, own });
  }
  for (const { start, end, isEditable, imports } of outline.imports) {
    const kind = isEditable && imports.length > 0 ? 'import' : 'other';
    found.push({ kind, start, end, rank: rankAt(start) });
  }
  for (const { start, end, binds } of outline.support) {
    if (outline.tests.some((test) => start <= test.start && test.start < end)) continue;
    const name = binds.join() || undefined;
    found.push({ kind: name ? 'declaration' : 'other', start, end, name, rank: rankAt(start) });
  }
  return toWholeLines(outline.text, found);
}

/** What shares its line with a comment or another statement is a person's. */
function toWholeLines(text: string, found: Found[]): Found[] {
  const whole: Found[] = [];
  for (const one of found.toSorted((a, b) => a.start - b.start)) {
    const end = lineEnd(text, text.slice(0, one.end).trimEnd().length);
    const previous = whole.at(-1);
    if (previous && one.start < previous.end) {
      previous.end = Math.max(previous.end, end);
      continue;
    }
    const lines = { ...one, start: lineStart(text, one.start), end };
    if (text.slice(one.end, end).trim() === '') whole.push(lines);
    else whole.push({ ...lines, kind: one.kind === 'import' ? 'other' : one.kind, own: undefined });
  }
  return whole;
}

/** Lines that are not blank, and follow each other. */
const paragraph = /^.*\S.*(?:\n.*\S.*)*/gm;

function withParagraphs(text: string, statements: Found[]): Found[] {
  const all: Found[] = [];
  let done = 0;
  for (const next of [...statements, undefined]) {
    for (const { 0: lines, index } of text.slice(done, next?.start).matchAll(paragraph))
      all.push({ kind: 'other', start: done + index, end: done + index + lines.length });
    if (!next) break;
    all.push(next);
    done = next.end;
  }
  return all;
}
