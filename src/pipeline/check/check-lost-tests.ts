// Runs the tests of Ghost's that a commit has and today's files have not, so that removing or rewriting one hides no change.

import { findTestableSymbol, type SourceContext } from '../../analyse/source-context.js';
import type { FailingTest } from '../../contracts/finding.js';
import type { TestResult } from '../../contracts/results.js';
import { withDismissedEdits } from '../../findings/dismissed-changes.js';
import { readFailingTests, recordFindings, showsRegression } from '../../findings/record-findings.js';
import { listDiffering } from '../../judge/baseline/versions.js';
import { listFailedCalls } from '../../judge/evidence/from-calls.js';
import { dropIntendedChanges, type FoundChange } from '../../judge/intended-changes.js';
import { judgeCalls } from '../../judge/judge.js';
import { groupBy } from '../../project/collections.js';
import { decode } from '../../project/decode.js';
import { GhostError } from '../../project/error.js';
import { mayBeGhosts, readHeader } from '../../project/ghost-files.js';
import { readFilesAtCommit } from '../../project/git.js';
import { listChangedFiles } from '../../project/since.js';
import { tryOut } from '../../runners/try-out.js';
import { dismissals } from '../../state/findings.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { testKey } from '../../suite/identity.js';
import { listSuiteFiles, type OwnTest, parseSuiteFile } from '../../suite/suite.js';
import { openContext } from '../open-context.js';
import type { Session } from '../session.js';
import { findExplanation } from './comparable-symbols.js';
import type { Check } from './request.js';

/** `passing` are the check's tests that passed. Gives the errors that kept tests from being tried. */
export async function checkLostTests(
  session: Session,
  check: Check,
  passing: TestResult[],
): Promise<{ file: string; error: GhostError }[]> {
  const { project, index, emit } = session;
  const commit = check.since ?? 'HEAD';
  const concerned = new Set([...check.changed].flat(2));
  const edited = (await listChangedFiles(project.root, commit)).filter(mayBeGhosts);
  const problems: { file: string; error: GhostError }[] = [];
  for (const [testFile, bytes] of await readFilesAtCommit(project.root, commit, edited)) {
    const text = decode(bytes)?.text ?? '';
    const source = index.graph.file(readHeader(text) ?? '');
    if (!source || !concerned.has(source.path) || index.problem(source.path)) continue;
    if (index.problem(testFile) || !index.scope.generates(source.path)) continue;
    try {
      const context = await openContext(session, source, { testFile, signal: check.signal });
      const lost = await filterLost(context, parseSuiteFile(context, testFile, text)?.own ?? []);
      const dependents = new Set(index.graph.dependents(source.path));
      const near = passing.filter(({ file }) => dependents.has(file));
      const failingTests = await judgeLost(context, check, lost, near);
      check.signal?.throwIfAborted();
      if (failingTests.length > 0) await recordFindings(project.root, emit, failingTests);
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      problems.push({ file: source.path, error });
    }
  }
  return problems;
}

/** A stated test follows the docs. Nor is one lost whose symbol is gone, or has a finding already. */
async function filterLost(context: SourceContext, committed: OwnTest[]): Promise<OwnTest[]> {
  const { index, source, runEnvironment } = context;
  const kept = new Set<string>();
  for (const path of listSuiteFiles(index, source.path))
    for (const test of (await readSuiteFile(context, path)).tests) kept.add(testKey(context, test));
  const failing = await readFailingTests(runEnvironment.project.root);
  const blames = failing.filter(showsRegression).map(({ blame }) => blame);
  return committed.filter(({ test, basis, symbol: name }) => {
    const symbol = findTestableSymbol(context, name);
    if (!symbol || symbol.stub || basis === 'stated' || kept.has(testKey(context, test))) return false;
    return !findExplanation(index.graph, symbol, blames);
  });
}

/** For each symbol, one test that passes on the earlier version and fails now, unless a test of today asks for that. */
async function judgeLost(
  context: SourceContext,
  { baseline }: Check,
  lost: OwnTest[],
  passing: TestResult[],
): Promise<FailingTest[]> {
  if (lost.length === 0) return [];
  const { index, source, runEnvironment } = context;
  const earlier = await baseline.readVersions([source.path, ...index.graph.dependencies(source.path)]);
  const versions = await withDismissedEdits(
    index,
    earlier,
    await dismissals.all(runEnvironment.project.root),
  );
  if (listDiffering(versions).length === 0) return [];

  const tried = await tryOut(
    context,
    lost.map(({ test }) => test),
  );
  const failed = listFailedCalls(context, lost, tried).map((call) => ({ ...call, testFile: undefined }));
  const differences: FoundChange[] = [];
  for (const [symbol, calls] of groupBy(failed, (call) => call.symbol)) {
    const regressions = (await judgeCalls(context, calls, versions)).flatMap(({ held, ...judged }) =>
      held && judged.evidence.before === 'passed'
        ? { ...judged, held: { ...held, regression: true as const } }
        : [],
    );
    const failingTest = regressions.find(showsRegression);
    if (failingTest) differences.push({ symbol, failingTest });
  }
  return dropIntendedChanges(context, versions, differences, passing);
}
