// Runs the lanes once, for `ghost check` and `ghost generate`.

import type { Emit } from '../contracts/events.js';
import type { FailingTest, Finding } from '../contracts/finding.js';
import type { LeftOut, TestResult } from '../contracts/results.js';
import { isInShard } from '../coverage/shards.js';
import { findingEvent } from '../findings/reconcile.js';
import { filterRelatedFindings } from '../findings/record-findings.js';
import { GhostError } from '../project/error.js';
import { resolveTypedPath } from '../project/find-root.js';
import { type SelectedFiles, selectFiles } from '../select/select-files.js';
import { selectForCheck } from '../select/select-for-check.js';
import { readFindings } from '../state/findings.js';
import { Backfill, type BackfillOptions } from './backfill/backfill.js';
import { listSelectedTests } from './check/list-tests.js';
import { countFailures } from './check/report-results.js';
import { mendConflicts } from './mend-conflicts.js';
import { announceReviews } from './review.js';
import { checkSelected, prepareWrites, toCheckRequest } from './run-selected.js';
import { openSession, type Session, type SessionOptions } from './session.js';
import { createWriteRequests, type WriteOptions } from './write/plan-writes.js';
import { writeInTurn } from './write/write-in-turn.js';

export interface RunRequest {
  paths: string[];
  since?: string;
  signal?: AbortSignal;
  /** An unchecked symbol blocks the run. */
  strict?: boolean;
  /** Names the tests of a check, and runs none. */
  list?: boolean;
  /** Without it only the check lane runs. */
  write?: GenerateOptions;
}

/** With `backfill`, coverage decides the order and the end. */
type GenerateOptions = WriteOptions & { backfill?: BackfillOptions };

interface Run {
  signal?: AbortSignal;
  onError(error: unknown): undefined;
  isBudgetSpent(): boolean;
  /** Gives the open findings that concern these files, and shows those that were not shown yet. */
  reportFindings(changed: Map<string, string[]>): Promise<Finding[]>;
}

/** `bug`: one is open in what was asked about. `blocked`: none is known, but the job could not be done. */
export type RunOutcome = 'clean' | 'bug' | 'blocked';

export async function runOnce(
  options: SessionOptions,
  { paths, since: ref, signal, strict, list, write }: RunRequest,
): Promise<RunOutcome> {
  const shown = new Set<string>();
  let isBudgetSpent = false;
  let isBlocked = false;
  const emit: Emit = (event) => {
    if (event.type === 'finding') shown.add(event.id);
    if (event.type === 'unchecked' && strict) isBlocked = true;
    isBudgetSpent ||= event.type === 'error' && event.code === 'budget-spent';
    options.emit(event);
  };
  const session = await openSession({ ...options, emit });
  emit({ type: 'ready', ...session.index.graph.counts() });
  const block = (error: unknown): undefined => {
    if (!(error instanceof GhostError)) throw error;
    isBlocked = true;
    session.emitOnce({ type: 'error', code: error.code, message: error.message });
  };
  const selected = write
    ? await selectForGenerate(session, { paths, since: ref, write }, block)
    : await selectForCheck(session, paths, ref);
  const onError = (error: unknown): undefined => {
    if (!(error instanceof GhostError)) throw error;
    const { code, message } = error;
    // A script such as `build-docs.py` among many files is no reason to fail.
    if (selected.named.size === 0 && (code === 'not-importable' || code === 'no-package')) {
      session.emitOnce({ type: 'notice', message });
    } else block(error);
  };
  if (list) {
    const request = toCheckRequest(session, selected, { occasion: 'check', asSaved: true });
    for (const problem of await listSelectedTests(session, request)) onError(problem);
    return isBlocked ? 'blocked' : 'clean';
  }
  const run: Run = {
    signal,
    onError,
    isBudgetSpent: () => isBudgetSpent,
    async reportFindings(changed) {
      const open = filterRelatedFindings(changed, await readFindings(session.project.root));
      for (const finding of open) if (!shown.has(finding.id)) emit(findingEvent(finding, false));
      return open;
    },
  };
  const findings = write
    ? await generate(session, selected, write, run)
    : await check(session, selected, ref, run);
  if (!write?.backfill?.dryRun) emit({ type: 'idle' });
  if (findings.some(({ verdict }) => verdict === 'bug')) return 'bug';
  return isBlocked || findings.some(keepsFileFromLoading) ? 'blocked' : 'clean';
}

