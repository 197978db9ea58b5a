// The one way to run tests: with their services, on whichever runner the package has.

import type { RunResult } from '../contracts/results.js';
import { type TestId, type TestResult, testIdKey } from '../contracts/results.js';
import type { RunJob } from '../contracts/runner.js';
import { type RunEnvironment, withAccess } from '../contracts/runner.js';
import { errorMessage, GhostError } from '../project/error.js';
import { isMasked } from '../project/secrets.js';
import { retryStarvedTests } from './starved-tests.js';

const serviceErrors = ['setup-failed', 'service-failed', 'service-missing'] as const;

/** Runs test files with the run environment's runner. Under `only`, the results are those of the tests that were asked for. */
export async function runTests(
  runEnvironment: RunEnvironment,
  files: string[],
  options: Omit<RunJob, 'files'> = {},
): Promise<RunResult> {
  const run = await runOnce(runEnvironment, { ...options, files });
  if (run.status === 'broken') return run;
  return retryStarvedTests(run, (job) => runOnce(runEnvironment, { ...options, ...job, record: false }));
}

async function runOnce(
  runEnvironment: RunEnvironment,
  { files, only, ...options }: RunJob,
): Promise<RunResult> {
  const { runner } = runEnvironment.toolchain;
  await runEnvironment.giveWay?.();
  runEnvironment.signal?.throwIfAborted();
  if (files.length === 0) return { status: 'ran', results: [], hits: new Map() };
  const job = { ...options, files: [...new Set(files)] };
  // The runner knows no test by a name in which a secret has been masked.
  const narrows = runner.capabilities.singleTests && !only?.some((id) => isMasked(testIdKey(id)));
  const run = await runWithServices(narrows ? { ...job, only } : job, runEnvironment);
  await runEnvironment.giveWay?.();
  if (run.status === 'broken' || !only) return run;
  return { ...run, results: keepSelected(run.results, only) };
}

/** A service or a setup command that fails breaks the run, and is never a test's failure. */
async function runWithServices(job: RunJob, runEnvironment: RunEnvironment): Promise<RunResult> {
  const { services, toolchain, layer, signal } = runEnvironment;
  if (!services) return toolchain.runner.run(job, runEnvironment);
  try {
    return await services.run({ asWritten: job.asWritten, layer, signal }, async (access, runSignal) => {
      const run = await toolchain.runner.run(
        job,
        withAccess({ ...runEnvironment, signal: runSignal }, access),
      );
      const hasFailed =
        run.status === 'broken' || run.results.some(({ outcome }) => outcome.status === 'failed');
      if (hasFailed && access?.excuse) throw access.excuse;
      return run;
    });
  } catch (error) {
    const code = serviceErrors.find((one) => error instanceof GhostError && error.code === one);
    if (!code) throw error;
    return { status: 'broken', code, message: errorMessage(error) };
  }
}

function keepSelected(results: TestResult[], only: TestId[]): TestResult[] {
  const narrowed = new Set(only.map(({ file }) => file));
  const asked = new Set(only.map(testIdKey));
  return results.filter(
    (result) => result.kind === 'file-failed' || !narrowed.has(result.file) || asked.has(testIdKey(result)),
  );
}
