// Runs the test files of one Go package: in one process, but for trials and tests with conditions.
import { dirname } from 'node:path';
import type { TestId } from '../../../contracts/results.js';
import { groupBy } from '../../../project/collections.js';
import { isTrial } from '../../../project/ghost-files.js';
import { execute } from '../../driver/execute.js';
import type { DriverReport } from '../../driver/job.js';
import {
  type ResultMessage,
  type SharedOutcome,
  type SharedProgress,
  shareProcess,
} from '../../driver/shared-process.js';
import { listTests, readTestFiles, runFile } from './run-file.js';
import { TestLog, testFlags } from './test-log.js';

/** Linux takes no argument of more than 128 kB. */
const maxPatternBytes = 120_000;

export async function runPackage(
  binary: string,
  files: string[],
  limitSeconds: number,
  report: DriverReport,
): Promise<void> {
  const runAlone = (file: string) => runFile(binary, file, report);
  const runTogether = (some: string[], progress: SharedProgress) => runInOneProcess(binary, some, progress);
  const sharing = files.filter(canShare);
  await shareProcess(sharing, { limitSeconds, runAlone, runTogether }, report);
  for (const file of files) if (!sharing.includes(file)) await runAlone(file);
}

function canShare(file: string): boolean {
  const tests = listTests(file);
  return (
    !isTrial(file) && tests.some(({ name }) => name !== 'TestMain') && !tests.some((test) => test.conditions)
  );
}

async function runInOneProcess(
  binary: string,
  files: string[],
  progress: SharedProgress,
): Promise<SharedOutcome> {
  const cwd = dirname(files[0] ?? '');
  const tests: TestId[] = files
    .flatMap((file) => listTests(file).map(({ name }) => ({ file, suite: [], name })))
    .filter(({ name }) => name !== 'TestMain');
  const byName = groupBy(tests, ({ name }) => name);
  const names = [...byName.keys()];
  if (Buffer.byteLength(names.join()) > maxPatternBytes) return { status: 'unclear' };

  const findTests = (name: string) => byName.get(name) ?? [];
  const toResult = (test: TestId): ResultMessage => ({ type: 'result', ...test, ...log.describe(test.name) });
  const log: TestLog = new TestLog(cwd, {
    onStart(name) {
      for (const test of findTests(name)) progress.start(test);
    },
    onPause(name) {
      for (const test of findTests(name)) progress.stop(test);
    },
    onEnd(name) {
      for (const test of findTests(name)) progress.stop(test, toResult(test));
    },
  });
  const onLine = (line: string) => log.read(line);
  const { ok } = await execute(binary, testFlags(names), { cwd, onLine, signal: progress.signal });

  const file = findTests(log.current)[0]?.file ?? files[0] ?? '';
  if (!ok && log.havePassed) return { status: 'failed', file, error: log.describeFailureOutsideTests() };
  if (!log.isThrough) {
    const { error = log.describeFailureOutsideTests() } = log.describe(log.current);
    return ok ? { status: 'unclear' } : { status: 'failed', file, error };
  }
  const results = tests.filter(({ name }) => log.ended.has(name)).map(toResult);
  const mayHideFailure = !ok && readTestFiles(cwd).some((text) => text.includes('func TestMain('));
  return { status: 'complete', results, mayHideFailure };
}
