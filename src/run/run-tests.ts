import type { RunJob, RunResult } from '../contracts/runner.js';
import { type TestId, type TestResult, testIdKey } from './outcome.js';
import type { Workplace } from './workplace.js';

/** Runs test files with the workplace's runner. Under `only`, the results are those of the tests that were asked for. */
export async function runTests(
  workplace: Workplace,
  files: string[],
  { only, ...options }: Omit<RunJob, 'files'> = {},
): Promise<RunResult> {
  const { runner } = workplace.toolchain;
  await workplace.giveWay?.();
  workplace.signal?.throwIfAborted();
  if (files.length === 0) return { status: 'ran', results: [], hits: new Map() };
  const job = { ...options, files: [...new Set(files)] };
  const run = await runner.run(runner.capabilities.singleTests ? { ...job, only } : job, workplace);
  await workplace.giveWay?.();
  if (run.status === 'broken' || !only) return run;
  return { ...run, results: askedFor(run.results, only) };
}

function askedFor(results: TestResult[], only: TestId[]): TestResult[] {
  const narrowed = new Set(only.map(({ file }) => file));
  const asked = new Set(only.map(testIdKey));
  return results.filter(
    (result) => result.kind === 'file-failed' || !narrowed.has(result.file) || asked.has(testIdKey(result)),
  );
}
