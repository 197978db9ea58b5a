// Stores failing tests with the code that they failed on, since a stash or a branch switch closes findings that may come back.

import type { FailingTest } from '../contracts/finding.js';
import { Records } from './records.js';

export interface PastFailure {
  failingTest: FailingTest;
  /** A hash of the blamed code and of the test's file. */
  code: string;
  /** The change that it showed was accepted with this code. So it is no failure that could come back. */
  isAccepted?: true;
}

const mostKept = 200;
/** So that a test which fails through a day of saves does not push out the others. */
const mostOfOneTest = 4;

const records = new Records<{ failures: PastFailure[] }>(
  'past',
  ({ failures }) =>
    Array.isArray(failures) && failures.every((one) => typeof one?.failingTest?.blame?.file === 'string'),
);

/** The latest first. */
export async function readPastFailures(root: string): Promise<PastFailure[]> {
  return (await records.read(root, 'failures'))?.failures ?? [];
}

export function writePastFailures(root: string, failures: PastFailure[]): Promise<void> {
  const counts = new Map<string, number>();
  const kept = failures.filter(({ failingTest: { key }, isAccepted }) => {
    if (isAccepted) return true;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return count <= mostOfOneTest;
  });
  return records.write(root, 'failures', { failures: kept.slice(0, mostKept) });
}

/** For tests that were accepted or dismissed. One that is in a file stays, since git can bring back what it expected. */
export async function settlePastFailures(
  root: string,
  failingTests: FailingTest[],
  how: 'accepted' | 'dismissed',
): Promise<void> {
  const keys = new Set(failingTests.filter(({ held }) => held).map(({ key }) => key));
  const all = await readPastFailures(root);
  const settled = all.filter(({ failingTest, isAccepted }) => !isAccepted && keys.has(failingTest.key));
  if (settled.length === 0) return;
  const accepted: PastFailure[] = [];
  for (const key of how === 'accepted' ? keys : []) {
    const latest = settled.find(({ failingTest }) => failingTest.key === key);
    if (latest) accepted.push({ ...latest, isAccepted: true });
  }
  await writePastFailures(root, [...accepted, ...all.filter((past) => !settled.includes(past))]);
}
