// The last stage of the check lane: which files to search for changes of behaviour that no test notices.

import type { CodeIndex } from '../../analyse/code-index.js';
import { isTooLarge } from '../../analyse/read-source.js';
import type { Blame, FailingTest } from '../../contracts/finding.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import type { TestResult } from '../../contracts/results.js';
import { hasPassed } from '../../contracts/results.js';
import type { Version, Versions } from '../../contracts/versions.js';
import { dropOutlivedAcceptances } from '../../findings/accepted-changes.js';
import { listUndoneChanges, withDismissedEdits } from '../../findings/dismissed-changes.js';
import { readFailingTests, recordFindings, showsRegression } from '../../findings/record-findings.js';
import { listDiffering } from '../../judge/baseline/versions.js';
import { findLanguage } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { dismissals } from '../../state/findings.js';
import type { Session } from '../session.js';
import { findImportersOfRemoved } from './lost-imports.js';
import { reportUnchecked } from './report-unchecked.js';
import type { Check } from './request.js';
import { reviewBase } from './request.js';
import type { WasRun } from './run-symbols.js';
import { Uncompared } from './uncompared.js';
import { UntriedEdits } from './untried-edits.js';

const remedyForLoading =
  'Add a test that runs it, or make it importable by itself in the sandbox. `ghost doctor` checks the set-up.';

export interface Searched {
  /** The files with a symbol that was left out. They keep their last good version, for a later check. */
  starved: string[];
  /** Those of them for which time ran out. */
  timedOut: string[];
  /** The unchanged files that were tried too, since they may import what is gone. */
  importers: string[];
}

/** One run of this stage. */
interface Search {
  session: Session;
  check: Check;
  results: TestResult[];
  versions: Versions;
  /** Where a dismissed change was taken back. */
  undone: Blame[];
  /** Some tests could not be started. */
  hasProblems: boolean;
  wasRun: WasRun;
  /** Called when only the deeper search of the last changed symbol is left. */
  onFirstAgreement?: () => void;
  uncompared: Uncompared;
  untried: UntriedEdits;
}

export async function searchChanges(
  session: Session,
  check: Check,
  given: Pick<Search, 'results' | 'hasProblems' | 'wasRun' | 'onFirstAgreement'>,
): Promise<Searched> {
  const { project, index } = session;
  const { baseline, changed } = check;
  const { results, hasProblems, wasRun } = given;
  const files = [...changed.keys()].filter((file) => index.graph.file(file)?.test === false);
  const earlier = await baseline.readVersionsToSearch(files);
  const dismissed = listDiffering(earlier).length > 0 ? await dismissals.all(project.root) : [];
  const versions = await withDismissedEdits(index, earlier, dismissed);

  const canCompare = (file: string) =>
    hasBuiltinGenerator(findLanguage(file)) && index.scope.generates(file) && !index.problem(file);
  const differing = files.filter((file) => versions.get(file)?.differs && canCompare(file));
  // At a save, they may simply be next in a renaming.
  const importers = (reviewBase(check) ? findImportersOfRemoved(index.graph, versions) : []).filter(
    (file) => !changed.has(file) && canCompare(file) && !isLoaded(index, file, results),
  );
  if (importers.length > 0) {
    for (const [file, version] of await baseline.readVersions(importers)) versions.set(file, version);
  }

  const uncompared = new Uncompared(session);
  const undone = listUndoneChanges(index, versions, dismissed);
  const untried = await UntriedEdits.open(session, check, wasRun);
  const search = { session, check, results, versions, undone, hasProblems, wasRun, uncompared, untried };
  const toSearch = [...differing, ...importers];
  for (const file of toSearch) {
    const isLastOpen = file === toSearch.at(-1) && uncompared.symbols.length === 0;
    await searchFile({ ...search, onFirstAgreement: isLastOpen ? given.onFirstAgreement : undefined }, file);
  }
  // At a save, Ghost's tests leave only with their symbol, and come back with it.
  if (check.occasion !== 'save' && !hasProblems) await searchLostTests(search);

  // Only now are all the findings known that can stand in a symbol's way.
  const failing = differing.length > 0 ? await readFailingTests(project.root) : [];
  const regressions = failing.filter(showsRegression).map(({ blame }) => blame);
  for (const file of differing)
    uncompared.addBehindFindings(file, versions.get(file) as Version, regressions);
  if (check.occasion === 'check') await uncompared.addTooLarge([...changed.keys()], check.since ?? 'HEAD');

  check.signal?.throwIfAborted();
  const waiting = [...uncompared.waiting];
  // A file that is half typed has not been looked at.
  const looked = [...changed.keys(), ...importers].filter(
    (file) => !index.problem(file) || isTooLarge(index.problem(file)),
  );
  await reportUnchecked(session, {
    stage: 'comparison',
    files: looked,
    unchecked: uncompared.symbols,
    waiting,
  });
  await untried.report(looked, versions, uncompared.symbols);
  return { starved: waiting, timedOut: [...uncompared.timedOut], importers };
}

