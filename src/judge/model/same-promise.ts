// Whether a healed test still checks what its original did.
import type { Assertion, TestSyntax } from '../../contracts/test-syntax.js';
import { topLevel } from '../../languages/brackets.js';

/** What the verdict allows a heal to touch, beyond imports, mocks and set-up. */
export type HealScope =
  /** Nothing: every check stays as it is. */
  | { may: 'set-up' }
  /** The test died of this error before it checked anything, so the names in it, and missing arguments, may be mended. */
  | { may: 'call'; error: string; misnames: TestSyntax['misnames'] }
  /** The expected values, since nothing supports them. */
  | { may: 'expectation' };

/** Why a healed test promises less than its original, or something else; nothing if it keeps the promise. */
export function brokenPromise(
  original: Assertion[],
  healed: Assertion[],
  scope: HealScope,
): string | undefined {
  const left = healed.filter(({ effective }) => effective);
  for (const wanted of original.filter(({ effective }) => effective)) {
    const at = left.findIndex((found) => keeps(wanted, found, scope));
    if (at < 0)
      return `it no longer checks that ${wanted.actual} ${wanted.matcher} ${wanted.expected}`.trimEnd();
    left.splice(at, 1);
  }
  return undefined;
}

/** The same, by the values and comparisons that the two spell. A heal may add to them. */
export function lostGiven(
  original: string[] = [],
  healed: string[] = [],
  scope: HealScope,
): string | undefined {
  const left = [...healed];
  const lost = original.find((given) => !left.includes(given) || !left.splice(left.indexOf(given), 1));
  return lost === undefined || scope.may === 'expectation'
    ? undefined
    : `it no longer has ${lost.slice(0, 80)}`;
}

function keeps(wanted: Assertion, found: Assertion, scope: HealScope): boolean {
  if (scope.may === 'expectation') {
    return (
      found.actual === wanted.actual &&
      (found.matcher === wanted.matcher || /^(equals|close|raises)$/.test(found.matcher))
    );
  }
  if (found.matcher !== wanted.matcher || found.expected !== wanted.expected) return false;
  return (
    found.actual === wanted.actual || (scope.may === 'call' && mendsCall(wanted.actual, found.actual, scope))
  );
}

const token = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\d[\w.]*|[\w$#]+|\S/g;

/** The same call: nothing is wrapped around it or computed from it, and every input that it had is still there. */
function mendsCall(wanted: string, found: string, scope: HealScope & { may: 'call' }): boolean {
  const tokensOf = (code: string) =>
    [...(code.match(token) ?? [])].filter((word) => word !== 'await' && word !== 'new');
  const { error } = scope;
  const misnames = scope.misnames.test(error);
  if (!misnames && !/argument/.test(error)) return false;
  const named = misnames ? tokensOf(error.replace(/['"`]/g, ' ')) : [];
  const blamed = new Set(named.filter((word) => /^[a-z_$]/i.test(word)));
  const [outer, mendedOuter] = [wanted, found].map((code) =>
    tokensOf(topLevel(code).masked.replace(/(?<![\w$])_+(?![\w$])/g, '')),
  ) as [string[], string[]];
  if (
    outer.length !== mendedOuter.length ||
    outer.some((word, at) => word !== mendedOuter[at] && !blamed.has(word))
  )
    return false;

  const kept = tokensOf(wanted).filter((word) => !blamed.has(word));
  const added = tokensOf(found).filter((word) => word !== kept[0] || !kept.shift());
  return (
    kept.length === 0 &&
    added.every((word) => /^[\w$'"`,:=[\]{}]/.test(word) && !/^(if|else|and|or|not|for|lambda)$/.test(word))
  );
}
