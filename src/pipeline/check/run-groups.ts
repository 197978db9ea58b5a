// Runs each group of test files, and hands what fails to the judge.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { SourceContext } from '../../analyse/source-context.js';
import type { Emit } from '../../contracts/events.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { Broken, Failure, LeftOut, RunResult, TestId, TestResult } from '../../contracts/results.js';
import {
  fileFailed,
  formatFailure,
  isFileFailure,
  isTestOutcome,
  testIdKey,
} from '../../contracts/results.js';
import type { Toolchain } from '../../contracts/runner.js';
import { recordFindings, showsRegression } from '../../findings/record-findings.js';
import { readVersions } from '../../judge/baseline/versions.js';
import type { FailedTest, TestGroup } from '../../judge/evidence/examined.js';
import { listFailedTests } from '../../judge/evidence/examined.js';
import { endsProcess, listFailedCalls } from '../../judge/evidence/from-calls.js';
import { judge, judgeCalls } from '../../judge/judge.js';
import { GhostError } from '../../project/error.js';
import { counted } from '../../project/wording.js';
import { replayCases } from '../../runners/try-out.js';
import { isHalfTyped } from '../../select/beyond-the-graph.js';
import { changeSuite } from '../../suite/change-suite.js';
import type { SuiteFile } from '../../suite/suite.js';
import { findTestedSource } from '../../suite/suite.js';
import { runRecorded } from '../run-recorded.js';
import type { Session } from '../session.js';
import { recallBeforeJudging } from './read-arrivals.js';
import type { Check } from './request.js';
import { reviewBase } from './request.js';

export interface GroupsRun {
  /** The test files that ran. */
  files: Set<string>;
  /** The test files of which not every test ran. */
  cutShort: Set<string>;
  results: TestResult[];
  failing: FailingTest[];
  problems: GhostError[];
  leftOut: LeftOut[];
}

/** Of more than twice this many test files, this many run first, so that their bugs are heard of early. */
const likeliest = 3;
/** Where a run is costly to start, they run first only if all would take longer than this. */
const longRunMs = 15_000;
/** In each toolchain's last run of more than the likeliest files. */
const msPerFile = new WeakMap<Toolchain, number>();
/** A slower call is left to the test runner. */
const replayLimitMs = 100;
const syntaxError = /syntax|indentation|pars(e|ing)|transform|unexpected/i;

export async function runGroups(
  session: Session,
  check: Check,
  groups: TestGroup[],
  singleTests: TestId[],
): Promise<GroupsRun> {
  const { project, index, emit } = session;
  const isDaemon = session.warmRunners !== undefined;
  const all: GroupsRun = {
    files: new Set(),
    cutShort: new Set(),
    results: [],
    failing: [],
    problems: [],
    leftOut: [],
  };
  const batches = isDaemon ? groups.flatMap(splitOffLikeliest) : groups;
  const replaying = isDaemon ? replayRecordedCases(project.root, emit, check, groups) : [];

  for (const group of batches) {
    const inGroup = new Set(group.files);
    const only = singleTests.filter(({ file }) => inGroup.has(file));
    let ran = await runAndJudge(session, check, { ...group, only }, replaying);
    const doubted = [...listDoubtedFiles(ran, only, check.known), ...listRenamingFiles(ran, only)];
    if (doubted.length > 0) {
      const rest = only.filter(({ file }) => !doubted.includes(file));
      ran = await runAndJudge(session, check, { ...group, only: rest }, replaying);
    }
    const { run } = ran;
    if (run.status === 'broken') {
      const bugs = await judgeBrokenRunner(index, check, group, run);
      if (bugs.length === 0) all.problems.push(new GhostError(run.code, run.message));
      all.failing.push(...bugs);
      continue;
    }

    if (run.pace && group.files.length > likeliest)
      msPerFile.set(group.runEnvironment.toolchain, run.pace.hadMs / group.files.length);
    const failing = check.occasion === 'check' ? ran.failing : await dropFlakyTests(group, ran.failing, emit);
    all.leftOut.push(...ran.leftOut);
    all.results = all.results.concat(run.results);
    all.failing.push(...failing);
    for (const file of group.files) all.files.add(file);
    check.signal?.throwIfAborted();
    const bugs = failing.filter(({ verdict }) => verdict === 'bug');
    if (isDaemon && group !== batches.at(-1) && bugs.length > 0)
      await recordFindings(project.root, emit, bugs);
  }
  const notRun = all.leftOut.filter(({ isFurtherRun }) => !isFurtherRun);
  for (const { file } of [...all.results.filter(isFileFailure), ...notRun]) all.cutShort.add(file);
  return all;
}

