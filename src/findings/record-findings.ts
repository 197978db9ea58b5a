// Stores what `reconcile` decides, and with it the last good version of each file.

import type { CodeIndex } from '../analyse/code-index.js';
import type { Emit, GhostEvent } from '../contracts/events.js';
import type { FailingTest, Finding } from '../contracts/finding.js';
import { noteVersions } from '../judge/baseline/good-versions.js';
import { dismissals, findingRecords, readFindings } from '../state/findings.js';
import { withStateLock } from '../state/lock.js';
import { settlePastFailures } from '../state/past-failures.js';
import { settleAcceptances } from './accepted-changes.js';
import type { Closing } from './reconcile.js';
import { reconcile } from './reconcile.js';
import { noteDepartures } from './returns/departures.js';

/** Brings the open findings in line with a run, and emits what is news. See `JudgedRun`. */
export async function recordFindings(
  root: string,
  emit: Emit,
  failing: FailingTest[],
  wasRetested?: (failingTest: FailingTest) => boolean,
  closing?: Closing,
): Promise<void> {
  let writeError: unknown;
  const events = await withStateLock(root, async () => {
    const state = { open: await readFindings(root), dismissals: await dismissals.all(root) };
    const run = { failing, wasRetested, closing, time: new Date().toISOString() };
    const { written, closed, news, passedDismissals } = reconcile(state, run);

    for (const { failingTest, acceptance } of passedDismissals)
      await dismissals.write(root, failingTest.key, { failingTest, acceptance, passedSince: true });
    for (const finding of written) {
      // On a full disk the user must still hear of it.
      await findingRecords.write(root, finding.id, finding).catch((error) => {
        writeError = error;
      });
    }
    const resolved: GhostEvent[] = [];
    for (const { finding, how, hasSuccessor } of closed) {
      if (writeError && hasSuccessor) continue;
      await findingRecords.remove(root, finding.id);
      if (how === 'accepted' || how === 'dismissed')
        await settlePastFailures(root, finding.failingTests, how);
      resolved.push({ type: 'resolved', id: finding.id, file: finding.file, symbol: finding.symbol, how });
    }
    return [...resolved, ...news];
  });
  for (const event of events) emit(event);
  if (writeError) throw writeError;
}

/** The failing tests of all open findings. */
export async function readFailingTests(root: string): Promise<FailingTest[]> {
  return (await readFindings(root)).flatMap((finding) => finding.failingTests);
}

/** Taken before a run, so that a save during it is not called good. */
export function readCurrentVersions(index: CodeIndex, files: Iterable<string>): Map<string, Buffer> {
  const sources = [...files].filter((file) => index.graph.file(file)?.test === false);
  return new Map(sources.map((file) => [file, index.bytes(file) as Buffer]));
}

/** Makes each version its file's last good one, unless the file is blamed for a test that used to pass. */
export async function rememberGood(root: string, versions: Map<string, Buffer>): Promise<void> {
  const blamed = findRegressedFiles(await readFailingTests(root));
  await noteVersions(root, versions, async (file, good) => {
    if (blamed.has(file)) return good;
    const next = versions.get(file) as Buffer;
    if (good) await noteDepartures(root, file, good, next);
    return next;
  });
  await settleAcceptances(root, new Set([...versions.keys()].filter((file) => !blamed.has(file))));
}

export function findRegressedFiles(failingTests: FailingTest[]): Set<string> {
  const files = new Set<string>();
  for (const { blame, held } of failingTests.filter(showsRegression)) {
    files.add(blame.file);
    if (held) files.add(held.file);
  }
  return files;
}

export function showsRegression({ verdict, held }: FailingTest): boolean {
  return (!held || held.regression === true) && (verdict === 'bug' || verdict === 'changed');
}

/** The findings in the changed files, or that a test of one of them shows. `changed` has each file's dependents. */
export function filterRelatedFindings(changed: Map<string, string[]>, findings: Finding[]): Finding[] {
  const concerned = new Set([...changed].flat(2));
  return findings.filter(
    ({ file, failingTests }) =>
      changed.has(file) ||
      failingTests.some(({ testFile, held }) => (held ? changed.has(held.file) : concerned.has(testFile))),
  );
}
