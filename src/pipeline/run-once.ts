import type { Emit } from '../contracts/events.js';
import type { TestResult } from '../contracts/results.js';
import { isInShard } from '../coverage/shards.js';
import { findingEvent } from '../findings/record-findings.js';
import { GhostError } from '../project/error.js';
import { selectFiles } from '../select/select-files.js';
import { selectForCheck } from '../select/select-for-check.js';
import { readFindings } from '../state/findings.js';
import { Backfill, type BackfillOptions } from './backfill/backfill.js';
import { concerning } from './concerning.js';
import { announceReviews } from './review.js';
import { checkSelected, readyToWrite } from './run-selected.js';
import { openSession, type SessionOptions } from './session.js';
import { testsThatCannotRun } from './unchecked.js';
import { planWrites, type WriteOptions } from './write/plan-writes.js';
import { writeInTurn } from './write/write-in-turn.js';

export interface RunRequest {
  paths: string[];
  since?: string;
  signal?: AbortSignal;
  /** Without it only the check lane runs. With `backfill`, coverage decides the order and the end. */
  write?: WriteOptions & { backfill?: BackfillOptions };
}

/** `bug`: one is open in what was asked about. `blocked`: none is known, but the job could not be done. */
export type RunOutcome = 'clean' | 'bug' | 'blocked';

/** Runs the lanes once, for `ghost check` and `ghost generate`. */
export async function runOnce(
  options: SessionOptions,
  { paths, since: ref, signal, write }: RunRequest,
): Promise<RunOutcome> {
  const shown = new Set<string>();
  let [isBudgetSpent, isBlocked] = [false, false];
  const emit: Emit = (event) => {
    if (event.type === 'finding') shown.add(event.id);
    isBudgetSpent ||= event.type === 'error' && event.code === 'budget-spent';
    options.emit(event);
  };
  const session = await openSession({ ...options, emit });
  const { index, project } = session;
  emit({ type: 'ready', ...index.graph.counts() });
  const selected = await (write ? selectFiles : selectForCheck)(session, paths, ref);
  const onError = (error: unknown): undefined => {
    if (!(error instanceof GhostError)) throw error;
    // A script such as `build-docs.py` among many files is no reason to fail.
    const { code, message } = error;
    const isHarmless = /^(not-importable|no-package)$/.test(code) && selected.named.size === 0;
    isBlocked ||= !isHarmless;
    session.emitOnce(isHarmless ? { type: 'notice', message } : { type: 'error', code, message });
  };
  const { shard, dryRun } = write?.backfill ?? {};
  const isOwn = (file: string) => !shard || isInShard(file, shard);
  const planned = write ? planWrites(session, selected, write).filter(({ file }) => isOwn(file)) : [];
  const backfillOptions = write?.backfill && {
    ...write.backfill,
    signal,
    onError,
    isBudgetSpent: () => isBudgetSpent,
  };
  if (backfillOptions && dryRun) {
    await (await Backfill.plan(session, planned, backfillOptions)).estimate();
    return isBlocked ? 'blocked' : 'clean';
  }

  const own = { ...selected, files: selected.files.filter(isOwn) };
  const { changed, results, leftOut } = await checkSelected(session, own, {
    asSaved: !write,
    occasion: write ? 'generate' : 'check',
    signal,
    onError,
  });
  // Under review no test file changes.
  const requests =
    write && !write.review
      ? await readyToWrite(session, planned, { isOwn, signal, onError })
      : planned.map((request) => ({ ...request, signal }));
  const backfill = backfillOptions && (await Backfill.plan(session, requests, backfillOptions));
  await (backfill ? backfill.run() : writeInTurn(session, requests, onError));

  const findings = concerning(changed, await readFindings(project.root));
  for (const finding of findings) if (!shown.has(finding.id)) emit(findingEvent(finding, false));
  const sources = planned.map(({ file }) => file);
  await announceReviews(session, sources, write?.review ? 'in full' : 'briefly');
  await backfill?.sumUp(findings);
  const unchecked = write ? undefined : testsThatCannotRun(findings, leftOut, ref);
  if (unchecked) onError(unchecked);
  if (!write) emit({ type: 'ran', ...tally(results) });
  emit({ type: 'idle' });
  if (findings.some(({ verdict }) => verdict === 'bug')) return 'bug';
  const unloadable = findings.some(
    ({ verdict, witnesses }) => verdict === 'environment' && witnesses.some(({ name }) => name === ''),
  );
  return isBlocked || unloadable ? 'blocked' : 'clean';
}

function tally(results: TestResult[]): { passed: number; failed: number; skipped: number } {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { outcome } of results) counts[outcome.status]++;
  return counts;
}
