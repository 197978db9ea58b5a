// The last stage of the check lane: which files to search for changes of behaviour that no test notices.

import type { CodeIndex } from '../../analyse/code-index.js';
import { isTooLarge } from '../../analyse/read-source.js';
import type { Call } from '../../contracts/cases.js';
import { type CodeSymbol, holdsTests } from '../../contracts/code-model.js';
import type { Blame, FailingTest } from '../../contracts/finding.js';
import type { TestResult } from '../../contracts/results.js';
import { hasPassed } from '../../contracts/results.js';
import type { Version, Versions } from '../../contracts/versions.js';
import { dropOutlivedAcceptances } from '../../findings/accepted-changes.js';
import { listUndoneChanges, withDismissedEdits } from '../../findings/dismissed-changes.js';
import { readFailingTests, recordFindings, showsRegression } from '../../findings/record-findings.js';
import { advanceDrafts } from '../../findings/returns/arrivals.js';
import { findSymbol } from '../../findings/returns/departures.js';
import { listDiffering } from '../../judge/baseline/versions.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { dismissals } from '../../state/findings.js';
import type { Session } from '../session.js';
import { findCallersOfDrafts } from './callers-of-drafts.js';
import { canCompare } from './can-compare.js';
import { runLiveStage } from './live/live-stage.js';
import { findImportersOfRemoved } from './lost-imports.js';
import { readArrivals } from './read-arrivals.js';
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
  /** Called when only the deeper search of the last edited symbol, and its callers, are left. */
  onFirstAgreement?: () => void;
  /** Where a new documented example asks for a change. */
  documented: Blame[];
  /** The files that the search could load. */
  loaded: Set<string>;
  /** For a second search of one file, around the calls that the tests made. */
  seeds?: Map<string, Call[]>;
  uncompared: Uncompared;
  untried: UntriedEdits;
}

/** `onReported` is awaited once the unchecked symbols are known. After a save, the live comparison follows that. */
export async function searchChanges(
  session: Session,
  check: Check,
  given: Pick<Search, 'results' | 'hasProblems' | 'wasRun' | 'onFirstAgreement'>,
  onReported: () => Promise<void>,
): Promise<Searched> {
  const { project, index } = session;
  const { baseline, changed } = check;
  const { results, hasProblems, wasRun } = given;
  const sources = [...changed.keys()].filter((file) => index.graph.file(file)?.test === false);
  const inPlace = await baseline.readVersionsToSearch(sources);
  const arrived = await readArrivals(session, check, inPlace);
  const earlier = new Map([...inPlace, ...arrived]);
  const files = [...new Set([...sources, ...arrived.keys()])];
  const dismissed = listDiffering(earlier).length > 0 ? await dismissals.all(project.root) : [];
  const versions = await withDismissedEdits(index, earlier, dismissed);

  const differing = files.filter((file) => versions.get(file)?.differs && canCompare(index, file));
  // At a save, they may simply be next in a renaming.
  const importers = (reviewBase(check) ? findImportersOfRemoved(index.graph, versions) : []).filter(
    (file) => !changed.has(file) && canCompare(index, file) && !isLoaded(index, file, results),
  );
  if (importers.length > 0) {
    for (const [file, version] of await baseline.readVersions(importers)) versions.set(file, version);
  }

  const uncompared = new Uncompared(session);
  const undone = listUndoneChanges(index, versions, dismissed);
  const untried = await UntriedEdits.open(session, check, wasRun);
  const loaded = new Set<string>();
  const search: Search = {
    session,
    check,
    results,
    versions,
    undone,
    hasProblems,
    wasRun,
    documented: [],
    loaded,
    uncompared,
    untried,
  };
  const toSearch = [...differing, ...importers];
  const drafts: CodeSymbol[] = [];
  for (const file of toSearch) {
    const isLastOpen = file === toSearch.at(-1) && uncompared.symbols.length === 0;
    const onFirstAgreement = isLastOpen ? given.onFirstAgreement : undefined;
    drafts.push(...(await searchFile({ ...search, onFirstAgreement }, file)));
  }
  if (!check.since) await searchCallers(search, drafts, sources);
  if (check.occasion !== 'save') await compareThroughTests(search, files);
  // At a save, Ghost's tests leave only with their symbol, and come back with it.
  if (check.occasion !== 'save' && !hasProblems) await searchLostTests(search);

  // Only now are all the findings known that can stand in a symbol's way.
  const failing = differing.length > 0 ? await readFailingTests(project.root) : [];
  const regressions = failing.filter(showsRegression).map(({ blame }) => blame);
  for (const file of differing)
    uncompared.addBehindFindings(file, versions.get(file) as Version, regressions);
  if (check.occasion === 'check') await uncompared.addTooLarge([...changed.keys()], check.since ?? 'HEAD');

  check.signal?.throwIfAborted();
  if (!check.since) await advanceDrafts(project.root, index, drafts);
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
  await onReported();
  if (check.occasion === 'save') await compareThroughTests(search, files);
  return { starved: [...uncompared.waiting], timedOut: [...uncompared.timedOut], importers };
}