interface JudgedRun {
  run: RunResult;
  failing: FailingTest[];
  leftOut: LeftOut[];
}

async function runAndJudge(
  session: Session,
  check: Check,
  group: TestGroup,
  replaying: Promise<FailingTest[]> | FailingTest[],
): Promise<JudgedRun> {
  const { index, testMap, emit } = session;
  const message = `Running ${group.files.length === 1 ? group.files[0] : `${group.files.length} test files`}`;
  emit({ type: 'progress', message });
  const onProgress = (tests: number) =>
    emit({ type: 'progress', message: `${message}: ${counted(tests, 'test')} so far` });
  const running = runRecorded(session, group, { onProgress });
  // Both must have ended before a cancelled check gives way to the next.
  await Promise.allSettled([replaying, running]);
  const [replayed, run] = await Promise.all([replaying, running]);
  if (run.status === 'broken') return { run, failing: [], leftOut: [] };

  const failing: FailingTest[] = [];
  const failed: FailedTest[] = [];
  const leftOut = [...(run.leftOut ?? [])];
  for (const test of listFailedTests(run.results)) {
    const judged = replayed.filter(({ testFile, name }) => testFile === test.file && name === test.name);
    const halfTyped = explainHalfTyped(index, check, test);
    if (judged.length > 0) failing.push(...judged);
    else if (halfTyped) leftOut.push({ file: test.file, reason: halfTyped, excused: false });
    else failed.push(test);
  }
  if (failed.length > 0) {
    emit({ type: 'progress', message: `Judging ${counted(failed.length, 'failed test')}` });
    await recallBeforeJudging(session, check);
  }
  const failedRun = { ...group, index, failed, mayHaveRun: testMap.matchRunning() };
  return { run, failing: failing.concat(await judge(failedRun, check.baseline, check.known)), leftOut };
}

/** The narrowed files with a test that newly fails on the earlier code too. It may need the tests that were left out. */
function listDoubtedFiles({ failing }: JudgedRun, only: TestId[], known: FailingTest[]): string[] {
  const narrowed = new Set(only.map(({ file }) => file));
  const judgedBefore = new Set(known.map(({ key }) => key));
  const unexplained = failing.filter(
    ({ key, testFile, evidence }) =>
      narrowed.has(testFile) && evidence.before !== 'passed' && !judgedBefore.has(key),
  );
  return [...new Set(unexplained.map(({ testFile }) => testFile))];
}

/** The narrowed files that no longer have a test which was asked for, as when its name holds the time or a random id. */
function listRenamingFiles({ run, leftOut }: JudgedRun, only: TestId[]): string[] {
  if (run.status === 'broken') return [];
  const found = new Set(run.results.filter(isTestOutcome).map(testIdKey));
  const cutShort = new Set([...run.results.filter(isFileFailure), ...leftOut].map(({ file }) => file));
  const missing = only.filter((test) => !found.has(testIdKey(test)) && !cutShort.has(test.file));
  return [...new Set(missing.map(({ file }) => file))];
}

/** A second run would build the package again, or start a process that loads it all again. */
function isWorthSecondRun({ runEnvironment: { toolchain }, files }: TestGroup): boolean {
  const { builds, sharesProcess, runner } = toolchain;
  const staysLoaded = runner.capabilities.staysWarm && !runner.singleUse;
  if (staysLoaded || !(builds || sharesProcess)) return true;
  return files.length * (msPerFile.get(toolchain) ?? 0) > longRunMs;
}

function splitOffLikeliest(group: TestGroup): TestGroup[] {
  if (group.files.length <= 2 * likeliest || !isWorthSecondRun(group)) return [group];
  return [
    { ...group, files: group.files.slice(0, likeliest) },
    { ...group, files: group.files.slice(likeliest) },
  ];
}

/**
 * Calls the saved files' recorded cases in a warm worker, which is sooner than any test framework can. Gives those
 * that passed before and fail now, and reports at once what no other test's result could change.
 */
