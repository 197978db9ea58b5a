const { stripVTControlCharacters } = require('node:util');
const {
  compilerFrames,
  describe,
  failFile,
  framesIn,
  send,
  unwrittenSnapshot,
} = require('../../node/sandboxed/report.cjs');

module.exports = class GhostReporter {
  static started = false;

  onTestFileStart({ path }) {
    GhostReporter.started = true;
    send('start', { file: path });
  }

  /** From jest 29.6 on. Before that, a hang is laid at the file. */
  onTestCaseStart({ path }, { title, ancestorTitles }) {
    send('start', { file: path, name: title, suite: ancestorTitles });
  }

  onTestCaseResult({ path }, result) {
    send('result', { ...toResult(path, result), provisional: true });
  }

  onTestFileResult({ path }, { testResults, testExecError, failureMessage }) {
    for (const result of testResults) send('result', toResult(path, result));
    const isEmpty = /must contain at least one test/.test(testExecError?.message);
    if (testExecError && !isEmpty)
      failFile(path, describeFailure(testExecError, testExecError.stack || failureMessage));
    send('done', { file: path, excused: isEmpty });
  }

  onRunComplete() {
    send('end');
  }

  getLastError() {}
};

function toResult(file, { title, ancestorTitles, status, failureDetails, failureMessages }) {
  const names = { file, name: title, suite: ancestorTitles };
  if (status !== 'failed') return { ...names, status: status === 'passed' ? status : 'skipped' };
  return { ...names, status, error: describeFailure(failureDetails?.[0], failureMessages[0]) };
}

/** An error loses all but its own fields on the way from a worker, so jest's text of it is read too. */
function describeFailure(detail, formatted) {
  const text = stripVTControlCharacters(String(formatted ?? '').slice(0, 200_000));
  const [head] = text.split(/\n {2,8}at /, 1);
  const [label = '', type] = /^(\w*(?:Error|Exception))(?: \[\w+\])?: /m.exec(head) ?? [];
  const printed = head.slice(head.indexOf(label) + label.length);
  const known = detail?.message ? describe(detail) : { type, message: printed, assertion: false };
  const message = stripVTControlCharacters(known.message);
  const fromAssert = detail?.code === 'ERR_ASSERTION' || /^assert[.(]/.test(text);
  const timeout = /^thrown: "Exceeded timeout of|Async callback was not invoked within/.test(message);
  return {
    assertion:
      known.assertion || fromAssert || detail?.matcherResult !== undefined || /^expect[.(]/.test(message),
    timeout,
    type: known.type ?? type,
    message: timeout ? message.split('\n')[0].replace('thrown: "', '') : message,
    frames: [...compilerFrames(message), ...framesIn(text)],
    environment: /New snapshot was not written/.test(message) ? unwrittenSnapshot : undefined,
  };
}
