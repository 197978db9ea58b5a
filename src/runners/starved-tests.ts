// A runner times a test by the clock, so a busy machine can fail it. Such a failure is not believed.

import type { CompletedRun, Pace, RunResult, TestId, TestResult, TimeHad } from '../contracts/results.js';
import { isTestOutcome, resultKey } from '../contracts/results.js';

const mostRetries = 2;
/** A test that had less of its time than this was starved. */
const fairShare = 0.8;
const reason =
  'a test ran out of time while the machine was busy, which says nothing of the code.\nRun `ghost check` when the machine is free. `ghost watch` does so by itself.';

type Rerun = (job: { files: string[]; only: TestId[] }) => Promise<RunResult>;

/** Runs such tests again. Those that are starved each time have no result, and their files are left out. */
export async function retryStarvedTests(first: CompletedRun, rerun: Rerun): Promise<CompletedRun> {
  if (!first.pace || !mayHaveStarved(first.pace)) return first;
  let run = first;
  let doubted = run.results.filter(hasTimedOut);
  for (let retry = 0; retry < mostRetries && doubted.length > 0; retry++) {
    const whole = new Set(doubted.filter((result) => !isTestOutcome(result)).map(({ file }) => file));
    const only = doubted.filter(isTestOutcome).filter(({ file }) => !whole.has(file));
    const again = await rerun({ files: doubted.map(({ file }) => file), only });
    if (again.status === 'broken') break;
    // A test that fails in another way may only lack the tests before it.
    const telling = again.results.filter(
      (result) => whole.has(result.file) || result.outcome.status !== 'failed' || hasTimedOut(result),
    );
    run = replaceResults(run, telling, whole);
    const { pace } = again;
    const isFair = (result: TestResult) =>
      pace && !isStarved(isTestOutcome(result) ? pace.longestSilence : pace);
    const settled = new Set(
      telling.filter((result) => isFair(result) || !hasTimedOut(result)).map(resultKey),
    );
    doubted = run.results.filter((result) => hasTimedOut(result) && !settled.has(resultKey(result)));
  }
  const starvedFiles = [...new Set(doubted.map(({ file }) => file))];
  return {
    ...run,
    results: run.results.filter((result) => !doubted.includes(result)),
    leftOut: [
      ...(run.leftOut ?? []),
      ...starvedFiles.map((file) => ({ file, reason, excused: false, isStarved: true })),
    ],
  };
}

/** What was recorded of these files is of a run that broke off. */
function replaceResults(run: CompletedRun, fresh: TestResult[], wholeFiles: Set<string>): CompletedRun {
  const replaced = new Set(fresh.map(resultKey));
  const kept = run.results.filter(
    (result) => !wholeFiles.has(result.file) && !replaced.has(resultKey(result)),
  );
  const recordings = new Map(run.recordings);
  for (const { file } of fresh) recordings.delete(file);
  return { ...run, results: [...kept, ...fresh], recordings };
}

/** Ghost's own limit counts only the time that a test had. */
function hasTimedOut({ outcome }: TestResult): boolean {
  return outcome.status === 'failed' && outcome.failure.kind === 'timeout' && !outcome.failure.isStall;
}

/** Among files that run side by side, one's silence does not show. */
function mayHaveStarved(pace: Pace): boolean {
  return isStarved(pace) || isStarved(pace.longestSilence);
}

function isStarved({ passedMs, hadMs }: TimeHad): boolean {
  return hadMs < fairShare * passedMs;
}