/** A first draft is not compared, but the committed code that uses it is. `drafts` were edited, and `sources` may have new ones. */
async function searchCallers(search: Search, drafts: CodeSymbol[], sources: string[]): Promise<void> {
  const { session, check, versions, uncompared } = search;
  const { project, index } = session;
  // Its caller may have been saved first, when that could not run.
  const added = (check.occasion === 'save' ? sources : []).flatMap((file) => {
    const symbols = canCompare(index, file) ? (index.graph.file(file)?.symbols ?? []) : [];
    return symbols.filter(({ name }) => !findSymbol(versions.get(file)?.model, name));
  });
  const callers = (await findCallersOfDrafts(project.root, index, [...drafts, ...added])).filter(
    (caller) => canCompare(index, caller.file) && !versions.get(caller.file)?.changed.includes(caller),
  );
  const byFile = groupBy(callers, ({ file }) => file);
  const unread = [...byFile.keys()].filter((file) => !versions.has(file));
  const all = new Map([...versions, ...(await check.baseline.readVersions(unread))]);
  for (const [file, changed] of byFile) {
    const version = all.get(file);
    if (!version || (!version.differs && drafts.length === 0)) continue;
    await searchFile({ ...search, versions: new Map(all).set(file, { ...version, changed }) }, file);
    // A later check finds the callers again only if the drafts still differ.
    if (uncompared.timedOut.has(file)) for (const draft of drafts) uncompared.waiting.add(draft.file);
  }
}

/** Gives the edited symbols that were left out as first drafts. */
async function searchFile(search: Search, file: string): Promise<CodeSymbol[]> {
  const { session, check, results, versions, uncompared } = search;
  const { project, index, emit } = session;
  const { signal } = check;
  const version = versions.get(file);
  if (!version) return [];
  const explained = [
    ...search.undone,
    ...listExplained(file, check.known, await readFailingTests(project.root)),
  ];
  const leaveOut = (cause: string) => uncompared.addFile(file, version, explained, cause);
  // Without its tests, a change that they ask for would look like one that nobody meant.
  const dependents = check.changed.get(file) ?? index.graph.dependents(file);
  const hasTests = [file, ...dependents].some((path) => holdsTests(index.graph.file(path)));
  if (search.hasProblems && hasTests && !isLoaded(index, file, results)) {
    await leaveOut(', since tests could not be started.\nMend that, and run `ghost check`.');
    return [];
  }

  const { compareVersions } = await import('./compare-versions.js');
  const background = check.occasion === 'save' && !check.isAwaited?.();
  try {
    const comparison = await compareVersions(session, file, {
      versions,
      explained,
      dependents,
      seeds: search.seeds,
      passing: listPassingTests(index, check, file, results),
      isReview: reviewBase(check) !== undefined,
      isLoaded: isLoaded(index, file, results),
      background,
      onFirstAgreement: search.onFirstAgreement,
      signal,
    });
    signal?.throwIfAborted();
    const { failingTests, unfinished, loadFailure } = comparison;
    search.documented.push(...(comparison.documented ?? []));
    search.untried.noteComparison(file, comparison, explained);
    uncompared.addTimedOut(unfinished, background);
    if (loadFailure) {
      const cause = `, since it does not load: ${loadFailure}\n${remedyForLoading}`;
      await uncompared.addFile(file, version, explained, cause, (symbol) => search.wasRun(symbol) === 'yes');
    } else search.loaded.add(file);
    if (check.occasion === 'save' && !check.isRecheck)
      await dropOutlivedAcceptances(project.root, failingTests);
    const isReplaced = ({ held }: FailingTest) =>
      held?.regression === true &&
      failingTests.some((one) => one.held?.file === held.file && one.tested === held.symbol);
    if (failingTests.length > 0) await recordFindings(project.root, emit, failingTests, isReplaced);
    return comparison.drafts;
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    await leaveOut(`: ${error.message}`);
    return [];
  }
}

/** It comes second, since the search is quicker, and shows a change on a smaller input. */
async function compareThroughTests(search: Search, files: string[]): Promise<void> {
  const { session, check, results, versions } = search;
  const failing = await readFailingTests(session.project.root);
  const explained = [...search.undone, ...search.documented, ...listExplained('', check.known, failing)];
  const background = check.occasion === 'save' && !check.isAwaited?.();
  const live = await runLiveStage(session, check, { files, versions, results, explained, background });
  if (!live) return;
  search.untried.noteTried(live.tried);

  const searchable = [...live.inputs].filter(([{ file }]) => search.loaded.has(file));
  const noticed = live.failingTests.map(({ blame }) => blame);
  for (const [file, inputs] of groupBy(searchable, ([symbol]) => symbol.file)) {
    const { gatherSeeds } = await import('./live/gather-seeds.js');
    const seeds = await gatherSeeds(session, file, inputs);
    if (seeds.size > 0) await searchFile({ ...search, seeds, undone: [...search.undone, ...noticed] }, file);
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
    (failingTest) =>
      showsRegression(failingTest) && !failingTest.stillPasses && failingTest.held?.file !== file,
  );
  return [...oldFaults, ...regressions].map(({ blame }) => blame);
}

function listPassingTests(
  index: CodeIndex,
  { changed }: Check,
  file: string,
  results: TestResult[],
): TestResult[] {
  const testFiles = new Set(changed.get(file) ?? index.graph.dependents(file));
  return results.filter((result) => testFiles.has(result.file) && hasPassed(result));
}
