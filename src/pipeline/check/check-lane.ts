// The check lane: select the tests that a change can affect, run and judge them, and bring the findings up to date.

import type { SymbolId } from '../../contracts/code-model.js';
import type { EventOf } from '../../contracts/events.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { LeftOut, TestResult } from '../../contracts/results.js';
import { findObsoleteChanges, rememberFailures } from '../../findings/past-failures.js';
import {
  findRegressedFiles,
  readCurrentVersions,
  readFailingTests,
  recordFindings,
  rememberGood,
} from '../../findings/record-findings.js';
import { noteVersions } from '../../judge/baseline/good-versions.js';
import { findLanguage } from '../../languages/registry.js';
import type { GhostError } from '../../project/error.js';
import { isOnDisk } from '../../project/folders.js';
import { prepareReturned } from '../restore-tests.js';
import type { Session } from '../session.js';
import { announceSettled, announceWaiting } from './announce-counts.js';
import { prepareGroups } from './group-tests.js';
import { replayHeld } from './replay-held.js';
import { countResults, findDismissed, reportLeftOut } from './report-results.js';
import type { Check, CheckRequest } from './request.js';
import { chooseBaseline, reviewBase } from './request.js';
import type { GroupsRun } from './run-groups.js';
import { runGroups } from './run-groups.js';
import { matchRunSymbols } from './run-symbols.js';
import { searchChanges } from './search-changes.js';
import { selectNeededTests } from './select-needed.js';

export interface Checked {
  /** What kept tests from running. */
  problems: GhostError[];
  /** The symbols whose held tests wait no longer. */
  released: SymbolId[];
  counts: EventOf<'checked'>[];
  /** Each file with all that may depend on it. */
  changed: Map<string, string[]>;
  /** The unchanged files that were tried too, since they may import what is gone. */
  importers: string[];
  results: TestResult[];
  /** Those of them that are Ghost's own, and fail for a dismissed finding. */
  dismissed: TestResult[];
  /** Tests that were needed and did not run. */
  leftOut: LeftOut[];
  /** The changed files whose check ran out of time, as it may on a busy machine. */
  starved: string[];
}

