// Runs the live comparison for a check, and brings its findings up to date. Their tests pass, so no rerun closes them.
import type { CodeIndex } from '../../../analyse/code-index.js';
import type { Blame, FailingTest } from '../../../contracts/finding.js';
import type { TestResult } from '../../../contracts/results.js';
import type { Versions } from '../../../contracts/versions.js';
import { dropOutlivedAcceptances } from '../../../findings/accepted-changes.js';
import { withDismissedEdits } from '../../../findings/dismissed-changes.js';
import { readFailingTests, recordFindings } from '../../../findings/record-findings.js';
import { hashCodeBehind } from '../../../graph/code-hash.js';
import { findLanguage } from '../../../languages/registry.js';
import { isComponent } from '../../../project/file-kinds.js';
import { dismissals } from '../../../state/findings.js';
import type { Session } from '../../session.js';
import { type Check, reviewBase } from '../request.js';
import type { LiveResult } from './compare-live.js';

export interface LiveStage {
  /** The sources that the check looks at. */
  files: string[];
  versions: Versions;
  results: TestResult[];
  /** Where a difference would be no news. */
  explained: Blame[];
  background: boolean;
}

export async function runLiveStage(
  session: Session,
  check: Check,
  stage: LiveStage,
): Promise<LiveResult | undefined> {
  const { project, index, emit } = session;
  const { results, background } = stage;
  const failing = await readFailingTests(project.root);
  // A saved test may now ask for the change.
  const hasSavedTest = (file: string) =>
    index.graph.dependents(file).some((path) => check.changed.has(path) && index.graph.file(path)?.test);
  const isConcerned = ({ blame: { file }, testFile }: FailingTest) =>
    !index.problem(file) && (check.changed.has(file) || check.changed.has(testFile) || hasSavedTest(file));
  const open = failing.filter((one) => one.stillPasses && isConcerned(one));
  const files = [...new Set([...stage.files, ...open.map(({ blame }) => blame.file)])];
  const versions = await addVersions(session, check, stage.versions, files);

  const standing = open.filter((one) => isAsItWasShown(index, versions, one.blame));
  const settled = standing.filter(
    ({ blame, testFile }) =>
      check.occasion === 'save' && !hasSavedTest(blame.file) && !check.changed.has(testFile),
  );
  const explained = [...stage.explained, ...settled.map(({ blame }) => blame)];
  const differing = files.filter((file) => versions.get(file)?.differs && canCompareLive(index, file));
  let result: LiveResult | undefined;
  if (differing.length > 0 && project.config.tests.live_seconds > 0) {
    const { compareLive } = await import('./compare-live.js');
    const request = { files: differing, versions, results, explained, background, signal: check.signal };
    result = await compareLive(session, { ...request, standing, isReview: reviewBase(check) !== undefined });
  }
  check.signal?.throwIfAborted();

  // `ghost accept` takes other words for other code, and another sample of tests may give other words.
  const found = (result?.failingTests ?? []).map((one) => standing.find(({ key }) => key === one.key) ?? one);
  const isOver = (one: FailingTest) => !standing.includes(one) || result?.answered.includes(one.key);
  const over = new Set(open.filter(isOver).map(({ key }) => key));
  if (check.occasion === 'save' && !check.isRecheck) await dropOutlivedAcceptances(project.root, found);
  if (found.length + over.size > 0)
    await recordFindings(project.root, emit, found, ({ key }) => over.has(key));
  return result;
}

function canCompareLive(index: CodeIndex, file: string): boolean {
  const isInScope = isComponent(file) ? !index.scope.private(file) : index.scope.generates(file);
  return findLanguage(file)?.live !== undefined && isInScope && !index.problem(file);
}

async function addVersions({ project, index }: Session, check: Check, known: Versions, files: string[]) {
  const unread = files.filter((file) => !known.has(file) && !check.changed.has(file));
  if (unread.length === 0) return known;
  const earlier = await check.baseline.readVersionsToSearch(unread);
  return new Map([
    ...known,
    ...(await withDismissedEdits(index, earlier, await dismissals.all(project.root))),
  ]);
}

/** The blamed code is what the finding was about, and is not yet the last good version. */
function isAsItWasShown(index: CodeIndex, versions: Versions, { file, symbol, code }: Blame): boolean {
  const now = index.graph.file(file);
  const earlier = versions.get(file)?.model;
  if (!now || hashCodeBehind(now, symbol) !== code) return false;
  return !earlier || hashCodeBehind(earlier, symbol) !== code;
}
