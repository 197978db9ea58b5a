// What today's code is compared with. A save, a check and a pull request differ in this, and in nothing else of the judge.

import type { ResultBefore, Verdict } from '../../contracts/finding.js';
import type { Failure } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import type { Versions } from '../../contracts/versions.js';
import type { FailedTest } from '../evidence/examined.js';
import type { EarlierStates } from './earlier-states.js';
import { type Change, readEarlierStates } from './earlier-states.js';
import { findCommittedTests, findFailingAtBase, findFailingAtHead } from './inherited-failures.js';
import { readVersions } from './versions.js';

export interface Baseline {
  /** The earlier version of each of these files that has one. */
  readVersions(files: string[]): Promise<Versions>;
  /** The same, to search for changes that no test notices. */
  readVersionsToSearch(files: string[]): Promise<Versions>;
  /** The states of the project in which the tests of these files may have passed. */
  readEarlierStates(testFiles: string[]): Promise<EarlierStates>;
  /** As much as it believes of what an open finding says about a test's past. */
  recall(before: ResultBefore): ResultBefore | undefined;
  /** Whether a failure that lays the fault on the machine is tried on earlier versions all the same. */
  doubtsEnvironment(failure: Failure, lastVerdict?: Verdict): boolean;
  /** Asks the repository about failed tests. `neverPassed` are those that pass in no earlier state. */
  lookUpHistory(
    runEnvironment: RunEnvironment,
    failed: FailedTest[],
    neverPassed: FailedTest[],
  ): Promise<(test: FailedTest, versions: Versions) => TestHistory>;
}

/** `versions` above are those of what the test loads. */
export interface TestHistory {
  /** For a test that passes in no earlier state. */
  before: ResultBefore;
  /** The test and the code are both as they were committed. */
  isAsCommitted?: boolean;
  isUnderReview?: boolean;
}

/** For a save: the last version that broke no test. Most failures are work in progress, so the search stays near. */
export function saveBaseline(change: Change): Baseline {
  const { root, index } = change;
  return {
    readVersions: (files) => readVersions(root, index, files),
    readVersionsToSearch: (files) => readVersions(root, index, files),
    readEarlierStates: (testFiles) => readEarlierStates(change, testFiles, { reach: 'near' }),
    recall: (before) => before,
    doubtsEnvironment: isNewClaim,
    lookUpHistory: async () => (_test, versions) => ({ before: isEdited(versions) ? 'failed' : 'unchanged' }),
  };
}

export interface CheckBaselineOptions {
  /** The files on disk are the finished work: a test that fails is excused only if it fails at the last commit too. */
  isFinal?: boolean;
  /** A commit to take versions from, in place of the last good ones. */
  since?: string;
}

/** For a check that someone asked for: the last good version, else the last commit, and all that is uncommitted. */
export function checkBaseline(change: Change, { isFinal, since }: CheckBaselineOptions = {}): Baseline {
  const { root, index, changed } = change;
  // The code of a commit may need a file that is deleted now.
  const outside = since ? [...changed.keys()].filter((file) => !index.graph.file(file)) : [];
  return {
    readVersions: (files) => readVersions(root, index, files, since),
    readVersionsToSearch: (files) => readVersions(root, index, [...files, ...outside], since),
    readEarlierStates: (testFiles) => readEarlierStates(change, testFiles, { reach: 'all', since }),
    // What a save took for a test that was written first is no excuse in finished work.
    recall: (before) => (isFinal && before === 'failed' ? undefined : before),
    doubtsEnvironment: isNewClaim,
    async lookUpHistory(runEnvironment, failed, neverPassed) {
      const committed = await findCommittedTests(root, index, failed, 'HEAD');
      const inherited = isFinal ? await findFailingAtHead(runEnvironment, index, neverPassed) : undefined;
      return (test, versions) => {
        if (inherited && !inherited.includes(test)) return { before: 'unknown' };
        if (isEdited(versions)) return { before: 'failed' };
        // As in CI: nothing says that the failure is work in progress.
        if (committed.has(test.file)) return { before: 'unknown', isAsCommitted: true };
        return { before: !isFinal && versions.size > 0 ? 'unchanged' : 'unknown' };
      };
    },
  };
}

/** For a pull request: the commit that it began from. It answers as on a fresh clone, and recalls nothing. */
export function pullRequestBaseline(change: Change, since: string): Baseline {
  const { root, index, changed } = change;
  return {
    ...checkBaseline(change, { since }),
    recall: () => undefined,
    // The work may have brought the need.
    doubtsEnvironment: (failure) => failure.kind !== 'timeout',
    async lookUpHistory(runEnvironment, failed, neverPassed) {
      const committed = await findCommittedTests(root, index, failed, since);
      const inherited = await findFailingAtBase(
        runEnvironment,
        index,
        since,
        [...changed.keys()],
        neverPassed,
      );
      return (test) => ({
        before: inherited.includes(test) ? 'failed' : 'unknown',
        isUnderReview: !committed.has(test.file),
      });
    },
  };
}

/** Code that says what the machine lacks may be mistaken. */
function isNewClaim(failure: Failure, lastVerdict?: Verdict): boolean {
  return failure.isClaim === true && lastVerdict !== 'environment';
}

function isEdited(versions: Versions): boolean {
  return [...versions.values()].some(({ differs }) => differs);
}