export async function runCheckLane(session: Session, asked: CheckRequest): Promise<Checked> {
  const request = await prepareReturned(session, asked);
  const { project, index, emit } = session;
  const { root } = project;
  const { signal } = request;
  const started = performance.now();
  const tested = readCurrentVersions(index, request.changed.keys());

  // Select.
  const { returned = [] } = request;
  const known = [...(await readFailingTests(root)), ...returned];
  const selection = await selectNeededTests(session, request, known);
  const { changed } = selection;
  const baseline = chooseBaseline(root, index, { ...request, changed });
  const check: Check = { ...request, changed, known, baseline };
  const prepared = await prepareGroups(session, check, selection.files, selection.toolchains);
  const { groups, problems, partlyTested } = prepared;

  // Run and judge, and then the tests that are held in findings.
  // Meanwhile the saved versions are noted, or one that is committed now would pass for good. `rememberGood` tells of a full disk.
  if (check.occasion === 'save') check.noting = noteVersions(root, tested).catch(() => {});
  const run = await runGroups(session, check, groups, selection.only).finally(() => check.noting);
  if (!session.warmRunners) await session.testMap.save();
  problems.push(...run.problems);
  const leftOut = await reportLeftOut(session, run.leftOut, run.results);
  const importing = new Set([...request.changed].flat(2));
  const held = known.filter((failingTest) => failingTest.held && importing.has(failingTest.held.file));
  const obsolete = await findObsoleteChanges(root, index, held);
  const released = await replayHeld(session, held, { signal });
  const standing = held.filter(({ key }) => !obsolete.has(key));
  const heldAgain = returned.filter((one) => standing.includes(one) && !released.has(one.key));
  signal?.throwIfAborted();

  // Record and report.
  const wasRerun = trackReruns(session, check, run, problems.length > 0);
  await recordFindings(root, emit, [...run.failing, ...heldAgain], (failingTest) =>
    failingTest.held ? released.has(failingTest.key) || obsolete.has(failingTest.key) : wasRerun(failingTest),
  );
  const tally = { ...selection, partlyTested, hasProblems: problems.length > 0 };
  const dismissed = await findDismissed(root, run);
  const counts = countResults(
    index,
    check.named,
    tally,
    { ...run, dismissed },
    Math.round(performance.now() - started),
  );
  const wasRun = matchRunSymbols(session, selection, run.results);
  const unannounced = announceSettled(session, check, counts, wasRun);
  const wasTried = ({ held, testFile }: FailingTest) =>
    held ? importing.has(held.file) : run.files.has(testFile);
  await rememberFailures(root, index, wasTried);

  // A saved test may have cleared a file that was blamed. Its other changes were compared when it was saved.
  const mayBeCleared =
    check.occasion === 'save' && !check.isRecheck ? findRegressedFiles(known.filter(wasTried)) : [];
  for (const [file, bytes] of readCurrentVersions(index, mayBeCleared)) {
    if (!request.changed.has(file) && run.cutShort.size === 0) tested.set(file, bytes);
  }

  // What was not wholly checked keeps its last good version, for `ghost check` to compare with.
  const isUnproven = (file: string) => run.cutShort.has(file) || index.problem(file);
  for (const [file, dependents] of request.changed) {
    if (dependents.some(isUnproven)) tested.delete(file);
  }

  // Look for what no test noticed.
  const since = reviewBase(check);
  if (since) {
    const { checkExamples } = await import('./check-examples.js');
    await checkExamples(session, [...changed.keys()], { since, signal });
  }
  const hasProblems = problems.length > 0;
  const isAnswered = !hasProblems && unannounced.length === 0 && counts.every(({ passed }) => passed > 0);
  const searched = await searchChanges(
    session,
    check,
    {
      results: run.results,
      hasProblems,
      wasRun,
      onFirstAgreement: isAnswered ? () => check.onFirstAnswer?.(counts) : undefined,
    },
    () => announceWaiting(session, unannounced),
  );

  await rememberFailures(root, index, ({ held }) => held !== undefined && importing.has(held.file));
  for (const file of searched.starved) tested.delete(file);
  if (!hasProblems && !check.since) await rememberGood(root, tested);

  const starvedTests = new Set(leftOut.filter((one) => one.isStarved).map(({ file }) => file));
  const isStarved = (file: string) =>
    searched.timedOut.includes(file) || selection.byFile.get(file)?.some((test) => starvedTests.has(test));
  return {
    problems,
    counts,
    changed,
    results: run.results,
    dismissed,
    leftOut,
    starved: [...request.changed.keys()].filter(isStarved),
    importers: searched.importers,
    released: held.flatMap(({ key, held }) =>
      held && released.has(key) ? { file: held.file, name: held.symbol } : [],
    ),
  };
}

/** Tells whether a test that failed before has run again, or is gone. */
function trackReruns(
  { project, index }: Session,
  check: Check,
  run: GroupsRun,
  hasProblems: boolean,
): (failingTest: FailingTest) => boolean {
  const concerned = new Set([...check.changed].flat(2));
  return ({ testFile, name, blame, stillPasses }) => {
    if (stillPasses) return false;
    if (run.files.has(testFile)) {
      // A test that did not get to run, because its file did not load, has not been shown to pass.
      if (!run.cutShort.has(testFile)) return true;
      return run.results.some(
        (result) => result.kind === 'test' && result.file === testFile && result.name === name,
      );
    }
    if (index.problem(testFile)) return false;
    const isSource = findLanguage(testFile) !== undefined;
    const isIgnored = isSource && !index.graph.file(testFile);
    if (isIgnored || !isOnDisk(project.root, testFile)) return true;
    if (hasProblems) return false;
    if (concerned.has(testFile)) return true;
    // No import leads to a test command, so one that has been taken out is among nobody's dependents.
    return !isSource && check.occasion !== 'generate' && (check.isWhole || check.changed.has(blame.file));
  };
}
