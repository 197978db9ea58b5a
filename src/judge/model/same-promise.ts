// Whether a healed test still checks what its original did.
import type { Assertion, TestSyntax } from '../../contracts/test-syntax.js';
import { maskNested } from '../../languages/brackets.js';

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
  if (scope.may === 'expectation') return undefined;
  const left = [...healed];
  for (const given of original) {
    if (!left.includes(given)) return `it no longer has ${given.slice(0, 80)}`;
    left.splice(left.indexOf(given), 1);
  }
  return undefined;
}

function keeps(wanted: Assertion, found: Assertion, scope: HealScope): boolean {
  if (scope.may === 'expectation') {
    const isExact = ['equals', 'close', 'raises'].includes(found.matcher);
    return found.actual === wanted.actual && (found.matcher === wanted.matcher || isExact);
  }
  if (found.matcher !== wanted.matcher || found.expected !== wanted.expected) return false;
  if (found.actual === wanted.actual) return true;
  return scope.may === 'call' && mendsCall(wanted.actual, found.actual, scope);
}

/** A string, a number, a name or one other character: `f('a b', 1.5)` has six. */
const token = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\d[\w.]*|[\w$#]+|\S/g;
/** What `maskNested` puts in place of the inside of brackets: `f(___)`. */
const mask = /(?<![\w$])_+(?![\w$])/g;
/** How a token of a plain argument starts, as in `rate=2` or `{ a: [1] }`. */
const argumentToken = /^[\w$'"`,:=[\]{}]/;
const computingWords = ['if', 'else', 'and', 'or', 'not', 'for', 'lambda'];

/** The same call: nothing is wrapped around it or computed from it, and every input that it had is still there. */
function mendsCall(wanted: string, found: string, { error, misnames }: HealScope & { may: 'call' }): boolean {
  const isMisnamed = misnames.test(error);
  if (!isMisnamed && !error.includes('argument')) return false;
  const named = isMisnamed ? splitTokens(error.replace(/['"`]/g, ' ')) : [];
  const blamed = new Set(named.filter((word) => /^[a-z_$]/i.test(word)));

  const outer = splitTokens(maskNested(wanted).masked.replace(mask, ''));
  const mendedOuter = splitTokens(maskNested(found).masked.replace(mask, ''));
  if (outer.length !== mendedOuter.length) return false;
  if (outer.some((word, at) => word !== mendedOuter[at] && !blamed.has(word))) return false;

  const missing = splitTokens(wanted).filter((word) => !blamed.has(word));
  for (const word of splitTokens(found)) {
    if (word === missing[0]) missing.shift();
    else if (!argumentToken.test(word) || computingWords.includes(word)) return false;
  }
  return missing.length === 0;
}

function splitTokens(code: string): string[] {
  return (code.match(token) ?? []).filter((word) => word !== 'await' && word !== 'new');
}
