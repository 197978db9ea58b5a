// Whether a failing test shows only what the user has dismissed. It reads and writes nothing.

import type { Blame, Dismissal, FailingTest } from '../contracts/finding.js';

export function isDismissed(failingTest: FailingTest, dismissals: Dismissal[]): boolean {
  return dismissals.some((dismissal) => {
    if (dismissal.failingTest.key === failingTest.key) return silencesOwnTest(dismissal, failingTest);
    return showsSameChange(dismissal, failingTest);
  });
}

function silencesOwnTest(dismissal: Dismissal, now: FailingTest): boolean {
  const { failingTest: dismissed, passedSince, change } = dismissal;
  if (dismissed.wording.summary === now.wording.summary) return true;
  if (!change || !isSamePlace(dismissed.blame, now.blame)) return !passedSince;
  // The wording follows the baseline, which moves on. Only new code with a new result is a new change.
  if (change.code === now.blame.code) return true;
  const result = dismissed.wording.change?.now;
  return result !== undefined && result === now.wording.change?.now;
}

/** Another input or another test, on the very code that was dismissed. */
function showsSameChange({ failingTest: dismissed, change }: Dismissal, now: FailingTest): boolean {
  if (!change || change.code !== now.blame.code || !isSamePlace(dismissed.blame, now.blame)) return false;
  if (!['bug', 'changed', 'unsure'].includes(now.verdict)) return false;
  // An oracle does not ask what the code did before, so it may have found an older fault.
  if (now.held?.suspicion) return isSameFailure(dismissed, now);
  if (now.basis === 'observed') return true;
  // To dismiss a mere change is not to dismiss that the code contradicts what a person has stated.
  const isGraver = now.verdict === 'bug' && dismissed.verdict !== 'bug';
  return now.evidence.before === 'passed' && !isGraver;
}

function isSamePlace(one: Blame, other: Blame): boolean {
  return one.file === other.file && one.symbol === other.symbol;
}

function isSameFailure({ evidence: one }: FailingTest, { evidence: other }: FailingTest): boolean {
  return one.crashes && one.failure.kind === other.failure.kind && one.failure.type === other.failure.type;
}
