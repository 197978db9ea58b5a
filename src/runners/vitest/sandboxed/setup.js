// Runs in vitest's worker, whose own updates never arrive if a test blocks the thread.
import { createRequire } from 'node:module';
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';

const load = createRequire(process.env.GHOST_VITEST_MAIN);
const { send } = load('../../node/sandboxed/report.cjs');
const { readTestId, sendTest } = load('./results.cjs');
const file = globalThis.__vitest_worker__.filepath;
const { record } = load('./job.cjs').readJob();
const recorder = load('../../node/sandboxed/record.cjs').startRecording(record)?.belongTo(file);
const skipUnselected = load('./single-tests.cjs').selectTests(file);

send('start', { file });
// The hook's own arguments differ between versions.
if (skipUnselected) beforeAll(() => skipUnselected(globalThis.__vitest_worker__.current));
if (recorder) afterAll(() => recorder.finish());
beforeEach(({ task }) => {
  const { suite, name } = readTestId(task);
  send('start', { file, suite, name });
  recorder?.beginTest(file, [...suite, name]);
});
afterEach(({ task }) => {
  recorder?.endTest();
  if (!task.fails) sendTest(file, task, true);
});