async function searchFile(search: Search, file: string): Promise<void> {
  const { session, check, results, versions, uncompared } = search;
  const { project, index, emit } = session;
  const { signal } = check;
  const version = versions.get(file);
  if (!version) return;
  const explained = [
    ...search.undone,
    ...listExplained(file, check.known, await readFailingTests(project.root)),
  ];
  const leaveOut = (cause: string) => uncompared.addFile(file, version, explained, cause);
  // Without its tests, a change that they ask for would look like one that nobody meant.
  if (search.hasProblems && !isLoaded(index, file, results))
    return leaveOut(', since tests could not be started.\nMend that, and run `ghost check`.');

  const { compareVersions } = await import('./compare-versions.js');
  const background = check.occasion === 'save' && !check.isAwaited?.();
  try {
    const comparison = await compareVersions(session, file, {
      versions,
      explained,
      passing: listPassingTests(check, file, results),
      isReview: reviewBase(check) !== undefined,
      isLoaded: isLoaded(index, file, results),
      background,
      onFirstAgreement: search.onFirstAgreement,
      signal,
    });
    signal?.throwIfAborted();
    const { failingTests, unfinished, loadFailure } = comparison;
    search.untried.noteComparison(file, comparison, explained);
    uncompared.addTimedOut(unfinished, background);
    if (loadFailure) {
      const cause = `, since it does not load: ${loadFailure}\n${remedyForLoading}`;
      await uncompared.addFile(file, version, explained, cause, (symbol) => search.wasRun(symbol) === 'yes');
    }
    if (check.occasion === 'save' && !check.isRecheck)
      await dropOutlivedAcceptances(project.root, failingTests);
    const isReplaced = ({ held }: FailingTest) =>
      held?.regression === true &&
      failingTests.some((one) => one.held?.file === held.file && one.tested === held.symbol);
    if (failingTests.length > 0) await recordFindings(project.root, emit, failingTests, isReplaced);
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    await leaveOut(`: ${error.message}`);
  }
}

async function searchLostTests({ session, check, results, uncompared }: Search): Promise<void> {
  const { checkLostTests } = await import('./check-lost-tests.js');
  for (const { file, error } of await checkLostTests(session, check, results.filter(hasPassed))) {
    const reason = `The committed tests of ${file} that are gone were not tried: ${error.message}`;
    uncompared.symbols.push({ file, symbol: '', line: 1, reason });
  }
}

function isLoaded(index: CodeIndex, file: string, results: TestResult[]): boolean {
  const loading = index.graph.dependents(file);
  return results.some((result) => loading.includes(result.file));
}

/** Where a difference would be no news: tests already fail there, or the old code was the wrong one. */
function listExplained(file: string, before: FailingTest[], now: FailingTest[]): Blame[] {
  const oldFaults = before.filter((failingTest) => {
    if (showsRegression(failingTest)) return false;
    if (failingTest.verdict === 'bug') return true;
    const isStillHeld = failingTest.held && now.some(({ key }) => key === failingTest.key);
    return failingTest.verdict === 'unsure' && !isStillHeld;
  });
  const regressions = now.filter(
    (failingTest) => showsRegression(failingTest) && failingTest.held?.file !== file,
  );
  return [...oldFaults, ...regressions].map(({ blame }) => blame);
}

function listPassingTests({ changed }: Check, file: string, results: TestResult[]): TestResult[] {
  const testFiles = new Set(changed.get(file));
  return results.filter((result) => testFiles.has(result.file) && hasPassed(result));
}
