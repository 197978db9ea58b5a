// Loaded ahead of a test file, and again as its reporter.
import { afterEach, beforeEach } from 'node:test';
import { isMainThread } from 'node:worker_threads';
import '../../node/sandboxed/list-loaded.cjs';
import { startRecording } from '../../node/sandboxed/record.cjs';
import { describe, failFile, send, unwrittenSnapshot } from '../../node/sandboxed/report.cjs';
import { isSelected, readSelection } from '../../node/sandboxed/selection.cjs';

const file = process.env.GHOST_TEST_FILE;
// A process that a test forks inherits Node's flags, and must keep quiet.
const isTestProcess = isMainThread && file !== undefined;
const selection = isTestProcess ? readSelection() : {};
const recorder = isTestProcess ? startRecording()?.belongTo(file) : undefined;
const turn = setImmediate;
const uncaught = new Set();
const reported = new Set();
let began = false;
let finished = false;

if (isTestProcess) {
  delete process.env.GHOST_TEST_FILE;
  beforeEach(async ({ name, fullName = name }) => {
    began = true;
    // Lets the results so far reach the reporter.
    await new Promise((resolve) => turn(resolve));
    const suite = fullName.slice(0, -name.length).split(' > ').slice(0, -1);
    send('start', { file, name, suite });
    recorder?.beginTest(file, [...suite, name]);
  });
  if (recorder) afterEach(() => recorder.endTest());
  process.on('uncaughtExceptionMonitor', (error) => {
    uncaught.add(error);
    // node:test would throw a load error again, which ends the process with no `exit` event.
    if (!began) process.exit(1);
  });
  process.on('unhandledRejection', (error) => uncaught.add(error));
  process.on('beforeExit', () => (finished = true));
  process.on('exit', conclude);
}

export default async function report(events) {
  const names = [];
  for await (const { type, data } of events) {
    if (!isTestProcess) continue;
    if (type === 'test:start') names.splice(data.nesting, names.length, data.name);
    if (type === 'test:pass' || type === 'test:fail') sendResult(type, data, names.slice(0, data.nesting));
    // Comes before --test-force-exit ends the process.
    if (type === 'test:plan' && data.nesting === 0) finished = true;
  }
}

function sendResult(type, { name, details, skip, todo }, suite) {
  const wrapper = details?.error;
  const followsOthers = ['subtestsFailed', 'cancelledByParent'].includes(wrapper?.failureType);
  const failed = type === 'test:fail' && !todo && !(followsOthers && !/still pending/.test(wrapper.message));
  const error = failed ? describeFailure(wrapper) : undefined;
  if (details?.type === 'suite') {
    if (failed) failFile(file, error);
    return;
  }
  const status = failed ? 'failed' : type === 'test:pass' && !skip && !todo ? 'passed' : 'skipped';
  if (status === 'skipped' && !isSelected(selection, file, [...suite, name])) return;
  send('result', { file, name, suite, status, error });
}

function describeFailure(wrapper) {
  const thrown = wrapper.cause ?? wrapper;
  reported.add(thrown);
  const error = describe(thrown);
  const isUnwritten = thrown.code === 'ERR_INVALID_STATE' && /snapshot/i.test(error.message);
  return {
    ...error,
    timeout: wrapper.failureType === 'testTimeoutFailure' || /still pending/.test(wrapper.message),
    environment: isUnwritten ? unwrittenSnapshot : undefined,
  };
}

/** Without `done`, the file counts as having died. */
function conclude(code) {
  recorder?.finish();
  const errors = code === 0 ? [] : [...uncaught].filter((error) => !reported.has(error));
  for (const error of errors) failFile(file, describe(error));
  if (errors.length > 0 || (finished && (code === 0 || reported.size > 0))) send('done', { file });
}
