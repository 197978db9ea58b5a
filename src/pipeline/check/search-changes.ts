// The last stage of the check lane: which files to search for changes of behaviour that no test notices.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { Blame, FailingTest } from '../../contracts/finding.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import type { TestResult } from '../../contracts/results.js';
import { hasPassed } from '../../contracts/results.js';
import {
  findRegressedFiles,
  readFailingTests,
  recordFindings,
  showsRegression,
} from '../../findings/record-findings.js';
import { findLanguage } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { findTestedSource } from '../../suite/suite.js';
import type { Session } from '../session.js';
import { findImportersOfRemoved } from './lost-imports.js';
import type { Check } from './request.js';
import { reviewBase } from './request.js';

export interface Searched {
  /** The files for which a low priority may have left too little time. */
  starved: string[];
  /** The unchanged files that were tried too, since they may import what is gone. */
  importers: string[];
}

const mostImporters = 20;

/** `results` are those of the check's tests. */
export async function searchChanges(
  session: Session,
  check: Check,
  results: TestResult[],
): Promise<Searched> {
  const { project, index, emit } = session;
  const { baseline, changed, known, signal } = check;
  const isReview = reviewBase(check) !== undefined;
  const files = [...changed.keys()].filter((file) => index.graph.file(file)?.test === false);
  const versions = await baseline.readVersionsToSearch(files, findRegressedFiles(known));
  const isLoaded = (file: string) => {
    const loading = index.graph.dependents(file);
    return results.some((result) => loading.includes(result.file));
  };
  const canCompare = (file: string) =>
    hasBuiltinGenerator(findLanguage(file)) && index.scope.generates(file) && !index.problem(file);
  const differing = files.filter((file) => versions.get(file)?.differs && canCompare(file));
  // At a save, they may simply be next in a renaming.
  const importers = (isReview ? findImportersOfRemoved(index.graph, versions) : [])
    .filter((file) => !changed.has(file) && canCompare(file) && !isLoaded(file))
    .slice(0, mostImporters);
  const searched: Searched = { starved: [], importers };
  if (differing.length + importers.length === 0) return searched;
  if (importers.length > 0) {
    for (const [file, version] of await baseline.readVersions(importers)) versions.set(file, version);
  }

  const { compareVersions } = await import('./compare-versions.js');
  for (const file of [...differing, ...importers]) {
    const explained = listExplained(file, known, await readFailingTests(project.root));
    const background = check.occasion === 'save' && !check.isAwaited?.();
    try {
      const { failingTests, isUnfinished } = await compareVersions(session, file, {
        versions,
        explained,
        passing: listVouchingTests(index, check, file, results),
        isReview,
        isLoaded: isLoaded(file),
        background,
        signal,
      });
      signal?.throwIfAborted();
      if (isUnfinished && background) searched.starved.push(file);
      const isReplaced = ({ held }: FailingTest) =>
        held?.regression === true &&
        failingTests.some((one) => one.held?.file === held.file && one.tested === held.symbol);
      if (failingTests.length > 0) await recordFindings(project.root, emit, failingTests, isReplaced);
    } catch (error) {
      // What keeps this code from running is the write lane's to report, if one follows.
      if (!(error instanceof GhostError)) throw error;
      const message = `${file} was not compared with its last version: ${error.message}`;
      emit({ type: isReview ? 'notice' : 'debug', message });
    }
  }
  return searched;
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

/** The passing tests of a file that could show that a change was meant. */
function listVouchingTests(
  index: CodeIndex,
  { changed, since }: Check,
  file: string,
  results: TestResult[],
): TestResult[] {
  // Where Ghost's tests changed with the code, the author has accepted the change.
  const vouches = (test: string) => !findTestedSource(index, test) || (since && changed.has(test));
  const testFiles = new Set(changed.get(file)?.filter(vouches));
  return results.filter((result) => testFiles.has(result.file) && hasPassed(result));
}