/** Conflicts are mended first, which brings those test files back into the index. */
async function selectForGenerate(
  session: Session,
  { paths, since, write }: RunRequest,
  onError: Run['onError'],
): Promise<SelectedFiles> {
  if (write?.review || write?.backfill?.dryRun) return selectFiles(session, paths, since);
  const asked = await Promise.all(paths.map((typed) => resolveTypedPath(session.project.root, typed)));
  const unmended = await mendConflicts(session, asked.length > 0 ? asked : [''], onError);
  const selected = await selectFiles(session, paths, since);
  return { ...selected, files: selected.files.filter((file) => !unmended.includes(file)) };
}

async function check(
  session: Session,
  selected: SelectedFiles,
  ref: string | undefined,
  run: Run,
): Promise<Finding[]> {
  const { signal, onError } = run;
  const checked = await checkSelected(session, selected, {
    occasion: 'check',
    asSaved: true,
    signal,
    onError,
  });
  const findings = await run.reportFindings(checked.changed);
  const unchecked = explainUnrunTests(findings, checked.leftOut, ref);
  if (unchecked) onError(unchecked);
  session.emit({
    type: 'ran',
    ...countOutcomes(checked.results),
    ...countFailures(checked.results, checked.dismissed),
  });
  return findings;
}

async function generate(
  session: Session,
  selected: SelectedFiles,
  write: GenerateOptions,
  run: Run,
): Promise<Finding[]> {
  const { signal, onError, isBudgetSpent } = run;
  const shard = write.backfill?.shard;
  const isOwn = (file: string) => !shard || isInShard(file, shard);
  const planned = createWriteRequests(session, selected, write).filter(({ file }) => isOwn(file));
  const backfillOptions = write.backfill && { ...write.backfill, signal, onError, isBudgetSpent };
  if (backfillOptions?.dryRun) {
    const backfill = await Backfill.plan(session, planned, backfillOptions);
    await backfill.estimate();
    return [];
  }

  const own = { ...selected, files: selected.files.filter(isOwn) };
  const { changed } = await checkSelected(session, own, {
    occasion: 'generate',
    asSaved: false,
    mayRestore: !write.review,
    signal,
    onError,
  });
  // Under review no test file changes.
  const requests = write.review
    ? planned.map((request) => ({ ...request, signal }))
    : await prepareWrites(session, planned, { isOwn, signal, onError });
  const backfill = backfillOptions && (await Backfill.plan(session, requests, backfillOptions));
  if (backfill) await backfill.run();
  else await writeInTurn(session, requests, onError);

  const findings = await run.reportFindings(changed);
  const sources = planned.map(({ file }) => file);
  await announceReviews(session, sources, write.review ? 'in full' : 'briefly');
  await backfill?.sumUp(findings);
  return findings;
}

function keepsFileFromLoading({ verdict, failingTests }: Finding): boolean {
  return verdict === 'environment' && failingTests.some(({ kind }) => kind === 'file-failed');
}

function countOutcomes(results: TestResult[]): { passed: number; failed: number; skipped: number } {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { outcome } of results) counts[outcome.status]++;
  return counts;
}

const mostNames = 5;

/** The error that names the tests which the change needs and which could not run, if there are any. */
function explainUnrunTests(findings: Finding[], leftOut: LeftOut[], ref?: string): GhostError | undefined {
  const hindering = findings.filter(({ failingTests }) => failingTests.some((one) => couldNotRun(one, ref)));
  const failingTests = hindering.flatMap((finding) =>
    finding.failingTests.filter((one) => couldNotRun(one, ref)),
  );
  const files = [
    ...new Set([...failingTests.map(({ testFile }) => testFile), ...leftOut.map(({ file }) => file)]),
  ];
  if (files.length === 0) return undefined;
  const rest = files.length > mostNames ? ` and ${files.length - mostNames} more files` : '';
  const remedy = hindering[0]
    ? `Mend what \`ghost findings ${hindering[0].id}\` names.`
    : 'The lines above say why.';
  return new GhostError(
    'tests-cannot-run',
    `Tests in ${files.slice(0, mostNames).join(', ')}${rest} cannot run, so the work is not wholly checked.\n${remedy}`,
  );
}

function couldNotRun({ verdict, kind, held, evidence }: FailingTest, ref?: string): boolean {
  if (held) return false;
  if (verdict === 'environment') return true;
  const isWholeFile = kind === 'file-failed';
  const isNew = evidence.isUnderReview === true && evidence.before !== 'failed';
  // A slip that the base has too is a test that failed before.
  if (verdict === 'test-mistake') return isWholeFile || ref === undefined || isNew;
  return verdict === 'unsure' && isWholeFile;
}
