// Runs tests, and adds what they did to the test map.

import type { RunResult } from '../contracts/results.js';
import type { RunJob } from '../contracts/runner.js';
import type { TestGroup } from '../judge/evidence/examined.js';
import { runTests } from '../runners/run-tests.js';
import type { Session } from './session.js';

/** The map must have been updated since the last edit. */
export async function runRecorded(
  { index, testMap }: Session,
  group: TestGroup,
  { asWritten = true, ...options }: Pick<RunJob, 'asWritten' | 'onProgress' | 'env'> = {},
): Promise<RunResult> {
  const { runEnvironment, files, suites } = group;
  const record = runEnvironment.toolchain.runner.capabilities.records;
  const only = group.only?.length ? group.only : undefined;
  const startedAt = Date.now();
  const run = await runTests(runEnvironment, files, { asWritten, only, record, ...options });
  runEnvironment.signal?.throwIfAborted();
  if (run.status === 'broken') {
    testMap.doubt(files);
    return run;
  }
  testMap.add({ files, only, startedAt, run });
  // Ghost's own file ran without its outdated tests, so the map has not seen the file that is saved.
  testMap.doubt(
    [...suites].filter(([file, { suite }]) => suite.text !== index.text(file)).map(([file]) => file),
  );
  return run;
}
