// Runs failed tests again, as they are and in earlier states of the project. Each runs alone wherever that shows the same.

import { isDeepStrictEqual } from 'node:util';
import { withLayer } from '../../analyse/source-context.js';
import type { TestId, TestResult } from '../../contracts/results.js';
import { hasPassed, isFileFailure, isTestOutcome, testIdKey } from '../../contracts/results.js';
import type { RunEnvironment, RunJob } from '../../contracts/runner.js';
import type { Versions } from '../../contracts/versions.js';
import { groupBy } from '../../project/collections.js';
import { shortHash } from '../../project/hash.js';
import { runTests } from '../../runners/run-tests.js';
import type { EarlierStates } from '../baseline/earlier-states.js';
import { toLayer } from '../baseline/versions.js';
import type { FailedRun, FailedTest } from './examined.js';
import { endsProcess } from './from-calls.js';

/** What runs, so that these tests do. */
type Company = (failed: FailedTest[]) => Pick<RunJob, 'files' | 'only'>;

const withTheirFiles: Company = (failed) => ({ files: failed.map(({ file }) => file) });

const alone: Company = (failed) => {
  // Of a test that hung or died, the runner may not have given the name by which it selects.
  const unnamed = failed.filter(({ kind, failure }) => kind === 'file-failed' || endsProcess(failure));
  const whole = new Set(unnamed.map(({ file }) => file));
  const single = failed.filter(({ file }) => !whole.has(file));
  return { ...withTheirFiles(failed), only: single.map(({ file, suite, name }) => ({ file, suite, name })) };
};

export interface RerunResults {
  flaky: Set<FailedTest>;
  /** Those whose result rests on what other tests leave behind. */
  dependent: Set<FailedTest>;
  /** For each test that passes in an earlier state of the project, the first such state. */
  passingStates: Map<FailedTest, Versions>;
}

/** `doubted` lay the fault on the machine, and are only tried in earlier states. */
export async function rerunTests(
  { runEnvironment, files, only }: FailedRun,
  inCode: FailedTest[],
  doubted: FailedTest[],
  earlier: EarlierStates,
): Promise<RerunResults> {
  // A hang is not waited for twice.
  const finished = inCode.filter(({ failure }) => failure.kind !== 'timeout');
  const [again, passingStates] = await Promise.all([
    rerun(runEnvironment, finished, alone),
    findPassingStates(runEnvironment, [...inCode, ...doubted], earlier, alone),
  ]);
  const passAlone = finished.filter((test) => hasPassedIn(test, again));

  // One that fails on what an earlier test leaves behind is not flaky. It is judged among the same tests.
  const asAtFirst: Company = () => ({ files, only });
  const amongOthers = await rerun(runEnvironment, passAlone, asAtFirst);
  const flaky = new Set(passAlone.filter((test) => hasPassedIn(test, amongOthers)));
  const dependent = passAlone.filter((test) => !flaky.has(test));
  for (const test of dependent) passingStates.delete(test);
  for (const [test, state] of await findPassingStates(runEnvironment, dependent, earlier, asAtFirst))
    passingStates.set(test, state);

  // One that fails otherwise when it is alone may need the tests before it, in the earlier code too.
  const needy = finished.filter(
    (test) => !passingStates.has(test) && !hasPassedIn(test, again) && !failsAlike(test, again),
  );
  for (const [test, state] of await findPassingStates(runEnvironment, needy, earlier, withTheirFiles))
    passingStates.set(test, state);
  return { flaky, dependent: new Set([...dependent, ...needy]), passingStates };
}

async function findPassingStates(
  runEnvironment: RunEnvironment,
  failed: FailedTest[],
  earlier: EarlierStates,
  company: Company,
): Promise<Map<FailedTest, Versions>> {
  const passingStates = new Map<FailedTest, Versions>();
  if (failed.length === 0) return passingStates;
  const today = shortHash();
  const tried = new Set([today]);
  for await (const state of earlier.states()) {
    const layer = toLayer(state);
    const paths = [...layer.keys()].sort();
    const identity = shortHash(...paths.flatMap((file) => [file, state.get(file)?.model.codeHash ?? '']));
    if (tried.has(identity)) continue;
    tried.add(identity);
    const open = failed.filter((test) => !passingStates.has(test));
    const findResults = await rerun(withLayer(runEnvironment, layer), open, company);
    for (const test of open) if (hasPassedIn(test, findResults)) passingStates.set(test, state);
    if (passingStates.size === failed.length) break;
  }
  return passingStates;
}

/** Gives a test's results in a run. Those of a failed file are all that the file has. */
type FindResults = (test: FailedTest) => TestResult[];

async function rerun(
  runEnvironment: RunEnvironment,
  failed: FailedTest[],
  company: Company,
): Promise<FindResults> {
  if (failed.length === 0) return () => [];
  const { files, only } = company(failed);
  const run = await runTests(runEnvironment, files, { asWritten: true, only });
  if (run.status === 'broken') return () => [];
  const byFile = groupBy(run.results, ({ file }) => file);
  const byId = groupBy(run.results.filter(isTestOutcome), testIdKey);
  const ranWhole = (file: string) =>
    ![...(only ?? []), ...(run.leftOut ?? [])].some((one) => one.file === file);
  return (test) => {
    const inFile = byFile.get(test.file) ?? [];
    if (test.kind === 'file-failed') return inFile;
    if (test.suite.length > 0 || !endsProcess(test.failure)) {
      // A name may hold the time or a random id. Then the test passes if all of its file does.
      const standIns = ranWhole(test.file)
        ? inFile.filter(({ outcome }) => outcome.status !== 'skipped')
        : [];
      return byId.get(testIdKey(test)) ?? standIns;
    }
    // Of a test that hung or died, a runner may give only the whole title, as Bun does.
    return inFile.filter(isTestOutcome).filter((result) => joinTitles(result) === test.name);
  };
}

function hasPassedIn(test: FailedTest, findResults: FindResults): boolean {
  const results = findResults(test);
  if (results.length === 0) return false;
  return test.kind === 'file-failed' ? !results.some(isFileFailure) : results.every(hasPassed);
}

function failsAlike(test: FailedTest, findResults: FindResults): boolean {
  if (test.kind === 'file-failed' || endsProcess(test.failure)) return true;
  const describe = ({ type, message, frames }: FailedTest['failure']) => [type, message, frames];
  return findResults(test).some(
    ({ outcome }) =>
      outcome.status === 'failed' && isDeepStrictEqual(describe(outcome.failure), describe(test.failure)),
  );
}

function joinTitles({ suite, name }: TestId): string {
  return [...suite, name].join(' ');
}
