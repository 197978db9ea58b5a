import type { Witness } from '../../contracts/finding.js';
import type { Failure } from '../../contracts/results.js';
import { isAmong, suspectsIn } from '../../judge/cause.js';
import type { Past } from '../../judge/past.js';
import type { Evidence } from '../../judge/rules.js';

/** What becomes of the verdict on a person's test that goes on failing. */

/** What was known when it was judged. The version on which it passed may be out of reach by now, as after a commit. */
export function knownBefore(old: Witness | undefined, failure: Failure): Evidence['before'] | undefined {
  if (!old || old.basis) return undefined;
  // That it once passed answers only a claim that was made then. The environment may have changed since.
  if (failure.environment && !(failure.isClaim && old.isClaim)) return undefined;
  if (old.verdict === 'bug') return old.quiet ? 'unknown' : 'passed';
  return old.verdict === 'unsure' ? 'failed' : undefined;
}

/** What it was blamed on may be good again, so that something else fails it now. `changed` are the files being checked. */
export function mayHaveMoved(old: Witness, past: Past, changed: string[]): boolean {
  const suspects = suspectsIn(past);
  if (!old.wasSuspect || isAmong(suspects, old)) return false;
  return changed.includes(old.file) || (past.has(old.file) && suspects.length > 0);
}

export function reworded(old: Witness, { summary, evidence, isClaim }: Witness): Witness {
  return summary === old.summary ? old : { ...old, summary, evidence, isClaim };
}
