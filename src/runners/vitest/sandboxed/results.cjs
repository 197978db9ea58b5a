// Turns vitest's tasks into messages. Their shape has held from vitest 1 on, unlike the reporter API.
const { describe, failFile, send, unwrittenSnapshot } = require('../../node/sandboxed/report.cjs');

const noTests = /^No test (?:suite )?found in/;
const noFailure = /^(?:No test (?:suite )?found in|Obsolete snapshots found)/;

function readTestId(task) {
  const suite = [];
  for (let above = task.suite; above && !('filepath' in above); above = above.suite) {
    if (above.name) suite.unshift(above.name);
  }
  return { name: task.name, suite };
}

function sendTest(file, task, provisional) {
  const status = { pass: 'passed', fail: 'failed' }[task.result?.state] ?? 'skipped';
  const error = status === 'failed' ? describeError(task.result.errors?.[0]) : undefined;
  send('result', { file, ...readTestId(task), status, error, provisional });
}

function sendFile(task) {
  const file = task.filepath;
  const tasks = listTasks(task);
  const isSuite = (each) => 'tasks' in each;
  for (const test of tasks.filter((each) => !isSuite(each))) sendTest(file, test);
  const errors = tasks.filter(isSuite).flatMap((suite) => suite.result?.errors ?? []);
  for (const error of errors.filter(({ message }) => !noFailure.test(message)))
    failFile(file, describeError(error));
  const empty = errors.find(({ message }) => noTests.test(message));
  if (empty) {
    const reason = `vitest fails this file: ${empty.message}\nAdd a test there, or set \`passWithNoTests\`.`;
    send('left-out', { file, reason, excused: false });
  }
  send('done', { file, excused: errors.some(({ message }) => noFailure.test(message)) });
}

function listTasks(task) {
  return [task, ...(task.tasks ?? []).flatMap(listTasks)];
}

function describeError(thrown) {
  const error = describe(thrown);
  const file = thrown?.loc?.file ?? thrown?.id;
  if (typeof file === 'string' && thrown.loc?.line) error.frames.unshift({ file, line: thrown.loc.line });
  const isSnapshot = /^Snapshot .{0,500} mismatched/.test(error.message);
  const isUnwritten = isSnapshot && [undefined, 'undefined', ''].includes(thrown.expected);
  const timeout = /^(?:Test|Hook) timed out in \d/.test(error.message);
  // A matcher's own message abbreviates the values that it compared.
  const diff =
    typeof thrown?.diff === 'string' && /…|mismatched|\(\d+\) [\]}]/.test(error.message)
      ? `\n${thrown.diff.slice(0, 2000)}`
      : '';
  return {
    ...error,
    message: (timeout ? error.message.split('\n')[0] : error.message) + diff,
    assertion: error.assertion || isSnapshot || /^promise (?:resolved|rejected) /.test(error.message),
    timeout,
    environment: isUnwritten ? unwrittenSnapshot : undefined,
  };
}

module.exports = { describeError, readTestId, sendFile, sendTest, listTasks };
