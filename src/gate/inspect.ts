import type { Candidate } from '../generate/candidate.js';
import type { Site } from '../run/site.js';

/** Why a test may not be kept, as far as reading it can tell; nothing if it may be run. */
export function objectionTo({ syntax, placement }: Site, { test, symbol }: Candidate): string | undefined {
  const violation = syntax.violation(test, { symbol, placement });
  if (violation) return violation;
  const checks = syntax.assertions(test, placement.dialect).some(({ effective }) => effective);
  return checks ? undefined : 'it asserts nothing that can fail';
}
