// Finds where each place of the source stands in a test file: at its tests, or at the comment that holds it.
import type { Import } from '../../../contracts/cases.js';
import type { TextRange } from '../../../contracts/code-model.js';
import type { SuiteLayout } from '../../../contracts/merging.js';
import { findPrecedingComment, type LineComment, type OutlineTest, type TestOutline } from './outline.js';

/** A test with a marker, or a placeholder. */
export interface Anchor extends TextRange {
  /** The index of its place; `gone` if the source has no such place. */
  rank: number;
  test?: OutlineTest;
}

export const gone = -1;

/** What `placeholderComment` writes. */
const placeholderPattern = /^Ghost's tests (begin|of .+ (go|end)) here\.$/;

/** Such as `Ghost's tests of helper go here.` The empty key stands for the end of the file's opening. */
export function placeholderComment(key: string): string {
  if (key === '') return "Ghost's tests begin here.";
  const name = key.replace(/~end$/, '').replace(/\s+/g, ' ');
  return `Ghost's tests of ${name} ${key.endsWith('~end') ? 'end' : 'go'} here.`;
}

export function listPlaceholders({ comments }: TestOutline): LineComment[] {
  return comments.filter(({ words }) => placeholderPattern.test(words));
}

/** In the order of the file. */
export function listAnchors(outline: TestOutline, { places, readKey }: SuiteLayout): Anchor[] {
  const ranks = new Map(places.map(({ key }, rank) => [placeholderComment(key), rank]));
  const anchors: Anchor[] = listPlaceholders(outline).map(({ start, end, words }) => ({
    start,
    end,
    rank: ranks.get(words) ?? gone,
  }));
  for (const test of outline.tests) {
    const marker = findPrecedingComment(outline, test.start);
    const key = readKey(marker?.words);
    if (!marker || key === undefined) continue;
    anchors.push({
      start: marker.start,
      end: test.end,
      rank: ranks.get(placeholderComment(key)) ?? gone,
      test,
    });
  }
  return anchors.sort((a, b) => a.start - b.start);
}

/** That of the place whose name it imports; `gone` for any other import. */
export function findRank({ module, name }: Import, layout: SuiteLayout): number {
  if (module !== layout.module || name === undefined) return gone;
  return layout.places.findIndex(({ exported }) => exported === name);
}

/** Where the first test or placeholder begins. What stands above it is the file's opening. */
export function findOpeningEnd(outline: TestOutline): number {
  const { text, tests } = outline;
  return Math.min(tests[0]?.start ?? text.length, listPlaceholders(outline)[0]?.start ?? text.length);
}
