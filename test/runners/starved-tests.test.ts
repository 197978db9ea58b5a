import { spawn } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { retryStarvedTests } from '../../src/runners/starved-tests.js';
import { projectOf } from '../support/folder.js';
import { outcomesOf, runEnvironmentOf } from '../support/runners.js';

const timeout = { status: 'failed', failure: { kind: 'timeout', message: 'Test timed out', frames: [] } };
const result = (name, outcome) => ({ kind: 'test', file: 'a.test.ts', suite: [], name, outcome });
const passed = { status: 'passed' };

function runOf(shareHad, ...results) {
  const time = { passedMs: 5000, hadMs: 5000 * shareHad };
  return { status: 'ran', results, hits: new Map(), pace: { ...time, longestSilence: time } };
}

async function retry(first, ...later) {
  const jobs = [];
  const run = await retryStarvedTests(first, async (job) => {
    jobs.push(job.only.map(({ name }) => name));
    return later.shift();
  });
  return { outcomes: outcomesOf(run), leftOut: run.leftOut ?? [], jobs };
}

test('a test that times out with the machine to itself has failed', async () => {
  expect(await retry(runOf(1, result('slow', timeout)))).toEqual({
    outcomes: { slow: 'timeout' },
    leftOut: [],
    jobs: [],
  });
});

test('one that was starved runs again alone, and a fair run has the last word', async () => {
  const first = runOf(0.2, result('quick', passed), result('slow', timeout), result('stuck', timeout));
  expect(await retry(first, runOf(1, result('slow', passed), result('stuck', timeout)))).toEqual({
    outcomes: { quick: 'passed', slow: 'passed', stuck: 'timeout' },
    leftOut: [],
    jobs: [['slow', 'stuck']],
  });
});

test('one that is starved each time has neither passed nor failed', async () => {
  const starved = runOf(0.2, result('slow', timeout));
  const { outcomes, leftOut } = await retry(starved, starved, starved);
  expect(outcomes).toEqual({});
  expect(leftOut).toMatchObject([{ file: 'a.test.ts', excused: false, isStarved: true }]);
});

test.runIf(process.platform === 'linux')('time spent waiting for a processor makes no hang', async () => {
  const pin = 'os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])';
  const hog = spawn('python3', ['-c', `import os\n${pin}\nwhile True: pass`]);
  onTestFinished(() => void hog.kill());
  // At low priority beside the hog, these 0.3 s take about 3.
  const busy = `import os, time
def test_busy():
    ${pin}
    end = time.process_time() + 0.3
    while time.process_time() < end: pass
`;
  const project = projectOf({ 'test_busy.py': busy }, { tests: { timeout_seconds: 1.5 } });
  const runEnvironment = { ...(await runEnvironmentOf(project, 'test_busy.py')), background: true };
  expect(outcomesOf(await runTests(runEnvironment, ['test_busy.py']))).toEqual({ test_busy: 'passed' });
});