async function replayRecordedCases(
  root: string,
  emit: Emit,
  check: Check,
  groups: TestGroup[],
): Promise<FailingTest[]> {
  const suites = groups.flatMap((group) => [...group.suites.values()]);
  const ofSavedFiles = suites.filter(({ context }) => check.changed.has(context.source.path));
  const hasNoOtherTests =
    ofSavedFiles.length === groups.flatMap(({ files }) => files).length &&
    ofSavedFiles.every(({ suite }) => suite.own.length === suite.tests.length);
  const regressions: FailingTest[] = [];
  for (const { context, suite } of ofSavedFiles) {
    const found = await findRegressions(context, suite, check);
    check.signal?.throwIfAborted();
    // A person's test that fails too would make a bug of what is only a change so far.
    const buggy = found.filter(({ verdict }) => verdict === 'bug').map(({ blame }) => blame.symbol);
    const certain = found.filter(({ blame }) => hasNoOtherTests || buggy.includes(blame.symbol));
    if (certain.length > 0) await recordFindings(root, emit, certain);
    regressions.push(...found);
  }
  return regressions;
}

async function findRegressions(
  context: SourceContext,
  suite: SuiteFile,
  { changed }: Check,
): Promise<FailingTest[]> {
  const tried = await replayCases(
    context,
    suite.own.map(({ test }) => test),
    replayLimitMs,
  );
  const failed = listFailedCalls(context, suite.own, tried).filter(
    ({ first }) => !endsProcess(first.failure),
  );
  if (failed.length === 0) return [];
  const used = context.index.graph.dependencies(suite.path);
  const files = [...changed.keys()].filter((file) => used.includes(file));
  // The cases were recorded on the last good version, whatever the check compares with.
  const versions = await readVersions(context.runEnvironment.project.root, context.index, files);
  const judged = await judgeCalls(context, failed, versions);
  return judged.filter(
    (failingTest) => failingTest.evidence.before === 'passed' && showsRegression(failingTest),
  );
}

/** A runner that fails as a whole, and did not before the change, shows a bug. Any other has only a problem. */
async function judgeBrokenRunner(
  index: CodeIndex,
  check: Check,
  group: TestGroup,
  run: Broken,
): Promise<FailingTest[]> {
  if (run.code !== 'broken-runner') return [];
  const failure: Failure = { kind: 'crash', message: run.message, frames: [] };
  const failed = listFailedTests(group.files.map((file) => fileFailed(file, failure)));
  // As the person's files, since nothing in one of Ghost's is at fault.
  const judged = await judge({ ...group, suites: new Map(), index, failed }, check.baseline, check.known);
  return judged.filter(({ verdict, evidence }) => verdict === 'bug' && evidence.before === 'passed');
}

/** A test file that cannot load because it needs a half-typed file says nothing about the code. */
function explainHalfTyped(
  index: CodeIndex,
  check: Check,
  { kind, file, failure }: FailedTest,
): string | undefined {
  // Work that is up for review is not half typed.
  if (reviewBase(check) || kind !== 'file-failed' || !syntaxError.test(formatFailure(failure)))
    return undefined;
  const loadsIt = (path: string) => isHalfTyped(index, path) && index.graph.dependents(path).includes(file);
  const needed = [
    ...failure.frames.map((frame) => frame.file),
    ...index.graph.dependencies(file),
    findTestedSource(index, file) ?? file,
    ...[...check.changed.keys()].filter(loadsIt),
  ];
  // Where the daemon has a version that parsed, that is what ran.
  const broken = needed.find((path) => isHalfTyped(index, path) && (check.asSaved || !index.bytes(path)));
  if (!broken) return undefined;
  return broken === file ? index.problem(broken) : `it needs ${broken}, and ${index.problem(broken)}`;
}

/** Takes Ghost's flaky tests out of its files, and gives the other failures. */
async function dropFlakyTests(
  { suites }: TestGroup,
  judged: FailingTest[],
  emit: Emit,
): Promise<FailingTest[]> {
  const flaky = judged.filter(({ verdict, basis }) => verdict === 'flaky' && basis);
  for (const [file, { context, suite }] of suites) {
    const remove = suite.own.filter(({ test }) =>
      flaky.some(({ testFile, name }) => testFile === file && name === test.name),
    );
    if (remove.length === 0) continue;
    await changeSuite(context, file, { remove });
    const names = remove.map(({ test }) => `"${test.name}"`).join(', ');
    emit({ type: 'notice', message: `Removed from ${file}, as flaky: ${names}.` });
  }
  return judged.filter((failingTest) => !flaky.includes(failingTest));
}
