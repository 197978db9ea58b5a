import type { Assertion } from '../languages/contract/test-syntax.js';

/**
 * What a heal may touch.
 * - `plumbing`: imports, names, mocks and set-up. Every check keeps its inputs and its expected value.
 * - `expectation`: also the expected values, since the judge found that nothing supports them.
 */
export type Licence = 'plumbing' | 'expectation';

/** Why a healed test promises less than its original, or something else; nothing if it keeps the promise. */
export function brokenPromise(
  original: Assertion[],
  healed: Assertion[],
  licence: Licence,
): string | undefined {
  const left = healed.filter(({ effective }) => effective);
  for (const wanted of original.filter(({ effective }) => effective)) {
    const at = left.findIndex((found) => keeps(wanted, found, licence));
    if (at < 0)
      return `it no longer checks that ${wanted.actual} ${wanted.matcher} ${wanted.expected}`.trimEnd();
    left.splice(at, 1);
  }
  return undefined;
}

function keeps(wanted: Assertion, found: Assertion, licence: Licence): boolean {
  if (licence === 'expectation') {
    const exact = (matcher: string) => /^(equals|close|raises)$/.test(matcher);
    return found.actual === wanted.actual && (found.matcher === wanted.matcher || exact(found.matcher));
  }
  if (found.matcher !== wanted.matcher || found.expected !== wanted.expected) return false;
  // A name may be corrected, but no value or operator may come or go, and nothing may be wrapped around the result.
  return skeletonOf(found.actual) === skeletonOf(wanted.actual);
}

const token =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\d[\w.]*|[\w$#]+(?:\s*\.\s*[\w$#]+)*|\S/g;
const valueWord = /^(true|false|null|none|undefined|not|and|or|if|else|in|is)$/i;

function skeletonOf(code: string): string {
  const tokens = (code.match(token) ?? []).filter((word) => word !== 'await' && word !== 'new');
  return tokens.map((word) => (/^[a-z_$#]/i.test(word) && !valueWord.test(word) ? '_' : word)).join(' ');
}
