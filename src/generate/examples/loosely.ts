// Compares a result with what the documentation says, as a reader would.
import type { ExampleClaim } from './claims.js';

/** A quoted text, a number, a word or a bracket. */
const token = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|[\w$]+|[()[\]{}]/gi;
const nothing = /^(none|null|nil|undefined)$/;
const squareBrackets = new Map(Object.entries({ '(': '[', '{': '[', ')': ']', '}': ']' }));

/**
 * Whether a value differs from the documented one only in form: fewer digits or, where a person wrote the
 * value by hand, the kind of bracket, missing quotes or another language's word for nothing.
 */
export function agreesLoosely(claim: ExampleClaim, actual: string): boolean {
  if (claim.kind === 'raises') return false;
  // Python 2 echoed `URL(u'a')`. `actual` is then the text of the echo, in quotes.
  const modern = claim.text.replace(/\bu(?=['"])/g, '');
  if (modern !== claim.text && modern === actual.slice(1, -1)) return true;
  const byHand = claim.kind === 'written';
  const said = splitTokens(claim.text, byHand);
  const found = splitTokens(actual, byHand);
  return said.length === found.length && said.every((word, at) => sameToken(word, found[at] ?? '', byHand));
}

function splitTokens(text: string, byHand: boolean): string[] {
  /** A quoted text, a number, a word or a bracket. */
  const tokens = [...(text.match(token) ?? [])];
  return byHand ? tokens.map((word) => squareBrackets.get(word) ?? word) : tokens;
}

function sameToken(said: string, found: string, byHand: boolean): boolean {
  const quoted = (word: string) => /^['"]/.test(word);
  if (quoted(found))
    return quoted(said) ? said.slice(1, -1) === found.slice(1, -1) : byHand && said === found.slice(1, -1);
  // An object's key is shown with or without quotes.
  if (quoted(said)) {
    const isName = /^[a-z_$]/i.test(found) && !nothing.test(found) && !/^(true|false)$/i.test(found);
    return isName && said.slice(1, -1) === found;
  }
  const decimals = /^-?\d+\.(\d{2,})$/.exec(said)?.[1]?.length;
  if (decimals && found.length > said.length) return Math.abs(Number(said) - Number(found)) < 10 ** -decimals;
  if (/^-?\d/.test(said)) return Number(said) === Number(found);
  if (said.toLowerCase() === found.toLowerCase()) return true;
  return byHand && [said, found].every((word) => nothing.test(word.toLowerCase()));
}
